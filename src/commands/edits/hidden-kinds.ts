import type { SavedPatch } from '../../sources/fetch-request.js';
import { type Kinds, patchKinds } from '../../sources/patches/patch-kinds.js';
import type { Tree } from '../../store/index.js';
import { manifestOf } from '../../store/manifest.js';
import { WINDOWS } from '../../support/path.js';
import { portableEntries } from '../portable-entries.js';

export interface HiddenKinds {
  before: Kinds;
  after: Kinds;
}

/**
 * Which files are executable or links, where the disk does not show it: on Windows. git's index and the patches know.
 * The two sides are `declared` with the `earlier` patches, and that with the `last` one too.
 */
export function hiddenKinds(declared: Tree, earlier: readonly SavedPatch[], last?: SavedPatch): HiddenKinds {
  if (!WINDOWS) return { before: new Map(), after: new Map() };
  const checkedOut = manifestOf(declared.dir).checkout ? portableEntries(declared) : [];
  const own = patchKinds(last?.text ?? '');
  const before = new Map([
    ...checkedOut.flatMap(({ path, kind }) => (kind === 'folder' ? [] : [[path, kind] as const])),
    ...earlier.flatMap(({ text }) => [...patchKinds(text).after]),
    ...own.before,
  ]);
  return { before, after: new Map([...before, ...own.after]) };
}
