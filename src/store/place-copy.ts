import { lstatSync, mkdirSync, readdirSync, readlinkSync, statSync } from 'node:fs';
import type { Text } from '../support/bytes.js';
import { discard, ownedName, removeAbandoned } from '../support/owned-files.js';
import { dirname, fromSystem, join, resolve } from '../support/path.js';
import type { Problem } from '../support/problem.js';
import { isBlocked, removePath, renamePath } from '../support/rename-and-remove.js';
import { asFileProblem, errorCode, unlessRefused } from '../support/system-error.js';
import { logReuse, timed } from '../support/troubleshooting.js';
import { TEMPORARY_PREFIX } from '../support/write-atomically.js';
import {
  type CopyRecord,
  fingerprint,
  folderIdentity,
  formerRecordFileOf,
  isHistory,
  readAnyRecord,
  readRecord,
  writeRecord,
} from './copy-record.js';
import { copyTree, type Timestamps } from './copy-tree.js';
import type { Tree } from './index.js';
import { makeLink } from './make-link.js';
import { manifestOf } from './manifest.js';
import { scanTree, type TreeEntry } from './scan-tree.js';
import { type CopyUpdateOptions, updateCopy } from './update-copy.js';

export interface PlaceOptions extends CopyUpdateOptions {
  timestamps: Timestamps;
  /** The build folder's directory for copy records of format 1 (copy-record.ts). */
  recordDir: Text;
  /** The key of the patch commands that the copy should have. The changes of any others are undone. */
  patch?: string;
  /** A symbolic link into the store may be used instead of a copy, if this user can make one. */
  mayLink?: boolean;
  /** CMake has filled or updated the folder since tsdeps last did, so the record may be out of date. */
  isCMakes?: boolean;
  /** A folder that CMake has filled will not do, because CMake runs only some of the patch commands. */
  refusesCMakes?: boolean;
}

interface Placement {
  /** `updated`: changed in place, keeping the user's edits. `replaced`: a new folder took its place. */
  outcome: 'kept' | 'updated' | 'replaced';
  /** Where the old folder went, if it had edits that could not stay or was not put there by tsdeps. */
  aside?: string;
}

const SCRATCH_PREFIX = '.tsdeps-copy-';

/**
 * Makes `destination` a writable copy of `tree`. If it is one already it stays as it is, edits included. Edits to
 * another version of the same origin are carried over. Nothing of the user's is ever discarded.
 */
export function placeCopy(tree: Tree, destination: Text, options: PlaceOptions): Placement {
  const target = resolve(destination);
  try {
    removeAbandoned(dirname(target), TEMPORARY_PREFIX);
    const record = readAnyRecord(target, options.recordDir, tree);
    const placement = timed('copying sources', () => place(tree, target, record, options));
    const change = options.isCMakes ? 'CMake has filled it since' : 'its source, its patches or its build changed';
    const isSame = record?.tree === tree.id && !options.isCMakes;
    const reason = !record ? 'tsdeps had not filled it' : isSame ? 'it was gone, or had to be patched anew' : change;
    logReuse(`the folder ${target}`, placement.outcome === 'kept' ? undefined : reason);
    removePath(formerRecordFileOf(target, options.recordDir));
    return placement;
  } catch (error) {
    const hint = 'Check that the folder is writable and that no other run is using it, and try again.';
    throw asFileProblem(error, 'copy-failed', `Could not put the sources in ${target}`, hint);
  }
}

/**
 * Whether `folder` is a copy of `tree`: by its record if it is still the folder that tsdeps made, or else by its
 * content. False if it cannot be read.
 */
export function holdsCopy(tree: Tree, folder: Text, recordDir: Text, patch?: string): boolean {
  const target = resolve(folder);
  try {
    if (stateOf(target) !== 'filled') return false;
    const record = readAnyRecord(target, recordDir, tree);
    const isSame = record !== undefined && isRecordOf(record, tree) && record.patch === patch;
    if (record && record.folder === folderIdentity(target)) return isSame;
    const found = scanTree(target);
    return isSame ? isPristine(found, record) : patch === undefined && hasFilesOf(tree, found);
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return false;
  }
}

