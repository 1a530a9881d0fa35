// The path of a file's copy in a `Mirror`. `/src/a` is `<root>/src/a`. On Windows, `C:/src/a` is `<root>/C/src/a`,
// and `//server/share/a` is `<root>/UNC/server/share/a`.
import { toBytes } from '../support/bytes.js';
import { currentFolder, rootOf, WINDOWS } from '../support/path.js';

/** The mirror's folder for all network shares. */
const SHARES = 'UNC';

/** A slash, or a backslash that may be doubled, as it is in a C string or in JSON. */
const SEPARATOR = String.raw`(?:/|\\+)`;

/** The copy of a path, written as the path is: with backslashes, doubled ones, or Ninja's `C$:`. */
export function inMirror(root: string, written: string): string {
  if (!WINDOWS) return root + written;
  const [, drive, dollar = '', rest = written] = /^([a-z])(\$?):(.*)/is.exec(written) ?? [];
  const slashes = /^[/\\]*/.exec(rest)?.[0] ?? '';
  if (drive) return spelled(`${root}/${drive.toUpperCase()}`, slashes[0] === '\\' ? slashes : '/', dollar) + rest;
  if (slashes.length === 1) return inMirror(root, rootOf(toBytes(currentFolder())).replace(/\/$/, '') + written);
  const half = slashes.length >> 1;
  return spelled(`${root}/${SHARES}`, slashes.slice(0, half), '') + rest.slice(half);
}

/** Undoes `inMirror` in a text, for each mirror `<folder>/<name>.root`. */
export function outOfMirrors(text: string, folder: string): string {
  if (!WINDOWS) {
    const [first = '', ...rest] = text.split(`${folder}/`);
    return first + rest.map((part) => part.replace(/^\w+\.root/, '')).join('');
  }
  const start = `${spellingsOf(folder)}(${SEPARATOR})\\w+\\.root${SEPARATOR}(${SHARES}|[a-z])(?!\\w)(${SEPARATOR}?)`;
  return text.replace(new RegExp(start, 'gi'), (found, separator: string, name: string, next: string) =>
    name.length > 1 ? separator + next : `${name}${found[1] === '$' ? '$' : ''}:${next || separator}`,
  );
}

/** A pattern for the ways in which files and programs write a Windows path. Use it with the `i` flag. */
export function spellingsOf(path: string): string {
  return path.replace(/[^\w\u0080-\u00ff]/g, (char) =>
    char === '/' ? SEPARATOR : `${char === ':' || char === ' ' ? '\\$?' : ''}\\${char}`,
  );
}

function spelled(path: string, separator: string, dollar: string): string {
  return path.replace(/[/: ]/g, (char) => (char === '/' ? separator : dollar + char));
}
