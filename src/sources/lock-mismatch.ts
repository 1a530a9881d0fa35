import type { LockEntry } from '../lock/index.js';
import { hashesOf, recordedPatches } from '../lock/patch-hash.js';
import { recordedSource, sameSource } from '../lock/recorded-source.js';
import type { Source } from '../lock/source.js';
import { describeSource } from '../lock/source.js';
import { ProblemError } from '../support/problem.js';
import type { FetchRequest } from './fetch-request.js';

const RESOLVE = 'Run `tsdeps resolve` with these options and without --locked (TSDEPS_LOCKED), and commit tsdeps.lock.';

const KEYWORDS: Record<string, string> = {
  url: 'the repository',
  urls: 'URL',
  ref: 'the tag or branch',
  hash: 'the hash',
  fileName: 'DOWNLOAD_NAME',
  submodules: 'GIT_SUBMODULES',
  recurse: 'GIT_SUBMODULES_RECURSE',
  shallow: 'GIT_SHALLOW',
  config: 'GIT_CONFIG',
  remote: 'GIT_REMOTE_NAME',
};

/** The error with which `--locked` refuses a request, or undefined if the lock pins it. */
export function lockMismatch(
  { name, via, source, patch }: FetchRequest,
  lock: readonly LockEntry[],
): ProblemError | undefined {
  const named = lock.filter((entry) => entry.name === name);
  if (named.length === 0) return unpinned(name, source, !via && source.type !== 'file');
  const pinned = named.filter(({ pin }) => sameSource(source, pin));
  const patches = recordedPatches(patch?.files ?? [], named);
  if (pinned.some((entry) => hashesOf(entry.patches) === hashesOf(patches))) return undefined;
  const candidates =
    pinned.length > 0
      ? pinned.map((entry) => patchDifferences(patches, entry.patches))
      : named.map(({ pin }) => sourceDifferences(source, pin));
  const [fewest = []] = candidates.sort((a, b) => a.length - b.length);
  const heading = `${name} is not declared as tsdeps.lock pins it, and this run may not change the lock:`;
  return outdated([heading, ...fewest].join('\n  '), RESOLVE);
}

function unpinned(name: string, source: Source, mayBeInstalled: boolean): ProblemError {
  const ifInstalled =
    ` If ${name} is installed where the lock is made, it is not pinned there: install it here, or add ` +
    '-DFETCHCONTENT_TRY_FIND_PACKAGE_MODE=NEVER or -DCMAKE_DISABLE_FIND_PACKAGE_<Name>=ON to that command. ' +
    'For a package from tsdeps.json or a registry, give it "use": "always" for that run.';
  return outdated(
    `${name} (${describeSource(source)}) must be fetched here, but tsdeps.lock has no pin for it and this run may not add one.`,
    mayBeInstalled ? RESOLVE + ifInstalled : RESOLVE,
  );
}

function sourceDifferences(declared: Source, pinned: Source): string[] {
  if (declared.type !== pinned.type) {
    const describe = (source: Source) => `${source.type} ${describeSource(source)}`;
    return [difference('the source', describe(declared), describe(pinned))];
  }
  const [now, then] = [declared, pinned].map((source) => new Map(Object.entries(recordedSource(source))));
  return Object.entries(KEYWORDS).flatMap(([key, label]) => {
    const [here, there] = [valueText(now?.get(key)), valueText(then?.get(key))];
    return here === there ? [] : [difference(label, here, there)];
  });
}

function valueText(value: unknown): string {
  if (value === undefined) return 'not given';
  return typeof value === 'object' && value !== null ? Object.values(value).join(' ') || 'empty' : String(value);
}

function difference(label: string, declared: string, pinned: string): string {
  return `${label} is ${declared}, but ${pinned} in the lock`;
}

function patchDifferences(declared: LockEntry['patches'] = [], pinned: LockEntry['patches'] = []): string[] {
  const files = new Set([...declared, ...pinned].map(({ file }) => file));
  const lines = [...files].flatMap((file) => {
    const [now, then] = [declared, pinned].map((patches) => patches.find((patch) => patch.file === file)?.sha256);
    return now === then ? [] : [`the patch ${file} ${!then ? 'is new' : !now ? 'is gone' : 'has changed'}`];
  });
  return lines.length > 0 ? lines : ['the patches have another order'];
}

function outdated(message: string, hint: string): ProblemError {
  return new ProblemError({ code: 'lockfile-outdated', message, hint });
}
