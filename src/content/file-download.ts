import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { toText } from '../language/bytes.js';
import { CommandError } from '../language/errors.js';
import type { Interpreter } from '../language/interpreter.js';
import { expectArguments } from '../language/keywords.js';
import { absolutePath, fileName } from '../language/paths.js';
import type { Call } from '../language/syntax/tree.js';
import { withoutCredentials } from '../support/credentials.js';
import { ProblemError } from '../support/problem.js';
import { needsCurl, readAddress } from './address.js';
import { type Deliveries, isUnreachable } from './deliveries.js';
import { type DownloadOptions, readDownloadOptions } from './download-options.js';
import { notPinned } from './not-pinned.js';
import type { Delivery, Order } from './order.js';
import { signatureOf } from './population.js';
import { readHash, readTransport } from './read-transport.js';
import { readAtCaller } from './request-site.js';
import type { Setting } from './setting.js';

/** A `file(DOWNLOAD)` that was met. */
export interface Download {
  order: Order;
  delivery: Delivery;
  /** The file in the store. */
  stored: string;
  /** In bytes. */
  destination: string;
  signature: string;
  stack: Call[];
  /**
   * `ahead`: put in place by the resolver. `at-start`: put in place when the provider is loaded. `on-call`: CMake would
   * download it even so, or the script would skip more than the download, so the provider answers the call itself.
   */
  serve: 'ahead' | 'at-start' | 'on-call';
}

/** Adds `file(DOWNLOAD)` to an interpreter. The result fills as the round goes on. */
export function interceptDownloads(cm: Interpreter, setting: Setting, deliveries: Deliveries): Download[] {
  const downloads: Download[] = [];
  const file = cm.commands.get('file');
  cm.commands.set('file', (args, _cm, call) => {
    if (args[0] !== 'DOWNLOAD') return file?.(args, cm, call);
    const download = runDownload(args, cm, setting, deliveries);
    if (download) downloads.push(download);
    return undefined;
  });
  return downloads;
}

function runDownload(args: string[], cm: Interpreter, setting: Setting, deliveries: Deliveries): Download | undefined {
  const [, url, ...rest] = expectArguments(args, 2);
  const options = readDownloadOptions(rest, cm);
  const order = readAtCaller(cm, () => orderOf(url, options, setting));
  const { target, left } = options;
  const hasHash = 'urls' in order.source && order.source.hash !== undefined;
  if (target === undefined && hasHash) throw new CommandError('DOWNLOAD needs a file to check a hash');
  if (target === undefined || left || needsCurl(order.source)) {
    cm.unsupported(`a file(DOWNLOAD) ${left ? `with ${left}` : 'with no file to save, or not by HTTP'}`);
    setStatus(options, cm);
    return undefined;
  }
  const destination = absolutePath(target, cm.workingDirectory);
  const outcome = deliveries.take(order, destination);
  if (outcome instanceof ProblemError) {
    // Without a hash or a pin, a failed download is no error in CMake: the script reads the status and decides.
    if (hasHash || !isOptional(outcome, order, deliveries)) deliveries.fail(outcome);
    else deliveries.reportUnpinned(notPinned(outcome.message, outcome.problem.hint));
    cm.host.fs.write(destination, '');
  }
  setStatus(options, cm, outcome instanceof ProblemError ? outcome : undefined);
  if (outcome === undefined || outcome instanceof ProblemError) return undefined;
  const stored = join(outcome.tree.dir, readdirSync(outcome.tree.dir)[0] ?? '');
  // A script that looked for the file first may also unpack it only when it is missing. A CMake script needs no more.
  const isEnoughInPlace = deliveries.wasFoundAbsent(destination) ? destination.endsWith('.cmake') : hasHash;
  const inPlace = deliveries.isInBuildFolder(destination) ? 'ahead' : 'at-start';
  deliveries.mount(destination, stored);
  const serve = isEnoughInPlace ? inPlace : 'on-call';
  return {
    order,
    delivery: outcome,
    stored,
    destination,
    signature: signatureOf(args, setting),
    stack: [...cm.calls],
    serve,
  };
}

function isOptional(failure: ProblemError, order: Order, deliveries: Deliveries): boolean {
  return isUnreachable(failure) && !deliveries.isPinned(order) && failure.problem.code !== 'offline-miss';
}

function orderOf(declared: string, { values, headers }: DownloadOptions, setting: Setting): Order {
  const { url, isGenerated } = readAddress(declared, setting.projectDir, setting);
  const option = (keyword: string) => values.get(keyword);
  const [username, password] = toText(option('USERPWD') ?? '').split(/:(.*)/s);
  return {
    name: fileName(withoutCredentials(url).replace(/[?#].*/s, '')) || 'download',
    source: { type: 'file', urls: [url], hash: readHash(option('EXPECTED_HASH'), option('EXPECTED_MD5')) },
    transport: { ...readTransport(option, setting), username, password, headers: headers.map(toText) },
    pinnable: !isGenerated,
  };
}

/** The numbers are curl's, which scripts compare with. */
function setStatus({ values }: DownloadOptions, cm: Interpreter, failure?: ProblemError): void {
  const [status, log] = [values.get('STATUS'), values.get('LOG')];
  const number = { 'http-status': 22, 'access-denied': 22, 'source-unreadable': 37 }[failure?.problem.code ?? ''] ?? 7;
  if (status) cm.set(status, failure ? `${number};"The download failed"` : '0;"No error"');
  if (log) cm.set(log, '');
}
