import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { type PatchOptions, runPatchCommands } from '../store/run-patch-commands.js';
import type { Store, Tree } from '../store/store.js';
import { gitEnvironment } from '../support/git-environment.js';
import { type Patch, SOURCE_DIR_MARK } from './order.js';

/** The stored tree with those of a patch's commands applied whose result may be kept. */
export async function patchedTree(
  tree: Tree,
  patch: Patch | undefined,
  store: Store,
  { name, env }: Pick<PatchOptions, 'name' | 'env'>,
): Promise<Tree> {
  const commands = patch?.commands;
  if (!patch || !commands) return tree;
  return store.derive(tree, patch.key, (dir) => {
    const inCopy = commands.map((words) => words.map((word) => word.split(SOURCE_DIR_MARK).join(dir)));
    // Inside another work tree, `git apply` takes paths from that tree's root, skips them all, and succeeds.
    const apart = { ...gitEnvironment(env), GIT_CEILING_DIRECTORIES: dirname(realpathSync(dir)) };
    return runPatchCommands(inCopy, dir, { name, env: apart, hasShell: true });
  });
}
