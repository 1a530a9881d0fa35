import { isVersionRequest, parseVersionRequest } from '../../find/package/version-request.js';
import { toText } from '../../language/bytes.js';
import { CommandError } from '../../language/errors.js';
import type { LockEntry } from '../../lock/lockfile.js';
import { satisfies } from '../fallback/satisfies.js';
import type { WrittenCall } from './project-text.js';
import type { Reach } from './reach.js';

/** A package's version is chosen, and spelled nowhere. It stays if a call that this run passed over needs it. */
export function isStillAskedFor(old: LockEntry, successors: readonly LockEntry[], reach: Reach): boolean {
  const { text, packages = [] } = reach;
  const reached = packages.find(({ name }) => name === old.name)?.requestedBy ?? [];
  return text
    .callsFor(old, [], [])
    .filter(({ name, args }) => name === 'find_package' && toText(args[0]?.text ?? '') === old.name)
    .filter((call) => !reached.some(({ file, line }) => line === call.line && toText(call.file).endsWith(file)))
    .some((call) => meets(old, call) && !successors.some((entry) => meets(entry, call)));
}

function meets({ version = '', recipe }: LockEntry, { args }: WrittenCall): boolean {
  const asked = args[1]?.text ?? '';
  const exact = args.some(({ text }) => text === 'EXACT');
  try {
    return !isVersionRequest(asked) || satisfies(version, parseVersionRequest(asked, exact), recipe?.compatibility);
  } catch (error) {
    if (error instanceof CommandError) return false;
    throw error;
  }
}
