import { CommandError } from '../language/errors.js';
import type { Interpreter } from '../language/index.js';
import { expectArguments } from '../language/keywords.js';
import { absolutePath } from '../language/paths.js';
import type { Call } from '../language/syntax/tree.js';
import { isExempt } from '../settings/unpinned.js';
import type { Bytes, Text } from '../support/bytes.js';
import { toText } from '../support/bytes.js';
import { type Problem, ProblemError } from '../support/problem.js';
import { needsCurl, readAddress } from './address.js';
import { isBeforeProvider } from './before-provider.js';
import { type DownloadOptions, readDownloadOptions } from './download-options.js';
import { type EarlyDownload, EarlyDownloads } from './early-downloads.js';
import type { FetchedSource, FetchRequest } from './fetch-request.js';
import { hasHashOrCommit, isRemote, nameOfAddress, notPinned, wayOut } from './not-pinned.js';
import { onlyFileOf } from './obtain-with-download.js';
import type { PopulateContext } from './populate-context.js';
import { signatureOf } from './population.js';
import { readHash, readTransport } from './read-transport.js';
import { readAtCaller } from './request-site.js';
import { isUnreachable, type RoundFetches } from './round-fetches.js';

/** curl's error codes, which scripts compare with. */
const UNREADABLE = 37;
const CURL_ERRORS: Record<string, number> = { 'http-status': 22, 'access-denied': 22, 'source-unreadable': UNREADABLE };

/** A `file(DOWNLOAD)` call and the file that was fetched for it. */
export interface Download {
  request: FetchRequest;
  fetched: FetchedSource;
  /** The file in the store. */
  stored: Text;
  destination: Bytes;
  signature: string;
  stack: Call[];
  /**
   * `ahead`: the file is also put in place before CMake runs, for a call that comes before the provider is loaded, or
   * that the script skips when the file exists. Either way the provider answers the call.
   */
  serve: 'ahead' | 'on-call';
  /** Only for a call before `project()`. */
  early?: EarlyDownload;
}

/** Adds `file(DOWNLOAD)` to an interpreter. The returned list grows during the round. */
export function interceptDownloads(cm: Interpreter, context: PopulateContext, fetches: RoundFetches): Download[] {
  const downloads: Download[] = [];
  const early = new EarlyDownloads(cm, context, fetches);
  cm.commands.wrap('sources', 'file', (args, next) => {
    early.noteFileCall(args);
    if (args[0] !== 'DOWNLOAD') return next(args);
    const download = runDownload(args, cm, context, fetches, early);
    if (download) downloads.push(download);
    return undefined;
  });
  return downloads;
}

/** Parses a `file(DOWNLOAD)` call. `gap` is set, and describes the call, if only CMake supports it. */
export function readDownload(args: Bytes[], cmake: Pick<Interpreter, 'since'>, context: PopulateContext) {
  const [, url, ...rest] = expectArguments(args, 2);
  const options = readDownloadOptions(rest, cmake);
  const request = requestOf(url, options, context);
  const { target, left } = options;
  if (target === undefined && hasHash(request)) throw new CommandError('DOWNLOAD needs a file to check a hash');
  const isBeyond = target === undefined || left || needsCurl(request.source);
  const gap = isBeyond
    ? `a file(DOWNLOAD) ${left ? `with ${left}` : 'with no file to save, or not by HTTP'}`
    : undefined;
  const exempt = isExempt(context.settings, { name: request.name, addresses: [toText(url)] });
  // With a hash, CMake fails even if the script takes the status.
  const isTolerated = options.values.has('STATUS') && !hasHash(request);
  const unpinned =
    gap && !exempt && isRemote(request.source)
      ? notPinned(`${request.name} is ${gap}, so it is left to CMake and not pinned.`, wayOut(request.name))
      : undefined;
  return { request: exempt ? { ...request, pinnable: false } : request, options, gap, exempt, isTolerated, unpinned };
}

