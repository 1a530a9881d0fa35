import { toBytes, toText } from '../language/bytes.js';
import { holdsCopy } from '../store/place-copy.js';
import type { Tree } from '../store/store.js';
import { hashOfBytes } from '../support/hash-of-bytes.js';
import { copiesFolder, ownFolder } from './hand-off.js';

/**
 * Where a pinned tree goes when CPM's cache has a folder for it already: there, if it holds that tree. Otherwise other
 * projects may rely on what it holds, so the build gets a folder that providers/internal/cpm.cmake names in the same way.
 */
export function placeForCpmSource(tree: Tree, cached: string, buildDir: string): string {
  const own = ownFolder(buildDir);
  if (holdsCopy(tree, toText(cached), copiesFolder(buildDir))) return cached;
  return `${toBytes(own)}/cpm/${hashOfBytes(cached).slice(0, 12)}`;
}
