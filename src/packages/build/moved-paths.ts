// Replaces folders in the content of a file, in each way that the file may spell them.

import { type Bytes, type Text, toBytes } from '../../support/bytes.js';

/** One way to write a folder. */
interface Spelling {
  separator: string;
  encoding: 'utf8' | 'utf16le';
}

const PLAIN: Spelling = { separator: '/', encoding: 'utf8' };
/** The doubled backslash is that of C strings, JSON and CMake code. UTF-16 is that of a wide string. */
const ON_WINDOWS: Spelling[] = ['/', '\\', '\\\\'].flatMap((separator) => [
  { separator, encoding: 'utf8' },
  { separator, encoding: 'utf16le' },
]);

export function mentions(content: Buffer, folders: readonly Text[]): boolean {
  return formsOf(folders).some(({ bytes }) => content.includes(bytes));
}

/** Replaces the folders with `to`, spelled as each was. With `isCode`, `to` is an expression, and is kept as it is. */
export function movedText(text: Bytes, folders: readonly Text[], to: Text, { isCode = false } = {}): Bytes {
  return formsOf(folders).reduce<Bytes>(
    (all, { bytes, spelling }) =>
      all.split(bytes.toString('latin1')).join(isCode ? toBytes(to) : spell(to, spelling).toString('latin1')),
    text,
  );
}

/** Edits in place. Each new path is padded with separators to the old length, so that no offset in the file changes. */
export function moveInBinary(content: Buffer, folders: readonly Text[], to: Text): void {
  for (const { bytes, spelling } of formsOf(folders)) {
    const [separator, path] = [spell('/', spelling), spell(`${to}/`, spelling)];
    const isSeparatorAt = (at: number) => separator.equals(content.subarray(at, at + separator.length));
    for (let start = content.indexOf(bytes); start >= 0; start = content.indexOf(bytes, start + 1)) {
      let end = start + bytes.length;
      if (!isSeparatorAt(end)) continue;
      while (isSeparatorAt(end)) end += separator.length;
      if (path.length <= end - start) path.copy(content.fill(separator, start + path.length, end), start);
    }
  }
}

function formsOf(folders: readonly Text[]): { bytes: Buffer; spelling: Spelling }[] {
  return folders.flatMap((folder) => {
    const names = new Set([folder, folder.replace(/^[A-Z]:/, (drive) => drive.toLowerCase())]);
    const spellings = /^(?:[A-Z]:|\/)\//.test(folder) ? ON_WINDOWS : [PLAIN];
    return [...names].flatMap((name) => spellings.map((spelling) => ({ bytes: spell(name, spelling), spelling })));
  });
}

function spell(path: Text, { separator, encoding }: Spelling): Buffer {
  return Buffer.from(path.replaceAll('/', separator), encoding);
}
