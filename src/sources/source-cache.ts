import { Fetcher, type FetcherOptions, type Obtained } from '../fetch/index.js';
import { isForChildProcess, type LockEntry } from '../lock/index.js';
import { recordedPatches } from '../lock/patch-hash.js';
import { recordedPin, sameSource, sourceKey } from '../lock/recorded-source.js';
import type { Pin } from '../lock/source.js';
import type { Store, Tree } from '../store/index.js';
import type { Text } from '../support/bytes.js';
import { withoutCredentials } from '../support/credentials.js';
import { localPath } from '../support/local-path.js';
import { ProblemError } from '../support/problem.js';
import { logReuse } from '../support/troubleshooting.js';
import type { FetchedSource, FetchRequest } from './fetch-request.js';
import { lockMismatch } from './lock-mismatch.js';
import { hasHashOrCommit, notPinned } from './not-pinned.js';
import { obtainWithDownload } from './obtain-with-download.js';
import { patchedTree } from './patches/patched-tree.js';
import { withSavedPatches } from './patches/saved-patch.js';

export interface SourceCacheOptions extends FetcherOptions {
  env: NodeJS.ProcessEnv;
  lock: readonly LockEntry[];
  /** Refuse whatever the lock does not pin. */
  locked: boolean;
  /** For a nested CMake, or another child process of a configure or a build. */
  isNested?: boolean;
  /** For the look-ahead: another process fetches what is not cached. */
  obtainElsewhere?: (request: FetchRequest) => Promise<FetchOutcome>;
}

export type FetchOutcome = FetchedSource | ProblemError;

/** Gets sources from the cache or the network, at their pins, and remembers the outcomes between rounds. */
export class SourceCache {
  private readonly fetcher: Fetcher;
  private readonly cacheOnly: Fetcher;
  private readonly outcomes = new Map<string, FetchOutcome>();
  private readonly cachedPins = new Map<Pin, Tree>();
  /** The git pins that are cached only with other git settings, such as `core.autocrlf`. */
  private readonly nearlyCached = new Set<Pin>();
  private readonly underWay = new Map<Pin, Promise<Obtained | undefined>>();
  /** The fetches of sources that have no pin yet. They are shared, so that a source gets one pin in a session. */
  private readonly unpinned = new Map<string, Promise<Obtained>>();
  private readonly tags = new Map<string, Promise<string[]>>();
  private readonly requestedNames = new Set<string>();
  /** The names of the requests that failed. */
  readonly failedNames = new Set<string>();
  private hasFetchedAhead = false;

  constructor(private readonly options: SourceCacheOptions) {
    this.fetcher = new Fetcher(options);
    this.cacheOnly = new Fetcher({ ...options, offline: true });
  }

  get locked(): boolean {
    return this.options.locked;
  }

  get offline(): boolean {
    return this.options.offline ?? false;
  }

  /** The pins in force. */
  get lock(): readonly LockEntry[] {
    return this.options.lock;
  }

  get store(): Store {
    return this.fetcher.store;
  }

  /** The tags of a git repository. The server is asked once in a session. */
  tagsOf(name: Text, url: Text): Promise<Text[]> {
    const tags = this.tags.get(url) ?? listTags(name, url, this.fetcher, this.offline);
    this.tags.set(url, tags);
    return tags;
  }

  /** Looks up the lock's pins in the cache, so that a first round with a warm cache need not guess. */
  async warmUp(): Promise<void> {
    for (const { name, pin } of this.options.lock) {
      const tree = await this.fetcher.cached(pin, name);
      if (!tree && pin.type === 'git' && (await this.fetcher.cachedInAnyForm(pin))) this.nearlyCached.add(pin);
      if (tree) this.cachedPins.set(pin, tree);
    }
  }

  /** The outcome, if it is known without fetching. */
  peek(request: FetchRequest): FetchOutcome | undefined {
    this.requestedNames.add(request.name);
    const known = this.outcomes.get(keyOf(request)) ?? this.refusal(request);
    const pin = known || request.patch?.commands || request.download ? undefined : this.pinOf(request);
    const tree = pin && this.cachedPins.get(pin);
    if (!tree || !this.fetcher.givesSameFiles(request.source, request)) return known;
    logReuse(`the download of ${request.name}`);
    return { tree, unpatched: tree, entry: entryOf(request, pin, this.lock) };
  }

