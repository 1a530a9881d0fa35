import type { LockEntry } from '../../lock/lockfile.js';
import { areFlagsStillGiven } from './flags.js';
import type { SpellingCall } from './spelling.js';
import { wordsOfEntry } from './words.js';

/**
 * Tells "another platform or option has another source" from "the declaration was edited". No run can evaluate the
 * other platform, so this asks whether `calls` still spell what sets `old` apart from `current`.
 * `siblings` are all the entries of that name.
 */
export function isStillDeclared(
  old: LockEntry,
  current: LockEntry,
  siblings: readonly LockEntry[],
  calls: readonly SpellingCall[],
): boolean {
  const [words, currentWords] = [wordsOfEntry(old), wordsOfEntry(current)];
  const onlyOld = [...words].filter((word) => !currentWords.has(word));
  const onlyCurrent = [...currentWords].filter((word) => !words.has(word));
  const usable = callsThatFit(old, siblings, calls);
  const tables = calls.filter(
    (call) => !call.isDeclaration && onlyCurrent.length > 0 && onlyCurrent.every((word) => call.words.has(word)),
  );
  if (onlyOld.length > 0)
    return onlyOld.every((word) => old.given?.includes(word) || spell([...usable, ...tables], word));
  if (onlyCurrent.length === 0) return areFlagsStillGiven(old.pin, current.pin, usable);

  // The current source only adds something, such as a patch. The old one stays if the addition can be left out.
  const isOptional = (word: string) =>
    current.given?.includes(word) ||
    (spell(calls, word) && calls.every((call) => call.isGuarded || !call.words.has(word)));
  return onlyCurrent.every(isOptional) && [...words].every((word) => spell(usable, word) || !spell(calls, word));
}

/** The calls that do not speak of another source than the entry's. */
export function callsThatFit(
  entry: LockEntry,
  siblings: readonly LockEntry[],
  calls: readonly SpellingCall[],
): SpellingCall[] {
  const words = wordsOfEntry(entry);
  const ofSiblings = new Set(siblings.flatMap((sibling) => [...wordsOfEntry(sibling)]));
  return calls.filter((call) =>
    [...call.words].every((word) => words.has(word) || !(ofSiblings.has(word) || call.sourceWords.has(word))),
  );
}

export function spell(calls: readonly SpellingCall[], word: string): boolean {
  return calls.some((call) => call.words.has(word));
}
