import type { Fetched } from '../content/population.js';
import { toBytes, toText } from '../language/bytes.js';
import { absolutePath } from '../language/paths.js';
import { holdsCopy } from '../store/place-copy.js';
import { hashOfBytes } from '../support/hash-of-bytes.js';
import { copiesFolder, ownFolder } from './hand-off.js';

/**
 * Where a pinned tree goes when CPM's cache has a folder for it already: there, if it holds that tree. Otherwise other
 * projects may rely on what it holds, so the build gets a folder that providers/internal/cpm.cmake names in the same way.
 */
export function placeForCpmSource({ sourceDir, plan, delivery }: Fetched, buildDir: string): string {
  const cached = absolutePath(sourceDir, '/');
  const own = ownFolder(buildDir);
  if (holdsCopy(delivery.tree, toText(cached), copiesFolder(buildDir), plan.copyPatch?.key)) return cached;
  return `${toBytes(own)}/cpm/${hashOfBytes(cached).slice(0, 12)}`;
}
