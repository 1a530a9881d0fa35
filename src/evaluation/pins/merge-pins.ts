import { isForChildProcess, type LockEntry } from '../../lock/index.js';
import { entryKey, sameSource } from '../../lock/recorded-source.js';
import { withCurrentPatches } from './current-patches.js';
import { isRuledOut } from './declarations.js';
import { accepts, requestsFor, SETTINGS_FILE } from './package-requests.js';
import { filesOf, ownerOf } from './project-text.js';
import type { Reach } from './reach.js';
import { isNoLongerWritten, parentOf } from './written-pins.js';

/** The new lock: the pins that the run used, and the old pins that no edit of the project has replaced. */
export function mergePins(stored: readonly LockEntry[], reach: Reach): LockEntry[] {
  const lock = stored.map((old) => withCurrentPatches(old, reach.entries, reach.project));
  const reached = new Set(reach.entries.map(entryKey));
  const others = lock.filter((old) => !reached.has(entryKey(old)));
  const kept = others.filter((old) => !isReplaced(old, others, lock, reach));
  // One source has one pin, even if configurations patch it differently.
  const moved = kept.map((old) => ({
    ...old,
    pin: reach.entries.find(({ name, pin }) => name === old.name && sameSource(pin, old.pin))?.pin ?? old.pin,
  }));
  return combinePins([...moved, ...lock.filter((old) => reached.has(entryKey(old))), ...reach.entries]);
}

/** Keeps the last entry for each source, with the `declaredIn` and edges of all. Dangling edges are dropped. */
export function combinePins(entries: readonly LockEntry[]): LockEntry[] {
  const names = new Set(entries.map(({ name }) => name));
  const byKey = new Map<string, LockEntry>();
  for (const entry of entries) {
    const earlier = byKey.get(entryKey(entry)) ?? entry;
    const dependencies = [...(earlier.dependencies ?? []), ...(entry.dependencies ?? [])];
    byKey.set(entryKey(entry), {
      ...entry,
      declaredIn: [...new Set([...filesOf(earlier), ...filesOf(entry)])],
      given: earlier.given ?? entry.given,
      indirect: earlier.indirect && entry.indirect,
      dependencies: dependencies.filter((name) => names.has(name)),
    });
  }
  return [...byKey.values()];
}

/** Whether a new pin has replaced `old`. `others` are the pins of `lock` that the run did not use. */
function isReplaced(old: LockEntry, others: readonly LockEntry[], lock: readonly LockEntry[], reach: Reach): boolean {
  const { text, filesRead } = reach;
  const isNew = (entry: LockEntry) => !lock.some((known) => entryKey(known) === entryKey(entry));
  const successors = reach.entries.filter((entry) => mayReplace(entry, old) && isNew(entry));
  if (successors.length === 0 || old.given) return false;
  // Another version of the external project that it is inside may still ask for it.
  const versionsOf = (name = '') => lock.filter((entry) => entry.via && entry.name === name).length;
  const rest = others.filter((other) => other !== old);
  const stays = (other: LockEntry) => !rest.includes(other) || !isReplaced(other, rest, lock, reach);
  if (parentOf(old)) return !rest.some((other) => other.name === parentOf(old) && stays(other));
  if (isForChildProcess(old))
    return filesOf(old).every((label) => versionsOf(ownerOf(label)) < 2) && isNoLongerWritten(old, text);
  const asks = ({ dependencies = [] }: LockEntry) => dependencies.includes(old.name);
  const noted = filesOf(old);
  const owners = noted.map(ownerOf);
  // A dependency that this run did not use, or not in that version, may still ask for it.
  const mayAsk = (other: LockEntry) => owners.includes(other.name) || (isPackage(old) && asks(other));
  if (rest.some((other) => mayAsk(other) && stays(other))) return false;
  if (noted.some((label) => text.pathOf(label) === undefined)) return false;

  const files = [...noted, ...filesRead.filter((label) => [undefined, ...owners].includes(ownerOf(label)))];
  if (isPackage(old)) {
    const calls = text.callsIn(files);
    const requests = requestsFor(old, calls);
    if (requests.length === 0) return old.indirect === true;
    // A request that rejects it may belong only to this configuration, unless the lock lists the files that ask.
    return requests.every((request) =>
      accepts(request, old, calls) === false
        ? noted.includes(SETTINGS_FILE)
        : successors.some((entry) => accepts(request, entry, calls)),
    );
  }
  // A package from source declares its downloads in files that no run reads. They are dropped with that package.
  if (noted.length === 0) return old.indirect === true && lock.some(asks) && !lock.filter(asks).some(stays);
  return isRuledOut(old, noted, text) && isRuledOut(old, files, text);
}

function mayReplace(entry: LockEntry, old: LockEntry): boolean {
  if (entry.via !== old.via || entry.inside !== old.inside) return false;
  if (entry.name === old.name) return isPackage(entry) === isPackage(old);
  // A download is named after its file, and so may have a version or a hash in its name.
  const stem = ({ name }: LockEntry) => name.replace(/[a-f\d]{7,}|\d+(?:[._]\d+)*/g, '');
  return entry.pin.type === 'file' && old.pin.type === 'file' && stem(entry) === stem(old);
}

function isPackage(entry: LockEntry): boolean {
  return entry.version !== undefined || filesOf(entry).includes(SETTINGS_FILE);
}
