import { constants } from 'node:os';
import { pathToFileURL } from 'node:url';
import { isFullCommit } from '../fetch/git/git-ref.js';
import { isForChildProcess } from '../lock/index.js';
import { Clone, type ServedRefs } from '../sources/git/clone.js';
import { type GitCommand, readGitCommand, TAKES_REVISION } from '../sources/git/git-command.js';
import { isLeftAlone, NotServed, PinnedRefs } from '../sources/git/pinned-refs.js';
import { type PinnedRef, refOf, writePinnedRemote } from '../sources/git/pinned-remote.js';
import { type GitPlan, planGit } from '../sources/git/plan-git.js';
import { notPinned, wayOut } from '../sources/not-pinned.js';
import { isUnreachable } from '../sources/round-fetches.js';
import type { ChildReport } from '../sources/top-project.js';
import type { Text } from '../support/bytes.js';
import { withoutCredentials } from '../support/credentials.js';
import { environmentOf } from '../support/environment.js';
import { discard } from '../support/owned-files.js';
import { currentFolder, join } from '../support/path.js';
import { hasError, type Problem } from '../support/problem.js';
import { runProgramSync } from '../support/program-call.js';
import { newTemporaryFolder } from '../support/reaper.js';
import { type ChildSession, isReporting, withChildSession } from './child-session.js';
import { noteClone } from './stale-clones.js';

/** Who runs the command: `execute_process`, or a step of an external project. */
export type GitCaller = 'process' | NonNullable<ServedRefs['step']>;

/** git's own status when it cannot reach a remote. */
const FATAL = 128;

/**
 * Runs a project's git command with its remotes replaced by local repositories that have only the pinned refs. The
 * options, the output and the status are git's own. `inside` is empty in the top project.
 */
export async function runGitProcess(
  { topBuildDir, inside, caller }: { topBuildDir: Text; inside: Text; caller: GitCaller },
  words: readonly Text[],
): Promise<{ status: number; problems: Problem[] }> {
  const command = readGitCommand(words, currentFolder());
  const plan = planGit(command);
  if (!plan) return { status: runGit(words), problems: [] };
  let status = FATAL;
  const problems = await withChildSession(topBuildDir, {}, async (child) => {
    const served = new GitProcess(words, command, plan, caller, child);
    status = await served.run();
    const entries = served.pins.entries.map((entry) => ({ ...entry, inside: inside || undefined }));
    return { entries, filesRead: [], ...served.outcome };
  });
  // The report stops the configure and says why. COMMAND_ERROR_IS_FATAL would stop it before that.
  if (caller === 'process' && isReporting() && hasError(problems)) return { status: 0, problems: [] };
  return { status, problems };
}

class GitProcess {
  readonly pins: PinnedRefs;
  readonly outcome: Pick<ChildReport, 'unsettled' | 'settles'> = {};

  constructor(
    private readonly words: readonly Text[],
    private readonly command: GitCommand,
    private readonly plan: GitPlan,
    private readonly caller: GitCaller,
    private readonly child: ChildSession,
  ) {
    this.pins = new PinnedRefs(command, child);
  }

  async run(): Promise<number> {
    const { plan, pins, child, command } = this;
    if (this.isRepeatedStep()) return 0;
    // A dependency from a folder may still have submodules on a server.
    if (command.verb !== 'submodule' && isLeftAlone(plan, child)) return runGit(this.words);
    if (plan.obstacle) return isLeftAlone(plan, child) ? runGit(this.words) : this.runUnpinned(plan.obstacle);
    try {
      const pinned: PinnedRef[] = [];
      for (const wanted of plan.wanted) pinned.push(await pins.pin(wanted));
      const parent = plan.clone ?? pinned[0]?.cached;
      if (parent && plan.submodules && plan.dir)
        await pins.pinSubmodules(parent, { ...plan, dir: plan.dir }, plan.submodules);
      return await this.runPinned(pinned);
    } catch (error) {
      if (error instanceof NotServed) return this.runWithout(error);
      throw error;
    }
  }

  /** Whether the step has cloned this already, which git would refuse. Adding tsdeps to a build repeats the step. */
  private isRepeatedStep(): boolean {
    const { caller, command, plan } = this;
    if (caller !== 'download' || command.verb !== 'clone' || !plan.dir) return false;
    const clone = Clone.at(plan.dir, command.program);
    if (clone?.urlOf(plan.remote ?? '') !== plan.url) return false;
    const head = clone.commitOf('HEAD');
    return plan.wanted.every(({ ref }) => ref === 'HEAD' || clone.commitOf(ref) === head);
  }

  private async runPinned(pinned: readonly PinnedRef[]): Promise<number> {
    const { plan, command } = this;
    const scratch = newTemporaryFolder();
    try {
      const isFetch = plan.clone && !plan.submodules && !TAKES_REVISION.test(command.verb);
      const remotes = new Map([...(isFetch ? [[plan.url, []] as [Text, PinnedRef[]]] : []), ...this.pins.byRemote]);
      const settings = ['-c', 'protocol.file.allow=always'];
      for (const [index, [url, refs]] of [...remotes].entries()) {
        const dir = join(scratch, `${index}.git`);
        writePinnedRemote(dir, refs, isFetch && plan.clone ? await this.alreadyFetched(plan.clone, refs) : {});
        settings.push('-c', `url.${pathToFileURL(dir).href.replaceAll('=', '%3D')}.insteadOf=${url}`);
      }
      if (TAKES_REVISION.test(command.verb) && pinned.length > 0) this.fetchForRevision(pinned, settings);
      const status = this.runWith(settings);
      if (status === 0) this.noteServed(pinned);
      return status;
    } finally {
      discard(scratch);
    }
  }

