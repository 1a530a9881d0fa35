import type { LockEntry } from '../../lock/index.js';
import type { Text } from '../../support/bytes.js';
import { type Problem, ProblemError } from '../../support/problem.js';
import type { FetchRequest } from '../fetch-request.js';
import type { FetchOutcome } from '../source-cache.js';
import { Clone } from './clone.js';
import { type GitCommand, isGit, readGitCommand, revisionsOf, TAKES_REVISION } from './git-command.js';
import { requestFor, type Wanted } from './pinned-refs.js';
import { planClone } from './plan-git.js';

/**
 * Pins what the commands of a download step clone, and what they then check out. The rest, such as a submodule, is
 * pinned when the build runs the step. CMake would not download yet, so only a refusal by `--locked` is an error.
 */
export async function pinStepClones(
  commands: readonly (readonly Text[])[],
  isLeftAlone: (wanted: Wanted) => boolean,
  obtain: (request: FetchRequest) => Promise<FetchOutcome>,
): Promise<{ entries: LockEntry[]; problem?: Problem }> {
  const entries: LockEntry[] = [];
  let cloned: { wanted: Wanted; remote: Text; branch?: Text } | undefined;
  for (const command of commands.filter(isGit).map((words) => readGitCommand(words, '/'))) {
    const plan = command.verb === 'clone' ? planClone(command) : undefined;
    // After a fetch, only the clone itself can tell what a name means.
    if (plan || /^(?:fetch|pull|remote|init|branch|tag)$/.test(command.verb)) cloned = undefined;
    const wanted = plan ? plan.wanted[0] : cloned && checkedOut(command, cloned);
    if (!wanted || plan?.obstacle || /\$|<[A-Z_]+>/.test(wanted.url + wanted.ref) || isLeftAlone(wanted)) continue;
    const outcome = await obtain(requestFor(wanted, command));
    if (outcome instanceof ProblemError) {
      const { problem } = outcome;
      const later = { ...problem, severity: 'warning' as const, hint: `${problem.hint} The build will try again.` };
      return { entries, problem: problem.code === 'lockfile-outdated' ? problem : later };
    }
    entries.push(outcome.entry);
    const { branch } = Clone.in(outcome.tree.dir);
    cloned = plan && { wanted, remote: plan.remote ?? '', branch };
  }
  return { entries };
}

/** Splits a step's commands where a shell would, and drops the same launchers as externals.cmake does. */
export function commandsOfStep(commands: readonly (readonly string[])[]): string[][] {
  return commands
    .flatMap((words) => words.join('\0').split(/\0(?:&&|\|\|)\0/))
    .map((line) => line.replace(/^[^\0]*\0-E\0(?:chdir\0[^\0]*\0|env\0(?:[^\0]*=[^\0]*\0)*)/, '').split('\0'));
}

function checkedOut(command: GitCommand, cloned: { wanted: Wanted; remote: Text; branch?: Text }): Wanted | undefined {
  const [ref] = TAKES_REVISION.test(command.verb) ? revisionsOf(command, cloned.remote) : [];
  const isNew = ref !== undefined && ref !== cloned.branch && ref !== cloned.wanted.ref;
  return isNew ? { ...cloned.wanted, ref, shallow: undefined } : undefined;
}
