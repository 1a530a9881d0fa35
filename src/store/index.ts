// src/store: the cache on disk, and the copies of its trees in build folders. It does not use the network.
//
//   Store (below)    finds and adds `Tree`s: folders addressed by their content, each with a `Manifest`
//   place-copy.ts    puts a writable copy of a tree in a build folder, and keeps the user's edits (update-copy.ts)
//   fact-cache.ts    small JSON results, such as those of compiler detection; use it for a new kind of cached result
//   prune-cache.ts, verify-cache.ts    `tsdeps cache prune` and `tsdeps cache verify`
//
// The cache, format 1. Everything is under <cache>/v1, and a later format takes a folder beside it.
//
//   trees/<id>/files/      a source tree, never changed once it is here
//   trees/<id>/manifest    the list of its files (manifest.ts)
//   index/<hash of key>    keyv's records, which lead from pins and derivations to trees (file-backend.ts)
//   staging/<owner>/       work in progress (support/owned-files.ts)
//   partial/               interrupted downloads (kept-download.ts)
//   claims/<id>/<owner>    who is using a tree, which keeps it from being pruned (claims.ts)
//
// A tree appears by one rename, after it was verified, and its record after that. Nothing is ever locked: two
// processes may do the same work, and the one that loses the rename uses the other's result. The time of
// a tree's folder, or of a record, is that of its last use.

import { mkdirSync } from 'node:fs';
import { Keyv } from 'keyv';
import type { Text } from '../support/bytes.js';
import { digest } from '../support/digest.js';
import { discard, ownedName, removeAbandoned } from '../support/owned-files.js';
import { dirname, join, resolve } from '../support/path.js';
import { renamePath } from '../support/rename-and-remove.js';
import { asFileProblem, errorCode } from '../support/system-error.js';
import { logReuse, mayReuse, timed } from '../support/troubleshooting.js';
import { storeFolder } from './cache-contents.js';
import { Claims } from './claims.js';
import { copyTree } from './copy-tree.js';
import { FileBackend } from './file-backend.js';
import { type Manifest, manifestOf, treeId, whyDamaged, writeManifest } from './manifest.js';
import { scanTree } from './scan-tree.js';

/** A folder in the store. Never write to it. */
export interface Tree {
  id: string;
  dir: Text;
}

interface AddOptions {
  /** The files' times are part of the content, as in an archive. */
  keepTimes?: boolean;
  /** Set for a checkout: a text that names its repository and revision. */
  checkout?: string;
  /** The key is valid only on this machine, so the tree is not uploaded to the team cache. */
  machineOnly?: boolean;
}

/** The team cache, as the store sees it. src/fetch/team implements it. */
export interface TeamStore {
  /** Downloads the tree under `key` into the new folder `dir`, if the team cache has a valid one. */
  download(key: string, dir: string): Promise<Manifest | undefined>;
  offer(key: string, tree: Tree, store: Store): Promise<void>;
}

/** A tree that the store has returned is safe from pruning until `release`, or the end of this process. */
export class Store {
  private readonly index: Keyv;
  private readonly claims = new Claims();
  private swept = false;
  /** With `--no-reuse`: the records made by this store. It finds no others, and overwrites no others. */
  private readonly ownRecords: Map<string, unknown> | undefined;

  constructor(
    private readonly cacheDir: Text,
    private readonly team?: TeamStore,
    reuses = mayReuse(),
  ) {
    this.ownRecords = reuses ? undefined : new Map();
    this.index = new Keyv({ store: new FileBackend(storeFolder(cacheDir, 'index')) });
  }

  /** The tree that was added under `key`, here or by the team, unless it is gone or damaged. */
  async find(key: string): Promise<Tree | undefined> {
    const { team } = this;
    const here = await this.findHere(key);
    if (here || !team) return here;
    return this.stage(async (scratch) => {
      const dir = join(scratch, 'files');
      const manifest = await team.download(key, dir);
      return manifest && this.publish(key, dir, manifest);
    });
  }

  /** Like `find`, but nothing is downloaded. */
  async findHere(key: string): Promise<Tree | undefined> {
    const tree = await this.lookUp(key);
    return tree && this.offer(key, tree);
  }

  /** The tree with this id, unless it is gone or damaged. */
  byId(id: string): Tree | undefined {
    const tree = this.claims.take(this.cacheDir, id);
    const damage = timed('checking the cache', () => whyDamaged(tree.dir));
    if (damage) logReuse(`the cached files in ${tree.dir}`, damage);
    return damage ? undefined : tree;
  }

