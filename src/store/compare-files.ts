import type { Bytes } from '../support/bytes.js';
import { isHistory } from './copy-record.js';
import type { FileState, TreeEntry } from './scan-tree.js';

/** The paths that only one side has, or that differ, in order. */
export function changedPaths(a: ReadonlyMap<Bytes, FileState>, b: ReadonlyMap<Bytes, FileState>): Bytes[] {
  return [...new Set([...a.keys(), ...b.keys()])].filter((path) => !areSame(a.get(path), b.get(path))).sort();
}

/** The checked-out files and links, by path. */
export function filesIn(entries: readonly TreeEntry[]): Map<Bytes, TreeEntry> {
  return new Map(
    entries.flatMap((entry) => (entry.kind === 'folder' || isHistory(entry) ? [] : [[entry.path, entry]])),
  );
}

export function areSame(a: FileState | undefined, b: FileState | undefined): boolean {
  return a?.kind === b?.kind && a?.content === b?.content;
}
