import { isRecordedSetting } from '../../lock/git-setting.js';
import type { LockEntry } from '../../lock/index.js';
import type { Settings } from '../../settings/index.js';
import { isExempt } from '../../settings/unpinned.js';
import type { Text } from '../../support/bytes.js';
import { isPlainPath, localPath } from '../../support/local-path.js';
import { isWithin, join } from '../../support/path.js';
import { ProblemError } from '../../support/problem.js';
import type { FetchRequest } from '../fetch-request.js';
import type { SourceCache } from '../source-cache.js';
import type { TopProject } from '../top-project.js';
import { Clone } from './clone.js';
import type { GitCommand } from './git-command.js';
import type { PinnedRef } from './pinned-remote.js';

export interface Wanted {
  name: Text;
  url: Text;
  /** `HEAD` is the default branch. */
  ref: Text;
  shallow?: true;
}

interface PinningProject {
  top: TopProject;
  settings: Settings;
  sourceCache: SourceCache;
}

/** A ref that could not be fetched, or that `--locked` refuses. */
export class NotServed extends ProblemError {
  constructor(
    { problem }: ProblemError,
    readonly request: FetchRequest,
  ) {
    super(problem);
  }
}

/** The pins that one git command needs. */
export class PinnedRefs {
  /** By the address as git will see it. */
  readonly byRemote = new Map<Text, PinnedRef[]>();
  readonly entries: LockEntry[] = [];
  /** The submodules among them, with the folders that they will be in. */
  readonly submodules: { name: Text; dir: Text }[] = [];

  constructor(
    private readonly command: GitCommand,
    private readonly project: PinningProject,
  ) {}

  /** Throws `NotServed`. */
  async pin(wanted: Wanted): Promise<PinnedRef> {
    const request = requestFor(wanted, this.command);
    const outcome = await this.project.sourceCache.obtain(request);
    if (outcome instanceof ProblemError) throw new NotServed(outcome, request);
    const { entry, tree } = outcome;
    if (entry.pin.type !== 'git') throw new Error(`The pin of ${entry.name} is not a commit.`);
    const pinned = { pin: entry.pin, cached: Clone.in(tree.dir, this.command.program) };
    this.entries.push(entry);
    this.byRemote.set(wanted.url, [...(this.byRemote.get(wanted.url) ?? []), pinned]);
    return pinned;
  }

  /** Pins the submodules of `parent` by their gitlinks. It will be checked out in `dir`. */
  async pinSubmodules(
    parent: Clone,
    { name, url, dir }: { name: Text; url: Text; dir: Text },
    which: { paths?: readonly Text[]; initializes: boolean; recurses: boolean; shallow?: true },
  ): Promise<void> {
    const chosen = parent.submodules(url, which.paths).filter((one) => which.initializes || one.isInitialized);
    const pinOne = async ({ path, url, commit }: (typeof chosen)[number]) => {
      const own = { name: `${name}/${path}`, url, dir: join(dir, path) };
      if (isLeftAlone(own, this.project)) return;
      let source = Clone.at(own.dir, this.command.program);
      // A submodule that was checked out with the dependency is covered by the dependency's pin.
      if (!source || source.served || !source.commitOf(commit)) {
        source = (await this.pin({ ...own, ref: commit, shallow: which.shallow })).cached;
        this.submodules.push(own);
      }
      if (which.recurses) await this.pinSubmodules(source, own, { ...which, paths: [] });
    };
    for (const outcome of await Promise.allSettled(chosen.map(pinOne)))
      if (outcome.status === 'rejected') throw outcome.reason;
  }

  /** The whole history of a shallow pin, for a clone that must get from an older commit to it. */
  async historyOf({ pin }: PinnedRef, { name, url }: Pick<Wanted, 'name' | 'url'>): Promise<Clone[]> {
    const request = { ...requestFor({ name, url, ref: pin.commit }, this.command), pinnable: false };
    const outcome = await this.project.sourceCache.obtain(request);
    return outcome instanceof ProblemError ? [] : [Clone.at(outcome.tree.dir, this.command.program) ?? []].flat();
  }
}

export function requestFor({ name, url, ref, shallow }: Wanted, { program, settings }: GitCommand): FetchRequest {
  const config = settings.filter((setting) => /^(?:http|credential)\./i.test(setting) && !isRecordedSetting(setting));
  return {
    name,
    via: 'git',
    source: { type: 'git', url, ref, submodules: [], shallow, config },
    transport: { program },
    pinnable: true,
  };
}

/** Whether a remote gets no pin: a plain path, a `file:` address in the project or its build, or one in `unpinned`. */
export function isLeftAlone(
  { name, url }: Pick<Wanted, 'name' | 'url'>,
  { top, settings }: Omit<PinningProject, 'sourceCache'>,
): boolean {
  const path = localPath(url, top.sourceDir);
  const isOwn = path !== undefined && [top.sourceDir, top.buildDir].some((dir) => isWithin(path, dir));
  return isPlainPath(url) || isOwn || isExempt(settings, { name, addresses: [url] });
}
