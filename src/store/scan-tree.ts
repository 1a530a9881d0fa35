import { lstatSync, readdirSync, readlinkSync } from 'node:fs';
import { type Bytes, type Text, toText } from '../support/bytes.js';
import { digestFile } from '../support/digest.js';
import { isSettled, stampOf } from '../support/freshness.js';
import { WINDOWS } from '../support/path.js';
import { mayReuse } from '../support/troubleshooting.js';

/** One file, folder or link in a tree. File names need not be UTF-8. */
export interface TreeEntry {
  path: Bytes;
  kind: 'folder' | 'file' | 'executable' | 'link';
  /** A file's SHA-256, or a link's target. */
  content: Bytes;
  size: number;
  /** The time that an archive gave it, in milliseconds. */
  time?: number;
  /** From `stampOf`. While the file's stamp is unchanged, it need not be hashed again. */
  stamp?: string;
}

/** What is compared to tell whether a file has changed. */
export type FileState = Pick<TreeEntry, 'kind' | 'content'>;

/**
 * Lists a folder, parents first, in a fixed order. A file is hashed unless `known` has it with the same stamp.
 * Each entry's `time` is its current modification time. Devices, pipes and sockets are left out.
 */
export function scanTree(root: Text, known: readonly TreeEntry[] = []): TreeEntry[] {
  const knownByPath = new Map((mayReuse() ? known : []).map((entry) => [entry.path, entry]));
  const entries: TreeEntry[] = [];
  const visit = (prefix: string) => {
    for (const name of readdirSync(entryPath(root, prefix), 'latin1').sort()) {
      const path = prefix + name;
      const entry = scanEntry(root, path, knownByPath.get(path));
      if (entry) entries.push(entry);
      if (entry?.kind === 'folder') visit(`${path}/`);
    }
  };
  visit('');
  return entries;
}

/** Sorts entries as `scanTree` lists them. */
export function inScanOrder(a: TreeEntry, b: TreeEntry): number {
  return a.path.replaceAll('/', '\0') < b.path.replaceAll('/', '\0') ? -1 : 1;
}

/** An entry's path under `root`, for `node:fs`. */
export function entryPath(root: Text, path: Bytes): string | Buffer {
  if (!/[\x80-\xff]/.test(path)) return `${root}/${path}`;
  // Names on Windows are Unicode, and Node lifts the limit of 260 characters only for a string.
  if (WINDOWS) return `${root}/${toText(path)}`;
  return Buffer.concat([Buffer.from(`${root}/`), Buffer.from(path, 'latin1')]);
}

function scanEntry(root: Text, path: Bytes, known: TreeEntry | undefined): TreeEntry | undefined {
  const location = entryPath(root, path);
  const stats = lstatSync(location);
  const time = Math.round(stats.mtimeMs);
  if (stats.isDirectory()) return { path, kind: 'folder', content: '', size: 0, time };
  if (stats.isSymbolicLink()) return { path, kind: 'link', content: readlinkSync(location, 'latin1'), size: 0, time };
  if (!stats.isFile()) return undefined;
  const stamp = isSettled(stats) ? stampOf(stats) : undefined;
  const content = stamp !== undefined && stamp === known?.stamp ? known.content : digestFile(location);
  return { path, kind: stats.mode & 0o100 ? 'executable' : 'file', content, size: stats.size, time, stamp };
}
