// Updates an edited copy to another version in place, as CMake's update step does with `git stash`. It is a three-way
// merge of each file: the base that was put there, what is there now ("mine"), and the new tree's ("theirs").

import * as fs from 'node:fs';
import { type Bytes, type Text, toText } from '../support/bytes.js';
import { digest } from '../support/digest.js';
import { foldName } from '../support/fold-name.js';
import { ownedName } from '../support/owned-files.js';
import { join, posix } from '../support/path.js';
import { removePath, renamePath } from '../support/rename-and-remove.js';
import { unlessRefused } from '../support/system-error.js';
import { TEMPORARY_PREFIX } from '../support/write-atomically.js';
import { storedDirBeside } from './cache-contents.js';
import { areSame, filesIn } from './compare-files.js';
import { type CopyRecord, fingerprint, isHistory, writeRecord } from './copy-record.js';
import { GitCopy, mergeTexts } from './git-copy.js';
import type { Tree } from './index.js';
import { copyLink } from './make-link.js';
import { manifestOf } from './manifest.js';
import { entryPath, type FileState, type TreeEntry } from './scan-tree.js';

export interface CopyUpdateOptions {
  /** Edits are carried over only between trees of one origin, since CMake empties the folder for any other. */
  origin?: string;
  /** Of a git checkout. */
  commit?: string;
  /** The tree before its patch. */
  unpatched?: Tree;
  /** The user's commits on the declared branch are carried over too. */
  rebases?: boolean;
  /** For a folder with no record that CMake would not empty: what it was first filled with. git knows a checkout's. */
  populatedWith?: Tree | 'nothing' | 'a checkout';
}

interface CopyUpdate extends CopyUpdateOptions {
  /** The new version. */
  tree: Tree;
  /** The copy's folder. */
  target: Text;
  /** What is in that folder now. */
  found: readonly TreeEntry[];
  record: CopyRecord | undefined;
}

/** The files as they were before the user's edits. */
interface MergeBase {
  files: ReadonlyMap<Bytes, FileState>;
  read(path: Bytes): Buffer | undefined;
}

/** Without `to`, the file is removed. */
interface FileStep {
  path: Bytes;
  to?: FileState & { merged?: Buffer };
}

/** Returns whether anything changed. If the edits cannot be carried over, it changes no file and returns undefined. */
export function updateCopy(update: CopyUpdate): 'none' | 'some' | undefined {
  const { tree, target, found, record, commit } = update;
  const { entries } = manifestOf(tree.dir);
  const git = commit !== undefined && found.some(({ path }) => path === '.git') ? new GitCopy(target) : undefined;
  const base = git ? baseInGit(git, update) : baseOutsideGit(update);
  const steps = base && stepsTo(entries, base, update);
  if (!steps) return undefined;
  const hasMoved = git !== undefined && git.head() !== commit;
  if (!record && steps.length === 0 && !hasMoved) return 'none';
  if (git && !git.takeHistory(tree.dir, entries)) return undefined;
  // If tsdeps is killed from here on, the next run treats the folder as the user's, and saves it.
  writeRecord(target, { tree: '' });
  if (!git) steps.push(...historySteps(entries, found));
  for (const { path, to } of steps) if (!to) remove(target, path);
  for (const { path, to } of steps) if (to) write(tree, target, path, to);
  git?.checkOutHistory(tree.dir, entries);
  return 'some';
}

function baseInGit(git: GitCopy, update: CopyUpdate): MergeBase | undefined {
  const { tree, found, record, commit, rebases = false, populatedWith, unpatched = tree } = update;
  if (record ? record.tree === '' : !populatedWith) return undefined;
  const head = git.head();
  if (head === undefined || (head !== commit && !git.hasRemoteOf(tree.dir))) return undefined;
  if (!record?.files || record.commit !== head) {
    const base = git.base(found, tree.dir, rebases);
    if (base && !record && head === commit) acceptAsCloned(base.files, tree, unpatched);
    return base;
  }
  const stored = storedBase(record.files, storedDirBeside(tree.dir, record.tree));
  return { files: stored.files, read: (path) => stored.read(path) ?? git.read(path) };
}

/** In CMake's clone of the same commit, an unpatched file can differ only through git settings. It is left alone. */
function acceptAsCloned(files: Map<Bytes, FileState>, tree: Tree, unpatched: Tree): void {
  const plain = filesIn(manifestOf(unpatched.dir).entries);
  for (const [path, state] of filesIn(manifestOf(tree.dir).entries)) {
    if (files.has(path) && areSame(state, plain.get(path))) files.set(path, state);
  }
}

function baseOutsideGit({ tree, found, record, origin, populatedWith }: CopyUpdate): MergeBase | undefined {
  const hasHistoryOf = (entries: readonly TreeEntry[]) =>
    fingerprint(entries.filter(isHistory)) === fingerprint(found.filter(isHistory));
  if (record) {
    const isSameOrigin = record.tree === tree.id || (origin !== undefined && record.origin === origin);
    const isPlain = !manifestOf(tree.dir).checkout;
    return isSameOrigin && record.files && (isPlain || hasHistoryOf(record.files))
      ? storedBase(record.files, storedDirBeside(tree.dir, record.tree))
      : undefined;
  }
  if (populatedWith === 'nothing') return hasHistoryOf([]) ? storedBase([], tree.dir) : undefined;
  return typeof populatedWith === 'object'
    ? storedBase(manifestOf(populatedWith.dir).entries, populatedWith.dir)
    : undefined;
}

