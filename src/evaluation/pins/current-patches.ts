import type { LockEntry } from '../../lock/index.js';
import { savedPins, withSavedPins } from '../../lock/patch-hash.js';
import type { Settings } from '../../settings/index.js';
import { savedPatchesOf } from '../../settings/saved-patches.js';
import { isPackage } from './is-package.js';

export interface LockOwner {
  settings: Settings;
  sourceDir: string;
}

/**
 * Gives an `old` pin the saved patches of the pin with its name that this run has `reached`. tsdeps.json lists patches
 * by name, so a change applies to the pins of other platforms and options too.
 */
export function withCurrentPatches(old: LockEntry, reached: readonly LockEntry[], project?: LockOwner): LockEntry {
  if (project && !savedPatchesOf(project.settings, project.sourceDir, old.name)) return withSavedPins(old, []);
  const patched = reached.find((entry) => entry.name === old.name && savedPins(entry).length > 0);
  const takesThem = patched && takesSavedPatches(old, project ?? { settings: [], sourceDir: '' });
  return takesThem ? withSavedPins(old, savedPins(patched)) : old;
}

/** Whether an entry is for a folder that FetchContent fills. */
export function takesSavedPatches(entry: LockEntry, project: LockOwner): boolean {
  return !entry.via && entry.pin.type !== 'file' && !isPackage(entry, project);
}
