import type { Host } from '../language/host.js';
import type { Settings } from '../settings/index.js';
import type { Bytes } from '../support/bytes.js';
import { isWithin } from '../support/path.js';
import type { FetchedPopulation } from './population.js';
import type { TopProject } from './top-project.js';

/** The state of the script that asks for a source. Both the interpreter and the provider supply it. */
export interface PopulateContext {
  /** The round ends where real CMake loads the provider. */
  isPrelude?: boolean;
  host: Host;
  settings: Settings;
  /** In a nested CMake, this is another project than the one that is being configured. */
  top: TopProject;
  /** The folder of the lockfile, and the top build folder of this CMake. */
  projectDir: Bytes;
  buildDir: Bytes;
  /** The source folders and single files that an earlier run of tsdeps put in place. */
  placedBefore: ReadonlySet<Bytes>;
  /** The scripts that an earlier run of tsdeps downloaded into the build folder, and that are unchanged. */
  scriptsPlacedBefore: readonly Bytes[];
  /** The source folder to use when CPM's own cache already has a folder for this source. */
  placeForCpmSource(population: FetchedPopulation): Bytes;
  /** Whether the build already has this source. It is then left alone, with the user's edits. */
  isInPlace(population: FetchedPopulation): boolean;
  /** The script's environment at the call. */
  env: ReadonlyMap<Bytes, Bytes>;
  /** A variable at the call. */
  get(name: Bytes): Bytes | undefined;
}

/** Whether a configure created or fetched this path, so that it belongs neither to the project nor to the machine. */
export function isGenerated(path: Bytes, { host, projectDir, buildDir, placedBefore }: PopulateContext): boolean {
  const folders = isWithin(projectDir, buildDir) ? [...placedBefore] : [buildDir, ...placedBefore];
  return folders.some((folder) => isWithin(path, folder)) || host.expose([path])[0] !== path;
}