function storedBase(entries: readonly TreeEntry[], dir: string): MergeBase {
  const files = filesIn(entries);
  const read = (path: Bytes) => {
    const bytes = unlessRefused(() => fs.readFileSync(entryPath(dir, path)));
    return bytes && digest(bytes) === files.get(path)?.content ? bytes : undefined;
  };
  return { files, read };
}

function stepsTo(entries: TreeEntry[], base: MergeBase, { tree, target, found }: CopyUpdate): FileStep[] | undefined {
  const [mine, theirs] = [filesIn(found), filesIn(entries)];
  const steps: FileStep[] = [];
  for (const path of new Set([...base.files.keys(), ...theirs.keys()])) {
    const [was, is, to] = [base.files, mine, theirs].map((files) => files.get(path));
    if (areSame(was, to) || areSame(is, to)) continue;
    if (areSame(is, was)) {
      steps.push({ path, to });
      continue;
    }
    const original = [was, is, to].every((state) => state && state.kind !== 'link') ? base.read(path) : undefined;
    const read = (dir: string) => fs.readFileSync(entryPath(dir, path));
    const merged = original && mergeTexts(read(target), original, read(tree.dir));
    if (!merged || !is || !to) return undefined;
    steps.push({ path, to: { ...(is.kind === was?.kind ? to : is), merged } });
  }
  return isInTheWay(steps, mine) || isInTheWayAsAlias(steps, mine, target) ? undefined : steps;
}

/** Whether a file that stays is where a new one needs a folder, or is in a folder that becomes a file. */
function isInTheWay(steps: readonly FileStep[], mine: ReadonlyMap<Bytes, FileState>): boolean {
  const written = new Set(steps.filter(({ to }) => to).map(({ path }) => path));
  const staying = new Set(mine.keys());
  for (const { path } of steps) staying.delete(path);
  const isBelow = (paths: ReadonlySet<Bytes>, others: ReadonlySet<Bytes>) =>
    [...paths].some((path) => foldersOf(path).some((folder) => others.has(folder)));
  return isBelow(written, staying) || isBelow(staying, written);
}

/** The same on a disk that ignores case, where a new `notes.txt` would replace the user's `Notes.txt`. */
function isInTheWayAsAlias(steps: readonly FileStep[], mine: ReadonlyMap<Bytes, FileState>, target: Text): boolean {
  const exists = (path: Bytes) => unlessRefused(() => fs.lstatSync(entryPath(target, path), { throwIfNoEntry: false }));
  const added = steps.filter(({ path, to }) => to && !mine.has(path)).map(({ path }) => path);
  const taken = [...new Set(added.flatMap((path) => [path, ...foldersOf(path)]))].filter(exists);
  if (taken.length === 0) return false;
  const fold = (path: Bytes) => foldName(toText(path));
  const leaving = new Set(steps.filter(({ to }) => !to).map(({ path }) => path));
  const staying = [...mine.keys()].filter((path) => !leaving.has(path));
  const [files, folders] = [staying, staying.flatMap(foldersOf)].map((paths) => new Set(paths.map(fold)));
  const addedFiles = new Set(added);
  return taken.some((path) => files?.has(fold(path)) || (addedFiles.has(path) && folders?.has(fold(path))));
}

/** The `.hg` or `.svn` folder is replaced whole by that of the new tree. */
function historySteps(entries: readonly TreeEntry[], found: readonly TreeEntry[]): FileStep[] {
  if (!entries.some(({ path }) => path === '.hg' || path === '.svn')) return [];
  const isFile = (entry: TreeEntry) => entry.kind !== 'folder' && isHistory(entry);
  return [
    ...found.filter(isFile).map(({ path }) => ({ path })),
    ...entries.filter(isHistory).map((entry) => ({ path: entry.path, to: entry })),
  ];
}

function remove(target: Text, path: Bytes): void {
  removePath(entryPath(target, path));
  for (const folder of foldersOf(path)) unlessRefused(() => fs.rmdirSync(entryPath(target, folder)));
}

function write(tree: Tree, target: Text, path: Bytes, { kind, content, merged }: NonNullable<FileStep['to']>): void {
  fs.mkdirSync(entryPath(target, kind === 'folder' ? path : posix.dirname(path)), { recursive: true });
  if (kind === 'folder') return;
  const staged = join(target, TEMPORARY_PREFIX + ownedName());
  if (kind === 'link') copyLink(entryPath(tree.dir, path), content, staged);
  else {
    const bytes = merged ?? fs.readFileSync(entryPath(tree.dir, path));
    fs.writeFileSync(staged, bytes, { mode: kind === 'executable' ? 0o777 : 0o666 });
  }
  // Only empty folders can be left at this path.
  if (fs.lstatSync(entryPath(target, path), { throwIfNoEntry: false })?.isDirectory())
    removePath(entryPath(target, path));
  renamePath(staged, entryPath(target, path));
}

/** The parent folders of `path`, innermost first. */
function foldersOf(path: Bytes): Bytes[] {
  const folder = posix.dirname(path);
  return folder === '.' ? [] : [folder, ...foldersOf(folder)];
}
