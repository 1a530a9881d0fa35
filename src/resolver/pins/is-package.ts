import { addressOf } from '../../lock/describe-source.js';
import type { LockEntry } from '../../lock/lockfile.js';
import { withoutCredentials } from '../../support/credentials.js';
import { settingsOf } from '../fallback/sources/settings-of.js';
import type { LockRun } from '../lock-run.js';

/** Whether an entry stands in for `find_package`. Where its version is unknown, only the settings can tell. */
export function isPackage(
  { name, version, recipe, pin }: LockEntry,
  { settings, sourceDir }: Pick<LockRun, 'settings' | 'sourceDir'>,
): boolean {
  const { git, url } = settingsOf(settings, sourceDir, name);
  return (version ?? recipe) !== undefined || withoutCredentials(git ?? url ?? '') === addressOf(pin);
}