  /** To a fetch, whatever else the clone has from the remote must look unchanged, and not deleted. */
  private async alreadyFetched(clone: Clone, pinned: readonly PinnedRef[]) {
    const prefix = `refs/remotes/${this.plan.remote}/`;
    const refs = clone
      .refs('refs/tags', prefix)
      .filter(([ref]) => ref !== `${prefix}HEAD`)
      .map(([ref, object]): [Text, Text] => [ref.replace(prefix, 'refs/heads/'), object]);
    const moved = pinned.filter(({ pin }) => pin.shallow && !this.command.options.depth && !clone.commitOf(pin.commit));
    const histories = await Promise.all(moved.map((one) => this.pins.historyOf(one, this.plan)));
    return { refs, histories: [clone, ...histories.flat()] };
  }

  /** Fetches the ref that `git checkout v2` names: the clone has only the refs that earlier commands named. */
  private fetchForRevision(pinned: readonly PinnedRef[], settings: readonly Text[]): void {
    const { clone, remote, url } = this.plan;
    const refspecs = pinned.map((one) => {
      const [ref] = refOf(one);
      return ref.startsWith('refs/tsdeps/') ? ref : `+${ref}:${ref.replace('refs/heads/', `refs/remotes/${remote}/`)}`;
    });
    const options = ['--quiet', '--no-write-fetch-head', '--no-recurse-submodules', '--update-shallow'];
    clone?.ask(...settings, 'fetch', ...options, '--', url, ...refspecs);
  }

  private noteServed(pinned: readonly PinnedRef[]): void {
    const { plan, command, caller } = this;
    for (const { name, dir } of this.pins.submodules) Clone.at(dir, command.program)?.noteServed({ name, refs: [] });
    const clone = plan.clone ?? (plan.dir ? Clone.at(plan.dir, command.program) : undefined);
    if (!clone || command.verb === 'submodule') return;
    const added = pinned.map(({ pin: { url, ref = '', shallow, commit }, cached: { branch } }) => ({
      url,
      ref,
      shallow,
      branch,
      commit,
    }));
    const earlier = clone.served;
    const isKept = (old: ServedRefs['refs'][number]) =>
      !added.some(({ url, ref }) => url === old.url && ref === old.ref);
    const refs = [...(earlier?.refs.filter(isKept) ?? []), ...added];
    const head = clone.commitOf('HEAD');
    const current = refs.find(({ commit }) => commit === head) ?? earlier?.current;
    const name = command.verb === 'clone' || !plan.clone?.commitOf('HEAD') ? plan.name : clone.name;
    clone.noteServed({ name, refs, current, step: caller === 'process' ? undefined : caller });
    noteClone(this.child.top.buildDir, clone.dir);
    if (added.some(({ ref, commit }) => isFullCommit(ref) && commit === head)) this.outcome.settles = clone.gitDir;
  }

  private runWithout(failure: NotServed): number {
    const { top, sourceCache, problems } = this.child;
    const { problem, request } = failure;
    const isRefused = problem.code === 'lockfile-outdated';
    if (isRefused && this.mayBeSettled()) return this.runUnsettled(problem);
    if (isRefused) throw failure;
    if (top.locked || top.offline || sourceCache.pinOf(request)) {
      // Whether the script can do without it is the script's decision.
      if (!isUnreachable(failure)) throw failure;
      problems.push({ ...problem, severity: 'warning' });
      process.stderr.write(`fatal: ${problem.message}\n`);
      return FATAL;
    }
    const status = this.runWith([]);
    if (status !== 0) return status;
    problems.push(notPinned(`${request.name} is not pinned: ${problem.message}`, wayOut(request.name)));
    this.noteServed([]);
    return status;
  }

  /**
   * A format 1 lock has no pins for git commands. `--locked` still accepts `git clone` if a `git checkout` of a full
   * commit follows, so the refusal waits for the later commands.
   */
  private mayBeSettled(): boolean {
    const { command, caller, child } = this;
    const isOlderLock = !child.sourceCache.lock.some(isForChildProcess);
    return isOlderLock && caller === 'process' && isReporting() && /^(?:clone|fetch)$/.test(command.verb);
  }

  private runUnsettled(problem: Problem): number {
    const status = this.runWith([]);
    if (status === 0) this.noteServed([]);
    const { clone = Clone.at(this.plan.dir ?? '', this.command.program) } = this.plan;
    this.outcome.unsettled = { clone: clone?.gitDir ?? '', problem };
    return status;
  }

  private runUnpinned(obstacle: Text): number {
    const { name, url } = this.plan;
    const { top, problems } = this.child;
    const message = `\`git ${this.command.verb}\` for ${name} (${withoutCredentials(url)}) ${obstacle}, so it is not pinned.`;
    problems.push({ ...notPinned(message, wayOut(name)), ...(top.locked && { severity: 'error' }) });
    return top.locked ? FATAL : this.runWith([]);
  }

  private runWith(settings: readonly Text[]): number {
    const [program = '', ...rest] = this.words;
    return runGit([program, ...settings, ...rest], this.child.top.offline ? { GIT_ALLOW_PROTOCOL: 'file' } : {});
  }
}

function runGit([program = '', ...args]: readonly Text[], env: NodeJS.ProcessEnv = {}): number {
  const { status, signal, error } = runProgramSync(program, args, {
    stdio: 'inherit',
    env: { ...environmentOf(), ...env },
  });
  if (error) process.stderr.write(`Could not run ${program}: ${error.message}\n`);
  return status ?? (signal ? FATAL + constants.signals[signal] : 127);
}
