export interface NinjaFile {
  text: string;
  /** The folder that holds the sources and the build folder. */
  root: string;
}

const CONTEXT = 80;
const RERUN = /^(build .*: RERUN_CMAKE(?: .*?)??) \| .*$/;
const MISSING_INPUTS = '# A missing CMake input file is not an error.';

/**
 * Where tsdeps' `build.ninja` first differs from plain CMake's, or nothing if they agree. The folders do not count, nor
 * does the list of files that make CMake run again, which has the provider's files in it.
 */
export function ninjaDifference(plain: NinjaFile, tsdeps: NinjaFile): string | undefined {
  const [expected, actual] = [comparableLines(plain), comparableLines(tsdeps)];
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
  const lines = text.replaceAll(root, '/<root>').split(/\r?\n/);
  return lines.map((line, index) =>
    lines[index - 2] === MISSING_INPUTS && line.endsWith(': phony') ? 'build …: phony' : line.replace(RERUN, '$1'),
  );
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
