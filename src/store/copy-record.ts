// The record of a copy, format 2: a sealed `CopyRecord` in JSON. It lies with the copy, so that every build folder
// which shares the copy reads the same: in `.git/tsdeps-copy` of a git checkout, and else in `.<name>.tsdeps` beside it.
//
// Format 1 lay in the build folder, in <hash of the copy's relative path>.v1. It is read where there is no newer one.
import { lstatSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { digest } from '../support/digest.js';
import { readManifest } from './manifest.js';
import { scanTree, type TreeEntry } from './scan-tree.js';
import { readSealed, writeSealed } from './sealed-file.js';

export interface CopyRecord {
  /** The id of the stored tree. Empty while the copy is being changed. */
  tree: string;
  /** The key of the patch commands that have run in the copy, or `UNFINISHED`. */
  patch?: string;
  /** What the tree was made from: the address of a repository or a folder, or the hash of an archive. */
  origin?: string;
  /** Of a git checkout. */
  commit?: string;
  /** As in the tree's manifest: equal for the checkouts of one pin and patch, whatever settings made their files. */
  checkout?: string;
  /** For a link into the cache: where it leads. */
  link?: string;
  /** Tells this folder from another that is later put at its path. */
  folder?: string;
  /** What the copy holds apart from the user's edits. Absent when that is not known. */
  files?: TreeEntry[];
}

export const UNFINISHED = 'unfinished';

const IN_CHECKOUT = '.git/tsdeps-copy';
/** What git, Mercurial and Subversion rewrite when they are only asked a question, and the record itself. */
const BOOKKEEPING =
  /(?:^|\/)(?:\.git\/(?:(?:modules\/.+\/)?index|tsdeps-copy)$|\.hg\/(?:dirstate|w?cache\/)|\.svn\/wc\.db)/;
const HISTORY = /(?:^|\/)\.(?:git|hg|svn)(?:\/|$)/;

export function recordFileOf(copy: string): string {
  const isCheckout = [copy, join(copy, '.git')].every(isFolder);
  return isCheckout ? join(copy, IN_CHECKOUT) : besideCopy(copy);
}

export function readRecord(copy: string): CopyRecord | undefined {
  const text = readSealed(recordFileOf(copy));
  return text === undefined ? undefined : (JSON.parse(text) as CopyRecord);
}

/** `dir` is the folder that will be renamed to `copy`, if it is not there yet. */
export function writeRecord(copy: string, content: CopyRecord, dir = copy): void {
  const { tree, patch, origin, commit, checkout, link, files } = content;
  const inside = recordFileOf(dir) !== besideCopy(dir);
  if (inside) rmSync(besideCopy(copy), { force: true });
  // The provider reads only the start of the file, and looks there for this mark.
  const record = {
    mark: markOf({ tree, patch }),
    tree,
    patch,
    origin,
    commit,
    checkout,
    link,
    folder: folderIdentity(dir),
    files,
  };
  writeSealed(inside ? recordFileOf(dir) : besideCopy(copy), JSON.stringify(record));
}

export function markOf({ tree, patch }: Pick<CopyRecord, 'tree' | 'patch'>): string {
  return digest(`${tree} ${patch ?? ''}`);
}

/** `storedDirOf` says where the cache would have a tree. */
export function readFormerRecord(
  copy: string,
  recordDir: string,
  storedDirOf: (id: string) => string,
): CopyRecord | undefined {
  const text = readSealed(formerRecordFileOf(copy, recordDir));
  if (text === undefined) return undefined;
  const { tree, folder, pristine } = JSON.parse(text) as { tree: string; folder: string; pristine: string };
  if (pristine === '') return { tree, link: folder };
  const manifest = readManifest(storedDirOf(tree));
  const candidates = [manifest?.entries, isFolder(copy) ? scanTree(copy) : undefined];
  return {
    tree,
    checkout: manifest?.checkout,
    folder,
    files: candidates.find((entries) => entries && fingerprint(entries) === pristine),
  };
}

export function formerRecordFileOf(copy: string, recordDir: string): string {
  return join(recordDir, `${digest(relative(recordDir, copy))}.v1`);
}

/** Equal for two lists of entries that differ in nothing a user could have meant. */
export function fingerprint(entries: readonly TreeEntry[]): string {
  const counted = entries.filter(({ path, kind }) => kind !== 'folder' && !BOOKKEEPING.test(path));
  return digest(counted.map(({ path, kind, content }) => `${path}\0${kind}\0${content}\0`).join(''));
}

/** Whether an entry belongs to a repository's own folder, and not to its checked-out files. */
export function isHistory({ path }: Pick<TreeEntry, 'path'>): boolean {
  return HISTORY.test(path);
}

export function folderIdentity(dir: string): string | undefined {
  const stats = statSync(dir, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.birthtimeNs}`;
}

function besideCopy(copy: string): string {
  return join(dirname(copy), `.${basename(copy)}.tsdeps`);
}

function isFolder(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}
