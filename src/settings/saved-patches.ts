import type { Text } from '../support/bytes.js';
import { isSamePath, resolve } from '../support/path.js';
import type { Settings } from './index.js';

/** One item of "patches" in the project's tsdeps.json. */
export interface PatchList {
  /** As it is written there. */
  name: Text;
  listed: Text[];
  /** The same files, as absolute paths. */
  paths: Text[];
}

/** The patch files that the project's tsdeps.json applies to FetchContent and CPM dependencies. */
export function savedPatches(settings: Settings, projectDir: Text): PatchList[] {
  const { patches = {} } = settings.find(({ dir }) => isSamePath(dir, projectDir)) ?? {};
  return Object.entries(patches)
    .filter(([, listed]) => listed.length > 0)
    .map(([name, listed]) => ({ name, listed, paths: listed.map((path) => resolve(projectDir, path)) }));
}

/** As in FetchContent, the case of a name does not matter. */
export function savedPatchesOf(settings: Settings, projectDir: Text, name: Text): PatchList | undefined {
  return savedPatches(settings, projectDir).find((one) => one.name.toLowerCase() === name.toLowerCase());
}
