export interface NinjaFile {
  text: string;
  /** The folder that holds the sources and the build folder. */
  root: string;
}

const CONTEXT = 80;
const HASH = /\b[0-9a-f]{8,}\b/g;
const RERUN = /^(build .*: RERUN_CMAKE(?: .*?)??) \| .*$/;
/** CMake itself lists the inputs of these in another order in each run. */
const UNORDERED = /^(build \S*_autogen_timestamp_deps .*: phony )(.*)$/;
/** The steps of an external project whose commands tsdeps replaces, or adds the provider to. */
const SERVED_STEP = /^build \S*-stamp\/\S*-(?:download|update|configure)[ :]/;
const STEP_INPUT = / _tsdeps\/external\/\S+/g;
const PHONY_STEP_INPUT = /^build _tsdeps\/external\/\S+: phony\r?\n\r?\n/gm;
const MISSING_INPUTS = '# A missing CMake input file is not an error.';

/**
 * Where tsdeps' `build.ninja` first differs from plain CMake's, or nothing if they agree. The folders do not count, nor
 * does the list of files that make CMake run again, which has the provider's files in it, nor how external projects
 * are downloaded and configured.
 */
export function ninjaDifference(plain: NinjaFile, tsdeps: NinjaFile): string | undefined {
  const linesOf = (file: NinjaFile) =>
    plain.root === tsdeps.root ? comparableLines(file) : withoutHashes(comparableLines(file));
  const [expected, actual] = [linesOf(plain), linesOf(tsdeps)];
  const line = firstMismatch(expected, actual);
  if (line === undefined) return undefined;
  const column = firstMismatch(expected[line] ?? '', actual[line] ?? '') ?? 0;
  return [
    `build.ninja differs at line ${line + 1}`,
    `  CMake:  ${excerpt(expected[line], column)}`,
    `  tsdeps: ${excerpt(actual[line], column)}`,
  ].join('\n');
}

/** CMake writes that list twice: as the inputs of its own rerun, and as phony outputs below a comment. */
function comparableLines({ text, root }: NinjaFile): string[] {
  const sorted = (_: string, head: string, inputs: string) => head + inputs.split(' ').sort().join(' ');
  const lines = text
    .replaceAll(root, '/<root>')
    .replace(PHONY_STEP_INPUT, '')
    .split(/\r?\n/)
    .map((line) => line.replace(UNORDERED, sorted));
  return lines.map((line, index) => {
    if (lines[index - 2] === MISSING_INPUTS && line.endsWith(': phony')) return 'build …: phony';
    if (SERVED_STEP.test(lines[index - 1] ?? '') && line.startsWith('  COMMAND = ')) return '  COMMAND = …';
    return SERVED_STEP.test(line) ? line.replace(STEP_INPUT, '') : line.replace(RERUN, '$1');
  });
}

/**
 * CMake and some projects name files and targets by a hash of an absolute path, and CMake sorts by name. So in another
 * folder, neither the hashes nor the order of the lines and words that have them can be compared.
 */
function withoutHashes(lines: string[]): string[] {
  const masked = lines.map((line) => line.replace(HASH, '<hash>'));
  const hasHash = (text: string) => text.includes('<hash>');
  const withSortedWords = masked.map((line) => sortAmong(line.split(' '), hasHash).join(' '));
  return sortAmong(withSortedWords, hasHash);
}

/** Sorts the chosen items among their own places, and leaves the others where they are. */
function sortAmong(items: string[], isChosen: (item: string) => boolean): string[] {
  const sorted = items.filter(isChosen).sort().values();
  return items.map((item) => (isChosen(item) ? (sorted.next().value ?? item) : item));
}

function firstMismatch(these: ArrayLike<string>, those: ArrayLike<string>): number | undefined {
  for (let index = 0; index < Math.max(these.length, those.length); index++) {
    if (these[index] !== those[index]) return index;
  }
  return undefined;
}

function excerpt(line: string | undefined, column: number): string {
  if (line === undefined) return '(the end of the file)';
  const [start, end] = [Math.max(0, column - CONTEXT), column + CONTEXT];
  return `${start > 0 ? '…' : ''}${line.slice(start, end)}${end < line.length ? '…' : ''}`;
}
