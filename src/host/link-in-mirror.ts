import { copyFileSync, symlinkSync } from 'node:fs';
import { type Bytes, toBytes, toNativePath } from '../support/bytes.js';
import { WINDOWS } from '../support/path.js';
import { newTemporaryFolder } from '../support/reaper.js';
import { statusOf, unlessRefused } from '../support/system-error.js';
import { statOf } from './disk.js';
import { discardTree, removeTree } from './scratch.js';

let hasRight: boolean | undefined;

/**
 * Makes a symbolic link at `path`, as the copy of the one at `original`. A Windows user without the right to make one
 * gets a copy of a file, or a junction to a folder.
 */
export function linkInMirror(target: Bytes, path: Bytes, original: Bytes): void {
  const [from, to] = [toNativePath(target), toNativePath(path)];
  const real = WINDOWS ? statusOf(toNativePath(original)) : undefined;
  if (canMakeLinks()) symlinkSync(from, to, real?.isDirectory() ? 'dir' : undefined);
  else if (real?.isFile()) copyFileSync(toNativePath(original), to);
  else symlinkSync(from, to, 'junction');
}

/** On Windows that takes Developer Mode or an administrator. */
export function canMakeLinks(): boolean {
  if (!WINDOWS) return true;
  if (hasRight !== undefined) return hasRight;
  const folder = toBytes(newTemporaryFolder());
  hasRight = tryLink(folder, `${folder}/link`, 'dir');
  discardTree(folder);
  return hasRight;
}

/** Whether a link to a folder could be made. A junction needs no right, but works only between local NTFS disks. */
export function tryLink(folder: Bytes, path: Bytes, type: 'dir' | 'junction'): boolean {
  unlessRefused(() => symlinkSync(toNativePath(folder), toNativePath(path), type));
  const works = statOf(path)?.isSymbolicLink() === true && statusOf(toNativePath(path)) !== undefined;
  if (!works) removeTree(path);
  return works;
}
