// git's `core.autocrlf` gives a patch file or script other line ends on Windows. So the lock has the hash of its text
// with LF for each CRLF. Older locks have the hash of the exact bytes, which stays valid and is not rewritten.

import { type Bytes, hashOfBytes, type Text } from '../support/bytes.js';
import type { LockEntry } from './index.js';

export interface PatchHash {
  /** What a new pin gets. */
  sha256: string;
  /** Of the exact bytes, if that differs. */
  exactSha256?: string;
}

export function patchHash(content: Bytes): PatchHash {
  const exact = hashOfBytes(content);
  // git leaves a file with a NUL alone, as binary.
  if (!content.includes('\r\n') || content.includes('\0')) return { sha256: exact };
  return { sha256: hashOfBytes(content.replaceAll('\r\n', '\n')), exactSha256: exact };
}

/** The `patches` of a lock entry. `known` are the entries that the lock has for that name. */
export function recordedPatches(
  files: readonly (PatchHash & { label: Text; saved?: true })[],
  known: readonly Pick<LockEntry, 'patches'>[],
): NonNullable<LockEntry['patches']> {
  const isKnown = (hash: string) => known.some(({ patches }) => patches?.some(({ sha256 }) => sha256 === hash));
  return files.map(({ label, sha256, exactSha256: exact, saved }) => ({
    file: label,
    sha256: exact !== undefined && isKnown(exact) ? exact : sha256,
    ...(saved && { saved }),
  }));
}

/** An entry's patches from tsdeps.json. */
export function savedPins({ patches = [] }: Pick<LockEntry, 'patches'>): NonNullable<LockEntry['patches']> {
  return patches.filter(({ saved }) => saved);
}

/** The entry with these in place of its patches from tsdeps.json. */
export function withSavedPins(entry: LockEntry, pins: NonNullable<LockEntry['patches']>): LockEntry {
  const patches = [...(entry.patches ?? []).filter(({ saved }) => !saved), ...pins];
  return { ...entry, patches: patches.length > 0 ? patches : undefined };
}

/** Equal for two lists of the same patches in the same order. */
export function hashesOf(patches: readonly { sha256: string }[] = []): string {
  return patches.map(({ sha256 }) => sha256).join();
}
