import { existsSync, readFileSync } from 'node:fs';
import { LOCKFILE } from '../../lock/index.js';
import { toBytes } from '../../support/bytes.js';
import { environmentOf } from '../../support/environment.js';
import { gitEnvironment } from '../../support/git-environment.js';
import { basename, dirname, isWithin, join, realPath, resolve } from '../../support/path.js';
import { ignoreProblem, type Problem } from '../../support/problem.js';
import { shellWords } from '../../support/quote.js';
import { runProgram } from '../../support/run-program.js';
import { unlessRefused } from '../../support/system-error.js';
import type { NewContent } from '../../support/write-together.js';

const MARK = '# Added by `tsdeps init --user`.';

/**
 * The change to `.git/info/exclude`, git's list of ignored files that is not committed. It adds those of `hide` that git
 * would show. A lockfile that is yet to be made is hidden too, until the project `sharesLock`.
 */
export async function changeExcludes(
  sourceDir: string,
  { hide, sharesLock }: { hide: readonly string[]; sharesLock: boolean },
): Promise<NewContent[]> {
  const place = await git(sourceDir, 'rev-parse', '--git-path', 'info/exclude', '--show-prefix');
  const [path, prefix = ''] = place?.split(/\r?\n/) ?? [];
  if (!path) return [];
  const file = resolve(realPath(sourceDir), path);
  const old = unlessRefused(() => readFileSync(file, 'latin1')) ?? '';
  const entryOf = (name: string) => toBytes(`${MARK}\n/${prefix.replace(/[\\*?[]/g, '\\$&')}${name}\n`);
  let text = sharesLock ? old.replace(entryOf(LOCKFILE), '') : old;
  for (const name of sharesLock || existsSync(join(sourceDir, LOCKFILE)) ? hide : [...hide, LOCKFILE]) {
    if (text.includes(entryOf(name)) || (await isIgnored(sourceDir, name))) continue;
    text += (/[^\n]$/.test(text) ? '\n' : '') + entryOf(name);
  }
  return text === old ? [] : [{ file, content: Buffer.from(text, 'latin1') }];
}

/** Whether an edit of this included file would be committed with the project: it is no submodule's, and not generated. */
export async function isProjectsOwn(file: string, sourceDir: string): Promise<boolean> {
  const [real, root] = [realPath(file), realPath(sourceDir)];
  if (!isWithin(real, root) || /"vendor"\s*:\s*\{\s*"conan"/.test(readFileSync(real, 'latin1'))) return false;
  for (let folder = dirname(real); folder.length > root.length; folder = dirname(folder))
    if (existsSync(join(folder, '.git'))) return false;
  return !(await isIgnored(dirname(real), basename(real)));
}

/** A warning if git would leave some of these files, which colleagues need, out of a commit. A rule like `*.cmake` does. */
export async function ignoredWarnings(sourceDir: string, names: readonly string[]): Promise<Problem[]> {
  const ignored: string[] = [];
  for (const name of names) if (await isIgnored(sourceDir, name)) ignored.push(name);
  if (ignored.length === 0) return [];
  const message = `git ignores ${ignored.join(', ')}, which your colleagues need.`;
  const hint = `When you commit, run \`${shellWords(['git', 'add', '--force', ...ignored])}\` in the project.`;
  return [{ code: 'ignored-by-git', severity: 'warning', message, hint }];
}

async function isIgnored(folder: string, name: string): Promise<boolean> {
  return (await git(folder, 'check-ignore', '--quiet', '--', `./${name}`)) !== undefined;
}

/** Undefined if it fails, as outside a repository, or if there is no git. */
async function git(cwd: string, ...args: string[]): Promise<string | undefined> {
  const result = await runProgram('git', args, { cwd, env: gitEnvironment(environmentOf()) }).catch(ignoreProblem);
  return result?.ok ? result.stdout : undefined;
}
