import type { LockEntry } from '../../lock/lockfile.js';
import { entryKey, sameSource } from '../../lock/same-source.js';
import { filesOf, ownerOfLabel } from './project-text.js';
import type { Reach } from './reach.js';
import { spellingOf } from './spelling.js';
import { isStillAskedFor } from './still-asked-for.js';
import { isStillDeclared } from './still-declared.js';

/** The lock after a run: what the run reached, and the other pins but for those that an edit has replaced. */
export function mergePins(lock: readonly LockEntry[], reach: Reach): LockEntry[] {
  const reached = new Set(reach.entries.map(entryKey));
  const others = lock.filter((old) => !reached.has(entryKey(old)));
  const kept = others.filter((old) => !isReplaced(old, others, reach));
  // One source has one pin, whatever patches the configurations put on it.
  const moved = kept.map((old) => ({
    ...old,
    pin: reach.entries.find(({ name, pin }) => name === old.name && sameSource(pin, old.pin))?.pin ?? old.pin,
  }));
  return combinePins([...moved, ...lock.filter((old) => reached.has(entryKey(old))), ...reach.entries]);
}

/** One entry for each source: the last, with the edges of all. Edges to names that are not there are dropped. */
export function combinePins(entries: readonly LockEntry[]): LockEntry[] {
  const names = new Set(entries.map(({ name }) => name));
  const byKey = new Map<string, LockEntry>();
  for (const entry of entries) {
    const earlier = byKey.get(entryKey(entry)) ?? entry;
    const dependencies = [...(earlier.dependencies ?? []), ...(entry.dependencies ?? [])];
    byKey.set(entryKey(entry), {
      ...entry,
      indirect: earlier.indirect && entry.indirect,
      dependencies: dependencies.filter((name) => names.has(name)),
    });
  }
  return [...byKey.values()];
}

/** `others` are the pins that the run did not reach. */
function isReplaced(old: LockEntry, others: readonly LockEntry[], reach: Reach): boolean {
  const successors = reach.entries.filter((entry) => mayReplace(entry, old));
  if (successors.length === 0) return false;
  if (old.version !== undefined) return !isStillAskedFor(old, successors, reach);
  // A dependency that this run did not use, or not in that version, is where the declaration may still stand.
  const owners = filesOf(old).map(ownerOfLabel);
  const rest = others.filter((other) => other !== old);
  if (rest.some((other) => owners.includes(other.name) && !isReplaced(other, rest, reach))) return false;

  const { calls, data } = spellingOf(old, reach.text.callsFor(old, filesOf(old), owners), reach.text);
  const siblings = [...successors, ...others.filter(({ name }) => name === old.name)];
  const isDeclaredBeside = (entry: LockEntry) => isStillDeclared(old, entry, siblings, [...calls, ...data]);
  return !successors.every(isDeclaredBeside);
}

function mayReplace(entry: LockEntry, old: LockEntry): boolean {
  // A fallback for find_package and content of the same name do not stand for each other.
  if (entry.name === old.name) return (entry.version === undefined) === (old.version === undefined);
  // A download is named after its file, and so may have a version or a hash in its name.
  const stem = ({ name }: LockEntry) => name.replace(/[a-f\d]{7,}|\d+(?:[._]\d+)*/g, '');
  return entry.pin.type === 'file' && old.pin.type === 'file' && stem(entry) === stem(old);
}
