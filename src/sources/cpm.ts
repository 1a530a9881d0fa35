/**
 * CPM.cmake runs like any other script. But it has its own download cache, and fetches nothing on a hit. Then nothing
 * would be pinned, and the lock would depend on what earlier builds left behind.
 */

import type { Interpreter } from '../language/index.js';
import { splitList } from '../language/lists.js';
import { absolutePath, isAbsolute } from '../language/paths.js';
import { isOff } from '../language/truth.js';
import type { Bytes } from '../support/bytes.js';
import { toText } from '../support/bytes.js';
import { fromSystem, isWithin } from '../support/path.js';
import type { Problem } from '../support/problem.js';
import type { PopulateContext } from './populate-context.js';
import type { Population } from './population.js';

/** Calls `hide` with each path in CPM's cache, before CPM checks whether it exists. */
export function watchCpmCaches(cm: Interpreter, hide: (path: Bytes) => void): void {
  const onNamed = (variable: string, isCpm: () => boolean) =>
    cm.watch(variable, (access, value) => {
      if (access === 'MODIFIED_ACCESS' && value && isAbsolute(value) && isCpm()) hide(absolutePath(value, '/'));
    });
  onNamed('CPM_DOWNLOAD_LOCATION', () => cm.get('CPM_DOWNLOAD_VERSION') !== undefined);
  onNamed('download_directory', () => cm.get('CMAKE_CURRENT_FUNCTION') === 'CPMAddPackage');
}

/** CPM drops a second request for a package before FetchContent sees it. `note` gets it as FetchContent options. */
export function watchCpmRepeats(cm: Interpreter, note: (name: Bytes, args: Bytes[]) => void): void {
  cm.commands.observe('sources', 'cpm_check_if_package_already_added', ([name = '']) => {
    if (!splitList(cm.get('CPM_PACKAGES')).includes(name)) return;
    const args = ['GIT_REPOSITORY', 'GIT_TAG', 'URL'].flatMap((keyword) => {
      const value = cm.get(`CPM_ARGS_${keyword}`);
      return value ? [keyword, value] : [];
    });
    note(name, args);
  });
}

/** CPM adds `GIT_SHALLOW` when it has a source cache. The lock must be the same with that cache and without it. */
export function isShallowOnlyForCpmCache({ get }: PopulateContext): boolean {
  return Boolean(get('CPM_SOURCE_CACHE') && get('CPM_ARGS_NAME')) && get('CPM_ARGS_GIT_SHALLOW') === undefined;
}

/** Whether CPM would put a source with patches from tsdeps.json in its cache, where other projects would get them. */
export function wouldSharePatches({ plan, sourceDir }: Population, { get }: PopulateContext): boolean {
  const cache = get('CPM_ARGS_NAME') && get('CPM_SOURCE_CACHE');
  if (plan.kind !== 'fetch' || !plan.request.patch?.saved || !cache || isOff(cache)) return false;
  return !isAbsolute(cache) || isWithin(absolutePath(sourceDir, '/'), absolutePath(fromSystem(cache), '/'));
}

export function cpmCacheDiffers(name: Bytes, cached: Bytes): Problem {
  return {
    code: 'cpm-cache-differs',
    severity: 'warning',
    message: toText(`${cached} does not hold the pinned ${name}, so this build has a copy of its own.`),
    hint: 'Delete that folder if no other project needs it as it is.',
  };
}
