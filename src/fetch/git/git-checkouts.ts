import { pathToFileURL } from 'node:url';
import { isRecordedSetting } from '../../lock/git-setting.js';
import type { GitPin } from '../../lock/source.js';
import { copyTree } from '../../store/copy-tree.js';
import type { Store, Tree } from '../../store/index.js';
import { manifestOf, treeId } from '../../store/manifest.js';
import { scanTree } from '../../store/scan-tree.js';
import { digest } from '../../support/digest.js';
import { discard } from '../../support/owned-files.js';
import { join } from '../../support/path.js';
import { ProblemError } from '../../support/problem.js';
import { newTemporaryFolder } from '../../support/reaper.js';
import { NO_MIRRORS } from '../mirrors.js';
import type { TeamCache } from '../team/team-cache.js';
import type { TransportJob } from '../transport.js';
import { writeAttributes } from './apply-settings.js';
import { GitRepository } from './git-repository.js';
import { GitSettings } from './git-settings.js';
import { isLfsObject } from './lfs-object.js';
import { updateSubmodules } from './submodules.js';
import { gitDirsOf, tidyRepository } from './tidy-repository.js';
import { readUserConfig } from './user-config.js';

const UNWRITABLE = new Set(['cache-unwritable', 'disk-full']);

/**
 * The git checkouts in the store. One is reused only under the settings that it was made with. The pin's key without
 * settings leads to any one of them, from whose repository the others can be made offline.
 * Each `pin` here has all of the declaration's `GIT_CONFIG`, not only the part that a lockfile records.
 */
export class GitCheckouts {
  constructor(
    private readonly local: Store,
    private readonly keyOf: (pin: GitPin) => string,
    private readonly shared?: { team: TeamCache; store: Store },
  ) {}

  /** The checkout for the job's settings, if it has been made. */
  async ready(pin: GitPin, job: TransportJob): Promise<Tree | undefined> {
    const tree = await this.local.findHere(this.exactKey(pin, new GitSettings(pin, job)));
    if (tree) await this.share(pin, job);
    return tree;
  }

  /** Like `ready`, but it makes the checkout if the cache has the git objects for it. */
  async find(pin: GitPin, job: TransportJob, { askTeam = false } = {}): Promise<Tree | undefined> {
    const ready = await this.ready(pin, job);
    if (ready) return ready;
    const key = this.keyOf(pin);
    this.shared?.team.expect(key, pin, job);
    const stored = (await this.any(pin)) ?? (askTeam ? await this.shared?.store.find(key) : undefined);
    // Settings under `includeIf "onbranch:…"` depend on the default branch, which only the remote knows.
    if (!stored || new GitSettings(pin, job).byBranch.forCheckout) return undefined;
    return this.remake(pin, stored, job).catch((error: unknown) => {
      const code = codeOf(error);
      // Without git, the user has no settings to follow.
      if (code === 'program-missing' && job.style === 'user' && !readUserConfig(job).hasGit) return stored;
      if (code === undefined || code === 'program-missing' || UNWRITABLE.has(code) || job.signal.aborted) throw error;
      return undefined;
    });
  }

  /** A checkout under any settings. */
  any(pin: GitPin): Promise<Tree | undefined> {
    return this.local.findHere(this.keyOf(pin));
  }

  /** Stores the checkout that was made in `dir` under the job's settings. */
  async add(pin: GitPin, dir: string, job: TransportJob): Promise<Tree> {
    const [key, settings] = [this.keyOf(pin), new GitSettings(pin, job)];
    const tree = await this.local.add(`${key} last made`, dir, { checkout: key });
    if (!settings.runsProgramsIn(tree)) await this.local.alias(this.exactKey(pin, settings), tree);
    const stored = await this.any(pin);
    if (!stored || optionalPartsOf(tree) > optionalPartsOf(stored)) await this.local.alias(key, tree);
    await this.share(pin, job);
    return tree;
  }

  private async remake(pin: GitPin, stored: Tree, job: TransportJob): Promise<Tree | undefined> {
    try {
      return await this.local.stage(async (scratch) => {
        await checkOutAgain(pin, stored, join(scratch, 'files'), job);
        return this.add(pin, join(scratch, 'files'), job);
      });
    } catch (error) {
      const isUnwritable = UNWRITABLE.has(codeOf(error) ?? '');
      if (isUnwritable && (await this.isRightAlready(pin, stored, job).catch(() => false))) return stored;
      throw error;
    }
  }

  /** For a read-only or full cache: whether the job's settings would give exactly the stored checkout. */
  private async isRightAlready(pin: GitPin, stored: Tree, job: TransportJob): Promise<boolean> {
    const scratch = newTemporaryFolder();
    try {
      const dir = join(scratch, 'files');
      await checkOutAgain(pin, stored, dir, job);
      const entries = scanTree(dir).map((entry) => ({ ...entry, time: undefined }));
      return treeId({ checkout: digest(this.keyOf(pin)), entries }) === stored.id;
    } finally {
      discard(scratch);
    }
  }

  /** Uploads a checkout made without this user's settings, since readers verify it against the pin. */
  private async share(pin: GitPin, job: TransportJob): Promise<void> {
    const [key, team] = [this.keyOf(pin), this.shared?.team];
    if (job.style === 'team' || !(await team?.wantsTree(key))) return;
    const recorded = { ...pin, config: pin.config?.filter(isRecordedSetting) };
    const tree = await this.find(recorded, { ...job, style: 'team' }).catch((error: unknown) => {
      if (codeOf(error) === undefined) throw error;
    });
    if (tree) await team?.offer(key, tree, this.local);
  }

  private exactKey(pin: GitPin, settings: GitSettings): string {
    return `${this.keyOf(pin)} with ${settings.key}`;
  }
}

/** Counts a checkout's LFS objects and submodules, which some settings leave out. */
function optionalPartsOf({ dir }: Tree): number {
  return manifestOf(dir).entries.filter((entry) => isLfsObject(entry) || entry.path.endsWith('/.git')).length;
}

function codeOf(error: unknown): string | undefined {
  return error instanceof ProblemError ? error.problem.code : undefined;
}

/**
 * Makes `dir` a checkout under the job's settings, from the repository in a stored one. It opens no connection, so it
 * fails if those settings need an LFS object or a submodule that the stored one was made without.
 */
async function checkOutAgain(pin: GitPin, stored: Tree, dir: string, job: TransportJob): Promise<void> {
  const isKept = (path: string) =>
    /^\.git(?:\/|$)/.test(path) && path !== '.git/index' && !path.endsWith('/info/attributes');
  copyTree(stored.dir, { entries: manifestOf(stored.dir).entries.filter(({ path }) => isKept(path)) }, dir, 'now');
  const env = { ...job.env, GIT_NO_REPLACE_OBJECTS: '1' };
  const git = new GitRepository(pin, dir, { ...job, env, offline: true, mirrors: NO_MIRRORS });
  // LFS makes its own connections, so it is given this repository as its server.
  git.overrides.push(`lfs.url=${pathToFileURL(join(dir, '.git')).href}`);
  for (const gitDir of gitDirsOf(dir)) writeAttributes(gitDir, git.settings.templateAttributes);
  await git.run('checkout', '--quiet', '--force');
  await updateSubmodules(git, '--force');
  tidyRepository(dir);
}