function runDownload(
  args: Bytes[],
  cm: Interpreter,
  context: PopulateContext,
  fetches: RoundFetches,
  earlyDownloads: EarlyDownloads,
): Download | undefined {
  const call = readAtCaller(cm, () => readDownload(args, cm, context));
  const { request, options, gap, exempt, unpinned } = call;
  const destination = absolutePath(options.target ?? '', cm.workingDirectory);
  const isPinned = fetches.isPinned(request);
  const { locked, offline } = fetches.mode;
  const fail = (status: number) => {
    if (options.target !== undefined) cm.host.fs.write(destination, '');
    setStatus(options, cm, status);
    return undefined;
  };
  // With no provider, only an offline run can make CMake's own download fail.
  const canWithhold = (!isBeforeProvider(cm) || offline) && !fetches.isHidden(destination);
  const withheld = canWithhold && withheldDownload(call, { locked, offline, isPinned });
  if (withheld) {
    fetches.warn(withheld);
    return fail(UNREADABLE);
  }
  if (gap !== undefined) {
    if (unpinned) fetches.reportUnpinned(unpinned, { isExact: hasHash(request) });
    else cm.unsupported(gap);
    cm.diagnostics.noteGap();
    setStatus(options, cm, 0);
    return undefined;
  }
  const outcome = fetches.take(request, destination);
  if (outcome instanceof ProblemError) {
    if (exempt ? hasHash(request) : !isOptional(outcome, request, isPinned)) fetches.fail(outcome);
    else if (!exempt)
      fetches.reportUnpinned(notPinned(outcome.message, outcome.problem.hint), { isExact: call.isTolerated });
    return fail(CURL_ERRORS[outcome.problem.code] ?? 7);
  }
  setStatus(options, cm, 0);
  if (outcome === undefined) return undefined;
  const stored = onlyFileOf(outcome.tree);
  const early = earlyDownloads.describe(destination, { hasHash: hasHash(request), isPinned });
  // A script that checks for the file first may unpack it only if it was missing. A .cmake file needs no unpacking.
  const isEnoughInPlace =
    early?.canServe ?? (fetches.wasFoundAbsent(destination) ? destination.endsWith('.cmake') : hasHash(request));
  fetches.mount(destination, stored);
  if (exempt) return undefined;
  const serve = isEnoughInPlace && fetches.isInBuildFolder(destination) ? 'ahead' : 'on-call';
  const signature = signatureOf(args, context);
  return { request, fetched: outcome, stored, destination, signature, stack: [...cm.calls], serve, early };
}

/** The warning for a download with no pin that is made to fail, because the script can do without it. */
export function withheldDownload(
  { request, exempt, isTolerated }: ReturnType<typeof readDownload>,
  { locked, offline, isPinned }: Record<'locked' | 'offline' | 'isPinned', boolean>,
): Problem | undefined {
  const { name, source } = request;
  if (!isTolerated || exempt || isPinned || !(locked || offline) || !isRemote(source)) return undefined;
  const flag = locked ? '--locked' : '--offline';
  const message = `${name} has no pin, so with ${flag} its download fails. The script gets that as its STATUS.`;
  return notPinned(
    message,
    `To pin it, run once without ${flag}. If it is meant to change, add "${name}" to "unpinned" in tsdeps.json.`,
  );
}

/** Without a hash or a pin, a failed download is not an error: the script reads `STATUS` and decides. */
export function isOptional(failure: ProblemError, request: FetchRequest, isPinned: boolean): boolean {
  return isUnreachable(failure) && !hasHash(request) && !isPinned && failure.problem.code !== 'offline-miss';
}

export function hasHash({ source }: FetchRequest): boolean {
  return hasHashOrCommit(source);
}

function requestOf(declared: Bytes, { values, headers }: DownloadOptions, context: PopulateContext): FetchRequest {
  const { url, isGenerated } = readAddress(declared, context.projectDir, context);
  const option = (keyword: string) => values.get(keyword);
  const [username, password] = toText(option('USERPWD') ?? '').split(/:(.*)/s);
  return {
    name: nameOfAddress(url),
    source: { type: 'file', urls: [url], hash: readHash(option('EXPECTED_HASH'), option('EXPECTED_MD5')) },
    transport: { ...readTransport(option, context), username, password, headers: headers.map(toText) },
    pinnable: !isGenerated,
  };
}

function setStatus({ values }: DownloadOptions, cm: Interpreter, code: number): void {
  const [status, log] = [values.get('STATUS'), values.get('LOG')];
  if (status) cm.set(status, code === 0 ? '0;"No error"' : `${code};"The download failed"`);
  if (log) cm.set(log, '');
}
