import { existsSync } from 'node:fs';
import { combinePins } from '../evaluation/pins/merge-pins.js';
import { SETTINGS_FILE } from '../evaluation/pins/package-requests.js';
import { filesOf } from '../evaluation/pins/project-text.js';
import { formatLockfile, LOCKFILE, type LockEntry, readLockfile } from '../lock/index.js';
import { editSettings } from '../settings/edit-settings.js';
import { parseSettings } from '../settings/parse-settings.js';
import { parseShorthand } from '../settings/parse-shorthand.js';
import { join } from '../support/path.js';
import { ProblemError } from '../support/problem.js';
import { writeTogether } from '../support/write-together.js';
import { requireProject } from './require-project.js';

/** Deletes a package's entry from the project's `tsdeps.json`, its pin, and the pins that only it needed. */
export function removePackage(given: string, projectDir: string): { name: string; unpinned: string[] } {
  requireProject(projectDir);
  const file = join(projectDir, SETTINGS_FILE);
  const { packages = {} } = existsSync(file) ? parseSettings(file) : {};
  const names = Object.keys(packages);
  const short = parseShorthand(given);
  const added = names.filter((key) => short && packages[key]?.git === short.git);
  const name =
    names.find((key) => key === given) ??
    names.find((key) => key.toLowerCase() === given.toLowerCase()) ??
    (added.length === 1 ? added[0] : undefined);
  if (name === undefined) {
    const choice = names.length > 0 ? `Name one of: ${names.join(', ')}. ` : '';
    throw new ProblemError({
      code: 'unknown-package',
      message: `${SETTINGS_FILE} has no package called ${given}.`,
      hint: `${choice}For a dependency that a CMake file declares, delete it there and run \`tsdeps resolve --prune\`.`,
    });
  }
  const lockPath = join(projectDir, LOCKFILE);
  const lock = readLockfile(lockPath) ?? [];
  // An entry with no source only adjusts a package that comes from elsewhere, and that package keeps its pin.
  const hasSource = Boolean(packages[name]?.git ?? packages[name]?.url);
  const isOwn = (entry: LockEntry) =>
    (entry.name === name || (entry.name.toLowerCase() === name.toLowerCase() && !names.includes(entry.name))) &&
    (entry.version !== undefined || filesOf(entry).includes(SETTINGS_FILE));
  const kept = withoutPins(lock, hasSource ? lock.filter(isOwn) : []);
  writeTogether([
    editSettings(file, ['packages', name], undefined),
    ...(kept.length < lock.length ? [{ file: lockPath, content: formatLockfile(combinePins(kept)) }] : []),
  ]);
  return { name, unpinned: [...new Set(lock.filter((entry) => !kept.includes(entry)).map((entry) => entry.name))] };
}

function withoutPins(lock: readonly LockEntry[], removed: readonly LockEntry[]): LockEntry[] {
  const rest = lock.filter((entry) => !removed.includes(entry));
  const below = withDependencies(removed, rest);
  const needed = withDependencies(
    rest.filter((entry) => !entry.indirect || !below.has(entry)),
    rest,
  );
  return rest.filter((entry) => needed.has(entry));
}

function withDependencies(roots: readonly LockEntry[], lock: readonly LockEntry[]): Set<LockEntry> {
  const reached = new Set(roots);
  for (const { dependencies = [] } of reached)
    for (const entry of lock) if (dependencies.includes(entry.name)) reached.add(entry);
  return reached;
}