  /** A key for the git settings that affect the files of this source and its patch. */
  settingsOf(request: FetchRequest): string {
    const { fetcher } = this;
    return `${fetcher.settingsOf(request.source, request)} ${request.patch ? fetcher.gitSettings(request).key : ''}`;
  }

  /** The lock entry that a request will get, if the lock or a declared SHA-256 gives it without a fetch. */
  foresee(request: FetchRequest): LockEntry | undefined {
    const { source, pinnable } = request;
    if (!pinnable || this.peek(request) instanceof ProblemError) return undefined;
    const locked = this.pinOf(request);
    if (!('urls' in source)) return locked && entryOf(request, locked, this.lock);
    // A local archive may have changed, and any other kind of hash has yet to be checked.
    const { hash, urls } = source;
    if (urls.some((url) => localPath(url, this.options.baseDir) !== undefined)) return undefined;
    if (!hash) return locked && entryOf(request, locked, this.lock);
    const pin = locked ?? recordedPin({ ...source, sha256: hash.value });
    return hash.algorithm === 'SHA256' && 'sha256' in pin && pin.sha256 === hash.value
      ? entryOf(request, pin, this.lock)
      : undefined;
  }

  async obtain(request: FetchRequest): Promise<FetchOutcome> {
    const outcome =
      this.refusal(request) ??
      (await (this.options.obtainElsewhere?.(request) ?? this.fetchSource(request).catch(keepProblem)));
    this.outcomes.set(keyOf(request), outcome);
    if (outcome instanceof ProblemError) this.failedNames.add(request.name);
    return outcome;
  }

  /** For a request that the project may never make. It only fills the cache, and a failure is not recorded. */
  async obtainAhead(request: FetchRequest): Promise<FetchOutcome> {
    return this.refusal(request) ?? this.fetchSource({ ...request, download: undefined }).catch(keepProblem);
  }

  /**
   * Starts to fetch the pins that have not been requested yet, since the project will most likely need them. Failures
   * are ignored, since it may not.
   */
  fetchAhead(isWanted = (_name: string) => true): void {
    if (this.hasFetchedAhead) return;
    this.hasFetchedAhead = true;
    // External projects and child processes fetch their own sources, in parallel already.
    const own = this.options.isNested ? [] : this.options.lock.filter((entry) => !isForChildProcess(entry));
    for (const { name, pin } of own) {
      if (this.requestedNames.has(name) || this.isCached(pin) || !isWanted(name)) continue;
      const obtained = this.fetcher.obtain(pin, { name, pin }).catch(() => undefined);
      this.underWay.set(pin, obtained);
    }
  }

  /** Makes sure that the cache has a pin which another process has made. A failure is left for its next use. */
  async adopt({ name, pin }: LockEntry): Promise<void> {
    await this.fetcher.obtain(pin, { name, pin }).catch(keepProblem);
  }

  /** The lock's entries that were not cached when the session began. */
  uncachedEntries(): LockEntry[] {
    return this.options.lock.filter(({ pin }) => !this.isCached(pin));
  }

  private isCached(pin: Pin): boolean {
    return this.cachedPins.has(pin) || this.nearlyCached.has(pin);
  }

  async close(): Promise<void> {
    await Promise.all([this.fetcher.close(), this.cacheOnly.close()]);
  }

  private async fetchSource(request: FetchRequest): Promise<FetchedSource> {
    const { name, source, transport, patch } = request;
    const wanted = this.pinOf(request);
    const fetcher = request.disconnected ? this.cacheOnly : this.fetcher;
    this.requestedNames.add(name);
    if (!request.disconnected) this.fetchAhead();
    const { pin, tree, ...more } =
      request.download !== undefined && 'urls' in source
        ? await obtainWithDownload(request, source, request.download, { pin: wanted, fetcher })
        : ((wanted && (await this.fetchedAhead(wanted, request))) ??
          (await (wanted
            ? fetcher.obtain(source, { name, pin: wanted, transport })
            : this.obtainUnpinned(request, fetcher))));
    const patched = await patchedTree(tree, patch, fetcher, { name, transport });
    const fetched = { ...more, tree: patched, unpatched: tree, entry: entryOf(request, pin, this.lock) };
    if (!patch?.commands || !patch.saved) return fetched;
    const saved = await withSavedPatches(patched, patch.saved.patches, fetcher.store, name);
    return { ...fetched, tree: saved, beforeSaved: patched };
  }

