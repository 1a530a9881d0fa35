import type { Interpreter } from '../language/index.js';
import type { Call } from '../language/syntax/tree.js';
import type { Bytes, Text } from '../support/bytes.js';
import { toBytes, toText } from '../support/bytes.js';
import { isWithin, realPath } from '../support/path.js';
import type { PendingWork } from '../support/pending-work.js';
import { type Problem, ProblemError } from '../support/problem.js';
import { isInToolchainFile } from './before-provider.js';
import { watchCpmCaches } from './cpm.js';
import type { FetchRequest } from './fetch-request.js';
import { hasHashOrCommit, IN_TOOLCHAIN_FILE, isRemote, notPinned, usedAsItIs, wayOut } from './not-pinned.js';
import type { PopulateContext } from './populate-context.js';
import { problemAtCaller } from './request-site.js';
import type { FetchOutcome, SourceCache } from './source-cache.js';

/** Failures to reach a source, as opposed to bad content or a bad declaration. */
const UNREACHABLE = new Set([
  'offline-miss',
  'network-failure',
  'http-status',
  'access-denied',
  'checkout-failed',
  'source-unreadable',
  'tls-failure',
]);

/** Fetching in one round: returns cached sources, and queues the missing ones for the next round. */
export class RoundFetches {
  /** Earlier downloads that are hidden from scripts in this round, so that the scripts ask for them again. */
  private readonly hidden = new Set<Bytes>();
  /** Those named so far. A first configure runs the toolchain file twice. */
  private readonly toolchainDownloads = new Set<string>();

  constructor(
    private readonly cm: Interpreter,
    private readonly context: PopulateContext,
    private readonly sourceCache: SourceCache,
    private readonly pending: PendingWork,
    /** Kept between rounds: the paths that must not be hidden, because their source cannot be reached. */
    private readonly revealed: Set<Bytes>,
  ) {
    // A project skips the download when the file exists, and so would not notice a new URL or pin.
    for (const path of context.scriptsPlacedBefore) this.hide(path);
    watchCpmCaches(cm, (path) => this.hide(path));
  }

  /** The outcome of a request for `destination`. If undefined, it is queued and the round goes on with a guess. */
  take(request: FetchRequest, destination: Bytes): FetchOutcome | undefined {
    if (isInToolchainFile(this.cm)) {
      this.nameToolchainDownload(request);
      // CMake is about to download it, and it may be a whole compiler.
      if (this.context.isPrelude) return undefined;
    }
    const outcome = this.sourceCache.peek(request);
    if (outcome === undefined) return this.guess(JSON.stringify(request), () => this.sourceCache.obtain(request));
    const canDoWithout = outcome instanceof ProblemError && isUnreachable(outcome) && this.hidden.has(destination);
    if (!canDoWithout || this.sourceCache.locked) return outcome;
    // Plain CMake would use the existing file, so the failure must not stop the build.
    return this.guess(`reveal ${destination}`, async () => this.revealed.add(destination));
  }

  /** Reports a failed fetch. The round goes on, to report the other failures too. */
  fail({ problem }: ProblemError, site?: Call): void {
    const { diagnostics } = this.cm;
    diagnostics.failAndContinue(diagnostics.incomplete ? undefined : problemAtCaller(problem, this.cm, site));
    diagnostics.noteWithheldProcess();
  }

  /** With `--locked` this is an error, unless the declaration has a hash or a full commit (`isExact`). */
  reportUnpinned(warning: Problem, { isExact = false, site }: { isExact?: boolean; site?: Call } = {}): void {
    this.warn(this.sourceCache.locked && !isExact ? { ...warning, severity: 'error' } : warning, site);
  }

  warn(problem: Problem, site?: Call): void {
    const { diagnostics } = this.cm;
    if (!diagnostics.speculating) diagnostics.problems.push(problemAtCaller(problem, this.cm, site));
  }

  /**
   * Whether a source may be put at `destination` before CMake runs. Not outside the build folder, and not where a
   * script found nothing with `if(EXISTS)`: that script would then skip whatever else it does on a first run.
   */
  mayPlaceAhead(destination: Bytes): boolean {
    return this.isInBuildFolder(destination) && !this.wasFoundAbsent(destination);
  }

  isInBuildFolder(path: Bytes): boolean {
    return isWithin(path, this.context.buildDir);
  }

  /** Whether an earlier download is there, as in CPM's cache, and is hidden from scripts. */
  isHidden(path: Bytes): boolean {
    return this.hidden.has(path);
  }

  isPinned(request: FetchRequest): boolean {
    return this.sourceCache.pinOf(request) !== undefined;
  }

  pinsFile(name: Text): boolean {
    return this.sourceCache.lock.some((entry) => entry.name === name && entry.pin.type === 'file');
  }

  get mode(): Record<'locked' | 'offline', boolean> {
    return this.sourceCache;
  }

  wasFoundAbsent(destination: Bytes): boolean {
    return [...this.cm.absentPaths].some((path) => isWithin(destination, path) || isWithin(path, destination));
  }

  /** Mounts `real`, or else what the disk has there, at `destination` in the overlay. Processes get only a copy. */
  mount(destination: Bytes, real = realPath(toText(destination))): void {
    this.context.host.mount(destination, toBytes(real));
  }

  private nameToolchainDownload({ name, source, pinnable }: FetchRequest): void {
    const key = JSON.stringify(source);
    if (!pinnable || !isRemote(source) || this.toolchainDownloads.has(key)) return;
    this.toolchainDownloads.add(key);
    const message = `${name} is downloaded ${IN_TOOLCHAIN_FILE}, so CMake downloads it and ignores any pin.`;
    this.reportUnpinned(notPinned(message, wayOut(name)), { isExact: hasHashOrCommit(source) });
  }

  private guess(key: string, gather: () => Promise<unknown>): undefined {
    this.pending.add(key, async () => void (await gather()));
    this.cm.diagnostics.noteGuess();
  }

  /** Hides an earlier download from scripts, so that they ask for it again. */
  hide(path: Bytes): void {
    const { fs } = this.context.host;
    if (this.hidden.has(path) || fs.stat(path) === undefined) return;
    if (this.revealed.has(path)) this.reportUnpinned(usedAsItIs(path, 'Resolve again when the source can be reached.'));
    else fs.remove(path);
    this.hidden.add(path);
  }
}

export function isUnreachable({ problem }: ProblemError): boolean {
  return UNREACHABLE.has(problem.code);
}