  /** Moves `dir` into the store. It must be inside a folder from `stage`. */
  async add(key: string, dir: string, { keepTimes, checkout, machineOnly }: AddOptions = {}): Promise<Tree> {
    const entries = scanTree(dir).map((entry) => (keepTimes ? entry : { ...entry, time: undefined }));
    const tree = await this.publish(key, dir, { checkout: checkout && digest(checkout), entries });
    return machineOnly ? tree : this.offer(key, tree);
  }

  /** Makes `key` lead to a tree that is in the store already. */
  alias(key: string, { id }: Tree): Promise<void> {
    return this.remember(`tree ${key}`, id);
  }

  /**
   * The tree that results from running `change`, such as a patch, on a copy of `tree`. It is cached under `key` and
   * `settings`, which is a key for the user's settings that affect the change.
   */
  async derive(tree: Tree, key: string, change: (dir: string) => Promise<void>, settings?: string): Promise<Tree> {
    const derivation = `derived ${tree.id} ${key}${settings ? ` with ${settings}` : ''}`;
    const known = await this.lookUp(derivation);
    if (known) return known;
    return this.stage(async (scratch) => {
      const dir = join(scratch, 'files');
      const base = manifestOf(tree.dir);
      copyTree(tree.dir, base, dir, 'archive');
      await change(dir);
      // What the change touched has no time of its own, so that the same change always gives the same tree.
      const times = new Map(base.entries.map(({ path, time }) => [path, time]));
      const entries = scanTree(dir).map((entry) =>
        entry.time === times.get(entry.path) ? entry : { ...entry, time: undefined },
      );
      const checkout = base.checkout && digest(`derived ${base.checkout} ${key}`);
      return this.publish(derivation, dir, { checkout, entries });
    });
  }

  /** Calls `work` with an empty temporary folder on the store's file system, and removes it afterwards. */
  async stage<T>(work: (scratch: string) => Promise<T>): Promise<T> {
    let scratch: string | undefined;
    try {
      scratch = this.newStagingFolder();
      return await work(scratch);
    } catch (error) {
      const hint = 'Make it writable, or set TSDEPS_CACHE_DIR to a folder that is.';
      throw asFileProblem(error, 'cache-unwritable', `Could not write to the cache ${resolve(this.cacheDir)}`, hint);
    } finally {
      if (scratch) discard(scratch);
    }
  }

  /** Reads a record that `remember` wrote. */
  async recall<T>(key: string): Promise<T | undefined> {
    return this.ownRecords ? (this.ownRecords.get(key) as T | undefined) : this.index.get<T>(key);
  }

  /** Writes a small record. Records only save work, so a failed write is ignored. Keys are stored as hashes. */
  async remember(key: string, value: unknown): Promise<void> {
    this.ownRecords?.set(key, value);
    if (!this.ownRecords || (await this.index.get(key)) === undefined) await this.index.set(key, value);
  }

  /** Takes the folder of a damaged tree out of the store in one step. */
  evict(treeFolder: string): Promise<void> {
    return this.stage(async (scratch) => {
      try {
        renamePath(treeFolder, join(scratch, 'damaged'));
      } catch (error) {
        // Another process may have been quicker.
        if (errorCode(error) !== 'ENOENT') throw error;
      }
    });
  }

  release(): void {
    this.claims.release();
  }

  private async lookUp(key: string): Promise<Tree | undefined> {
    const id = await this.recall<string>(`tree ${key}`);
    return id === undefined ? undefined : this.byId(id);
  }

  private async offer(key: string, tree: Tree): Promise<Tree> {
    await this.team?.offer(key, tree, this);
    return tree;
  }

  private async publish(key: string, dir: string, manifest: Manifest): Promise<Tree> {
    const tree = this.claims.take(this.cacheDir, treeId(manifest));
    const folder = dirname(tree.dir);
    await this.stage(async (scratch) => {
      const staged = join(scratch, 'new', 'files');
      writeManifest(staged, manifest);
      renamePath(dir, staged);
      mkdirSync(dirname(folder), { recursive: true });
      while (!tryRename(dirname(staged), folder) && whyDamaged(tree.dir)) await this.evict(folder);
    });
    await this.remember(`tree ${key}`, tree.id);
    return tree;
  }

  private newStagingFolder(): string {
    const staging = storeFolder(this.cacheDir, 'staging');
    if (!this.swept) removeAbandoned(staging);
    this.swept = true;
    const scratch = join(staging, ownedName());
    mkdirSync(staging, { recursive: true });
    mkdirSync(scratch, { mode: 0o700 });
    return scratch;
  }
}

/** False if `to` already exists. */
function tryRename(from: string, to: string): boolean {
  try {
    renamePath(from, to);
    return true;
  } catch (error) {
    if (['ENOTEMPTY', 'EEXIST', 'ENOTDIR'].includes(errorCode(error) ?? '')) return false;
    throw error;
  }
}