function place(tree: Tree, target: string, record: CopyRecord | undefined, options: PlaceOptions): Placement {
  const { mayLink, isCMakes, origin, commit, patch } = options;
  const state = stateOf(target);
  const isLink = record?.link !== undefined && unlessRefused(() => fromSystem(readlinkSync(target))) === record.link;
  // Link only a folder's first tree. A later one's files may be older than the build's output, and cause no rebuild.
  if (mayLink && (record ? record.link === tree.dir : true) && (isLink || state === 'absent')) {
    writeRecord(target, { tree: tree.id, link: tree.dir });
    if (isLink) return { outcome: 'kept' };
    if (makeLink(tree.dir, target, 'dir')) return { outcome: 'replaced' };
  }
  if (isLink || state === 'absent' || state === 'empty') return replace(tree, target, options, []);
  if (state === 'other') return replace(tree, target, options, [], 'aside');

  const trusted = isCMakes || record?.link !== undefined ? undefined : record;
  if (trusted && isRecordOf(trusted, tree) && (trusted.patch ?? patch) === patch) {
    if (readRecord(target)?.tree !== tree.id) writeRecord(target, { ...trusted, tree: tree.id, origin, commit });
    return { outcome: 'kept' };
  }
  const found = scanTree(target, record?.files);
  const fresh = { ...contentOf(tree), origin, commit };
  const isUnedited = record !== undefined && isPristine(found, record);
  // With the same origin only a patch has changed. A file that is no longer patched needs a new time, to be rebuilt.
  const timestamps = origin !== undefined && record?.origin === origin ? 'now' : options.timestamps;
  if (isUnedited && record.tree !== tree.id) {
    try {
      return replace(tree, target, { ...options, timestamps }, found);
    } catch (error) {
      // On Windows a folder cannot be moved while a shell or an editor is in it, but its files can be changed.
      if (!isBlocked(error) || stateOf(target) !== 'filled') throw error;
    }
  }
  const isRefused = options.refusesCMakes && !trusted;
  const change = isRefused ? undefined : updateCopy({ ...options, tree, target, found, record: trusted });
  if (change) {
    // A folder that needed no change is as CMake left it, and CMake has run the patch commands.
    const isAsCMakeLeftIt = isCMakes && change === 'none';
    writeRecord(target, { ...fresh, patch: isAsCMakeLeftIt ? patch : undefined });
    return { outcome: change === 'none' ? 'kept' : 'updated' };
  }
  if (!hasFilesOf(tree, found)) return replace(tree, target, options, found, isUnedited ? 'drop' : 'aside');
  writeRecord(target, fresh);
  return { outcome: 'kept' };
}

/** A checkout of the same pin counts too: CMake keeps its clone when a setting such as `core.autocrlf` changes. */
function isRecordOf({ tree, checkout }: CopyRecord, { id, dir }: Tree): boolean {
  return tree === id || (checkout !== undefined && checkout === manifestOf(dir).checkout);
}

/** A kill at any point leaves the old copy with its record, no copy, or the new one with its record. */
function replace(
  tree: Tree,
  target: string,
  { timestamps, origin, commit }: PlaceOptions,
  found: readonly TreeEntry[],
  old: 'drop' | 'aside' = 'drop',
): Placement {
  const scratch = newScratchFolder(target);
  const staged = join(scratch, 'new');
  const identity = folderIdentity(target);
  try {
    copyTree(tree.dir, manifestOf(tree.dir), staged, timestamps, { dir: target, entries: found });
    // Another run that shares the folder may have filled it meanwhile.
    const isNew = stateOf(target) === 'filled' && folderIdentity(target) !== identity;
    if (isNew && readRecord(target)?.tree === tree.id) return { outcome: 'kept' };
    const aside = old === 'aside' || isNew ? unusedName(`${target}.saved`) : undefined;
    if (stateOf(target) !== 'absent') renamePath(target, aside ?? join(scratch, 'old'));
    writeRecord(target, { ...contentOf(tree), origin, commit }, staged);
    renamePath(staged, target);
    return { outcome: 'replaced', aside };
  } finally {
    discard(scratch);
  }
}

/** The record of a fresh copy. It omits times and stamps, which are those of the files in the cache. */
function contentOf({ id, dir }: Tree): CopyRecord {
  const { checkout, entries } = manifestOf(dir);
  return { tree: id, checkout, files: entries.map(({ path, kind, content, size }) => ({ path, kind, content, size })) };
}

function isPristine(found: readonly TreeEntry[], { files }: CopyRecord): boolean {
  return files !== undefined && fingerprint(found) === fingerprint(files);
}

/** Compares the checked-out files only. A `.git` that differs counts as an edit when the folder is next replaced. */
function hasFilesOf(tree: Tree, found: readonly TreeEntry[]): boolean {
  const { entries } = manifestOf(tree.dir);
  const checkedOut = (all: readonly TreeEntry[]) => fingerprint(all.filter((entry) => !isHistory(entry)));
  return found.some(isHistory) === entries.some(isHistory) && checkedOut(found) === checkedOut(entries);
}

/** A link counts as the folder that it leads to, as it does for CMake. */
function stateOf(path: string): 'absent' | 'empty' | 'filled' | 'other' {
  if (!lstatSync(path, { throwIfNoEntry: false })) return 'absent';
  if (!unlessRefused(() => statSync(path))?.isDirectory()) return 'other';
  return readdirSync(path).length === 0 ? 'empty' : 'filled';
}

export function unusedName(stem: string): string {
  let number = 1;
  while (stateOf(`${stem}-${number}`) !== 'absent') number++;
  return `${stem}-${number}`;
}

/** A temporary folder beside the target, so on the same file system. Removes those left by killed processes. */
function newScratchFolder(target: string): string {
  const parent = dirname(target);
  removeAbandoned(parent, SCRATCH_PREFIX);
  const scratch = join(parent, SCRATCH_PREFIX + ownedName());
  mkdirSync(scratch, { recursive: true });
  return scratch;
}

export function movedAside(path: Text, aside: Text): Problem {
  return {
    code: 'edits-moved',
    severity: 'warning',
    message: `${path} had to be replaced, but was edited or was not put there by tsdeps. It is kept as ${aside}.`,
    hint: 'Take what you need from it, and delete it.',
  };
}
