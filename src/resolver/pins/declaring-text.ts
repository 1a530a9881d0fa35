import { toBytes } from '../../language/bytes.js';
import type { LockEntry } from '../../lock/lockfile.js';
import type { LockRun } from '../lock-run.js';
import { filesOf, ownerOf, ProjectText } from './project-text.js';

/** The project's files with no evaluation, and those of the cached dependencies that declare these entries. */
export async function declaringText(entries: readonly LockEntry[], run: LockRun): Promise<ProjectText> {
  const owners = new Set(entries.flatMap(filesOf).map(ownerOf));
  const folders = new Map<string, string>();
  for (const { name, pin } of run.lock.filter(({ name }) => owners.has(name))) {
    const tree = await run.fetcher.cachedInAnyForm(pin);
    if (tree) folders.set(name, toBytes(tree.dir));
  }
  return new ProjectText({ projectDir: toBytes(run.sourceDir), folders });
}
