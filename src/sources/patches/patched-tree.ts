import { withSettings } from '../../fetch/git/apply-settings.js';
import type { Fetcher, ObtainOptions } from '../../fetch/index.js';
import type { Tree } from '../../store/index.js';
import { runPatchCommands } from '../../store/run-patch-commands.js';
import { dirname, realPath } from '../../support/path.js';
import { logReuse, timed } from '../../support/troubleshooting.js';
import { type Patch, SOURCE_DIR_MARK } from '../fetch-request.js';

/** The tree after a patch's cacheable commands. The result is kept in the store. */
export async function patchedTree(
  tree: Tree,
  patch: Patch | undefined,
  fetcher: Fetcher,
  request: ObtainOptions,
): Promise<Tree> {
  const commands = patch?.commands;
  if (!patch || !commands?.length) return tree;
  const apply = (dir: string, env: NodeJS.ProcessEnv) => {
    const inCopy = commands.map((words) => words.map((word) => word.split(SOURCE_DIR_MARK).join(dir)));
    // Inside another work tree, `git apply` takes paths from that tree's root, skips them all, and succeeds.
    const apart = { ...env, GIT_CEILING_DIRECTORIES: dirname(realPath(dir)) };
    return runPatchCommands(inCopy, dir, { name: request.name, env: apart, hasShell: true });
  };
  // `git apply` follows settings such as `core.autocrlf` and `apply.whitespace`, in an unpacked archive too.
  const settings = fetcher.gitSettings(request);
  let whyPatched: string | undefined;
  const change = (dir: string) => {
    whyPatched = `the cache does not have it with ${patch.files.map(({ label }) => label).join(', ') || 'these commands'}`;
    return timed('patching', () => withSettings(settings, dirname(dir), (env) => apply(dir, env)));
  };
  const settingsKey = commands.flat().includes('apply') ? settings.key : undefined;
  const patched = await fetcher.store.derive(tree, patch.saved?.commandsKey ?? patch.key, change, settingsKey);
  logReuse(`the patched source of ${request.name}`, whyPatched);
  return patched;
}
