// The record of a copy, format 1: <recordDir>/<hash of the copy's relative path>.v1, a sealed `CopyRecord` in JSON.
import { lstatSync, mkdirSync, readdirSync, readlinkSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { digest } from '../support/digest.js';
import { ownedName, removeAbandoned } from '../support/owned-files.js';
import { asFileProblem, errorCode, unlessRefused } from '../support/system-error.js';
import type { Timestamps } from './copy-tree.js';
import { manifestOf } from './manifest.js';
import { scanTree, type TreeEntry } from './scan-tree.js';
import { readSealed, writeSealed } from './sealed-file.js';
import { fingerprint, type StagedCopy, stageCopy } from './stage-copy.js';
import type { Tree } from './store.js';

export interface PlaceOptions {
  timestamps: Timestamps;
  /** Where to note what was placed. It must lie outside the copy. */
  recordDir: string;
  /** A copy that was made ahead. */
  staged?: StagedCopy;
  /** A link to the store will do. */
  mayLink?: boolean;
}

interface CopyRecord {
  tree: string;
  /** Tells the folder that was placed from another that was later put at the same path. For a link, where it leads. */
  folder: string;
  /** The fingerprint of the copy before any edit. */
  pristine: string;
}

const SCRATCH_PREFIX = '.tsdeps-copy-';
const HISTORY = /(?:^|\/)\.(?:git|hg|svn)(?:\/|$)/;

/**
 * Makes `destination` a writable copy of `tree`. If it is one already it stays as it is, edits included.
 * Edits, and files that tsdeps did not place, are never discarded: the result is where they were moved to, if any.
 */
export function placeCopy(tree: Tree, destination: string, options: PlaceOptions): string | undefined {
  const target = resolve(destination);
  const recordFile = recordFileOf(target, options.recordDir);
  try {
    if (options.mayLink && link(tree, target, recordFile)) return undefined;
    if (isCopyOf(tree, target, recordFile) || adopt(tree, target, recordFile)) return undefined;
    return replace(tree, target, recordFile, options);
  } catch (error) {
    const hint = 'Check that the folder is writable and that no other run is using it, and try again.';
    throw asFileProblem(error, 'copy-failed', `Could not put the sources in ${target}`, hint);
  }
}

/** Whether `placeCopy` would leave the folder as it is. One that cannot be read is no copy. */
export function holdsCopy(tree: Tree, folder: string, recordDir: string): boolean {
  const target = resolve(folder);
  const recordFile = recordFileOf(target, recordDir);
  try {
    return isCopyOf(tree, target, recordFile) || adopt(tree, target, recordFile);
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return false;
  }
}

function recordFileOf(target: string, recordDir: string): string {
  return join(recordDir, `${digest(relative(recordDir, target))}.v1`);
}

function isCopyOf(tree: Tree, target: string, recordFile: string): boolean {
  const record = readRecord(recordFile);
  if (record?.tree !== tree.id || stateOf(target) !== 'filled') return false;
  if (record.folder === folderIdentity(target)) return true;
  // A build folder that was restored from an archive has the same content in new folders.
  if (!isPristine(target, record)) return false;
  writeRecord(recordFile, { ...record, folder: folderIdentity(target) });
  return true;
}

/**
 * Takes over a folder that already has the tree's files, as one that CMake or another build folder filled. A clone's own
 * history may differ, and then counts as an edit when the folder is next replaced.
 */
function adopt(tree: Tree, target: string, recordFile: string): boolean {
  if (stateOf(target) !== 'filled' || readRecord(recordFile)?.folder === folderIdentity(target)) return false;
  const { entries } = manifestOf(tree.dir);
  const found = scanTree(target);
  const checkedOut = (all: readonly TreeEntry[]) => all.filter(({ path }) => !HISTORY.test(path));
  const hasHistory = (all: readonly TreeEntry[]) => all.some(({ path }) => HISTORY.test(path));
  if (hasHistory(found) !== hasHistory(entries) || fingerprint(checkedOut(found)) !== fingerprint(checkedOut(entries)))
    return false;
  writeRecord(recordFile, { tree: tree.id, folder: folderIdentity(target), pristine: fingerprint(entries) });
  return true;
}

/** In this order, a kill at any point leaves the old copy with its record, no copy, or the new one with its record. */
function replace(
  tree: Tree,
  target: string,
  recordFile: string,
  { timestamps, staged }: PlaceOptions,
): string | undefined {
  const put = ({ dir, pristine }: StagedCopy) => {
    writeRecord(recordFile, { tree: tree.id, folder: folderIdentity(dir), pristine });
    renameSync(dir, target);
    return true;
  };
  mkdirSync(dirname(target), { recursive: true });
  if (staged && stateOf(target) === 'absent' && unlessRefused(() => put(staged))) return undefined;
  const scratch = newScratchFolder(target);
  try {
    const copy = stageCopy(tree.dir, join(scratch, 'new'), timestamps);
    // Another run in the same build folder may have placed it meanwhile.
    if (isCopyOf(tree, target, recordFile)) return undefined;
    const aside = clear(target, readRecord(recordFile), join(scratch, 'old'));
    put(copy);
    return aside;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function clear(target: string, record: CopyRecord | undefined, bin: string): string | undefined {
  const state = stateOf(target);
  if (state === 'absent') return undefined;
  const isOurs = record !== undefined && (state === 'filled' ? isPristine(target, record) : isLinkOf(record, target));
  const aside = state === 'empty' || isOurs ? undefined : unusedName(`${target}.saved`);
  renameSync(target, aside ?? bin);
  return aside;
}

/**
 * Only a folder's first tree is linked. The files of a later one may be older than what was built from the first, and
 * the build would not notice the change.
 */
function link(tree: Tree, target: string, recordFile: string): boolean {
  const record = readRecord(recordFile);
  if (record && (record.tree !== tree.id || record.folder !== tree.dir)) return false;
  if (stateOf(target) !== 'absent') return record !== undefined && isLinkOf(record, target);
  writeRecord(recordFile, { tree: tree.id, folder: tree.dir, pristine: '' });
  mkdirSync(dirname(target), { recursive: true });
  symlinkSync(tree.dir, target);
  return true;
}

function isLinkOf(record: CopyRecord, target: string): boolean {
  return unlessRefused(() => readlinkSync(target)) === record.folder;
}

function stateOf(path: string): 'absent' | 'empty' | 'filled' | 'other' {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return 'absent';
  if (!stats.isDirectory()) return 'other';
  return readdirSync(path).length === 0 ? 'empty' : 'filled';
}

function unusedName(stem: string): string {
  let number = 1;
  while (stateOf(`${stem}-${number}`) !== 'absent') number++;
  return `${stem}-${number}`;
}

function isPristine(dir: string, record: CopyRecord): boolean {
  return fingerprint(scanTree(dir)) === record.pristine;
}

function folderIdentity(dir: string): string {
  const { ino, birthtimeNs } = lstatSync(dir, { bigint: true });
  return `${ino} ${birthtimeNs}`;
}

/** Beside the target, so that a rename reaches it. Those of killed processes are removed on the way. */
function newScratchFolder(target: string): string {
  const parent = dirname(target);
  removeAbandoned(parent, SCRATCH_PREFIX);
  const scratch = join(parent, SCRATCH_PREFIX + ownedName());
  mkdirSync(scratch);
  return scratch;
}

function readRecord(path: string): CopyRecord | undefined {
  const text = readSealed(path);
  return text === undefined ? undefined : (JSON.parse(text) as CopyRecord);
}

function writeRecord(path: string, record: CopyRecord): void {
  writeSealed(path, JSON.stringify(record));
}
