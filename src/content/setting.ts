import type { Host } from '../language/host.js';
import type { Tree } from '../store/store.js';

/** Where a request for content was made. The interpreter and the provider both supply this. Its strings are bytes. */
export interface Setting {
  host: Host;
  /** The top source and build folders. */
  projectDir: string;
  buildDir: string;
  /** The source folders that an earlier run of tsdeps filled. */
  placedBefore: ReadonlySet<string>;
  /** The scripts that an earlier run of tsdeps downloaded into the build folder, and that are unchanged. */
  scriptsPlacedBefore: readonly string[];
  /** The folder for a tree, when CPM's own cache has the folder `cached` for it already. */
  placeForCpmSource(tree: Tree, cached: string): string;
  /** The environment as the script has it at the place of the request. */
  env: ReadonlyMap<string, string>;
  /** A variable at the place of the request. */
  get(name: string): string | undefined;
}