  /** Joins an earlier fetch of the same source, unless it failed or the script's own git would give other files. */
  private async obtainUnpinned(request: FetchRequest, fetcher: Fetcher): Promise<Obtained> {
    const { name, source, transport, pinnable } = request;
    const isShared = pinnable && fetcher.usesSameGit(source, request) && fetcher.givesSameFiles(source, request);
    const obtain = () => fetcher.obtain(source, { name, transport, pinnable });
    if (!isShared) return obtain();
    const key = JSON.stringify([name, source, transport.headers, transport.username]);
    const obtained = this.unpinned.get(key)?.catch(obtain) ?? obtain();
    this.unpinned.set(key, obtained);
    return obtained;
  }

  /** A fetch ahead lacks the script's environment. If that selects another git, the fetch may never succeed. */
  private async fetchedAhead(pin: Pin, request: FetchRequest): Promise<Obtained | undefined> {
    const underWay = this.underWay.get(pin);
    if (!underWay || !this.fetcher.usesSameGit(request.source, request)) return undefined;
    const obtained = await underWay;
    return this.fetcher.givesSameFiles(request.source, request) ? obtained : undefined;
  }

  pinOf({ name, source, pinnable }: FetchRequest): Pin | undefined {
    const isPin = (entry: LockEntry) => entry.name === name && sameSource(source, entry.pin);
    return pinnable ? this.options.lock.find(isPin)?.pin : undefined;
  }

  /** Why `--locked` refuses a request, if it does. */
  refusal(request: FetchRequest, isLocked = this.options.locked): ProblemError | undefined {
    const { lock, isNested, onWarning } = this.options;
    if (!isLocked || !request.pinnable) return undefined;
    const { name, via, source } = request;
    // Lockfiles from before format 2 have no such pins, and a hash or a full commit is as good as one.
    if (!((via || isNested) && hasHashOrCommit(source)) || lock.some((entry) => entry.name === name))
      return lockMismatch(request, lock);
    const message = `${name} is declared with a hash or a full commit, but is not in tsdeps.lock.`;
    onWarning?.(notPinned(message, 'Configure once without --locked, so that `fetch` and `vendor` get it too.'));
    return undefined;
  }
}

function entryOf({ name, via, patch }: FetchRequest, pin: Pin, lock: readonly LockEntry[]): LockEntry {
  const named = lock.filter((entry) => entry.name === name);
  return {
    name,
    ...(via && { via }),
    pin,
    ...(patch && { patches: recordedPatches(patch.files, named) }),
  };
}

function keyOf({ name, via, source, transport, patch, download, disconnected }: FetchRequest): string {
  return JSON.stringify([name, via, sourceKey(source), transport, patch?.key, download, disconnected]);
}

function keepProblem(error: unknown): ProblemError {
  if (error instanceof ProblemError) return error;
  throw error;
}

/** The tags of a repository. Offline, those that it had when it was last asked. */
async function listTags(name: string, url: string, fetcher: Fetcher, offline: boolean): Promise<string[]> {
  const key = `tags ${withoutCredentials(url)}`;
  try {
    const tags = [...(await fetcher.listRefs({ type: 'git', url }, name)).tags.keys()];
    await fetcher.catalog.store.remember(key, tags);
    return tags;
  } catch (error) {
    if (!offline || !(error instanceof ProblemError)) throw error;
    const known = await fetcher.catalog.store.recall<string[]>(key);
    if (known) return known;
    throw new ProblemError({
      code: 'offline-miss',
      message: `${name} has no pin that fits, and the tags of ${withoutCredentials(url)} cannot be listed offline.`,
      hint: 'Run `tsdeps resolve` once without --offline.',
    });
  }
}
