import type { LockEntry } from '../lock/index.js';
import { revisionOf } from '../lock/source.js';
import type { UsedSource } from './types.js';

/** The list for `onSources`. It omits what child processes fetch, since only they know whether that was cached. */
export function usedSources(entries: readonly LockEntry[]): UsedSource[] {
  const own = entries.filter(({ inside, via }) => inside === undefined && via !== 'git');
  return own.map(({ name, pin }) => ({ name, revision: revisionOf(pin) }));
}
