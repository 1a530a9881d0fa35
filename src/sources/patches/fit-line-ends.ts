import type { Bytes } from '../../support/bytes.js';

const HUNK = /^@@ -(\d+)(?:,(\d+))? \+\d+(?:,(\d+))? @@/;
const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/**
 * Gives the lines of a patch the line ends of the files that it changes. git's `core.autocrlf` may have changed those of
 * the patch, of the files, or of both. `read` gets a path from the patch.
 */
export function fitLineEnds(patch: Bytes, read: (path: Bytes) => Bytes | undefined): Bytes {
  const lines = withoutConversion(patch).split('\n');
  let target: Bytes[] = [];
  let end: string | undefined;
  let [at, oldLeft, newLeft] = [0, 0, 0];
  const fitted = lines.map((line, index) => {
    if (oldLeft <= 0 && newLeft <= 0) {
      const [, start, oldCount = '1', newCount = '1'] = HUNK.exec(line) ?? [];
      if (start) [at, oldLeft, newLeft] = [Number(start) - 1, Number(oldCount), Number(newCount)];
      if (line.startsWith('--- ')) {
        const text = read(pathIn(line)) ?? '';
        [target, end] = [text.split('\n'), lineEndOf(text)];
      }
      return line;
    }
    if (line.startsWith('\\')) return line;
    // An editor may have stripped the space from an empty line of context.
    const [sign, text] = /^\r?$/.test(line) ? [' ', ''] : [line[0], line.slice(1).replace(/\r$/, '')];
    const present = sign === '+' ? undefined : target[at++];
    if (sign !== '+') oldLeft--;
    if (sign !== '-') newLeft--;
    if (lines[index + 1]?.startsWith('\\') || index === lines.length - 1) return line;
    if (present?.replace(/\r$/, '') === text) return sign + present;
    return end === undefined ? line : sign + text + end.slice(0, -1);
  });
  return fitted.join('\n');
}

/** Undoes a conversion of the whole patch to CRLF. Only that puts a CR at the end of the first line that names a file. */
export function withoutConversion(patch: Bytes): Bytes {
  return /^(?:diff --git|\+\+\+) .*(\r?)\n/m.exec(patch)?.[1] ? patch.replaceAll('\r\n', '\n') : patch;
}

/** The line end that all lines of a text have. Undefined if they differ, or if it is binary. */
export function lineEndOf(text: Bytes): '\n' | '\r\n' | undefined {
  const [hasLf, hasCrlf] = [/(?<!\r)\n/.test(text), text.includes('\r\n')];
  if (hasLf === hasCrlf || text.includes('\0')) return undefined;
  return hasLf ? '\n' : '\r\n';
}

/** `--- a/src/x.c` gives `src/x.c`. git quotes an unusual name as C does. */
export function pathIn(line: Bytes): Bytes {
  const [name = ''] = line.slice(4).split('\t');
  const decode = (_: string, code: string) =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code);
  const path = name.startsWith('"') ? name.slice(1, -1).replace(/\\([0-7]{3}|.)/g, decode) : name;
  return path.slice(path.indexOf('/') + 1);
}
