import { stateOfDestination } from '../build-folder/place-download.js';
import type { Populated } from '../sources/fetch-content.js';
import type { Download } from '../sources/file-download.js';
import type { RoundContent } from '../sources/index.js';
import { hasHashOrCommit, IN_TOOLCHAIN_FILE, isRemote, notPinned, wayOut } from '../sources/not-pinned.js';
import { placeOfRequest } from '../sources/request-site.js';
import { toText } from '../support/bytes.js';
import type { Problem } from '../support/problem.js';
import { concernsTsdeps } from './other-managers.js';
import type { Session } from './session.js';

const WHERE = 'before project(), where no provider can act';

/**
 * A problem for each `file(DOWNLOAD)` or process before `project()` that ignores the lock. `hasRun` says that CMake has
 * already run those lines. Otherwise a file counts as pinned if `tsdeps configure` can put it in place first.
 */
export function earlyProblems(content: RoundContent, session: Session, hasRun: boolean): Problem[] {
  const withFiles = content.downloads.flatMap((download) => {
    const problem = download.early && problemWithFile(download, session, hasRun);
    return problem ? { ...problem, ...placeOfRequest(download.stack) } : [];
  });
  return [...withFiles.filter(concernsTsdeps), ...earlyProcessProblems(content, session)];
}

export function earlyProcessProblems({ earlyProcesses }: RoundContent, session: Session): Problem[] {
  const problems = earlyProcesses.map(({ tool, name, isExact, isInToolchainFile, stack }) => {
    const where = isInToolchainFile ? IN_TOOLCHAIN_FILE : WHERE;
    return {
      ...notPinned(`${name} is downloaded by ${tool} ${where}, so it is not pinned.`, wayOut(name)),
      severity: severityOf(isExact, session),
      ...placeOfRequest(stack),
    };
  });
  // A first configure runs the toolchain file twice.
  const byPlace = new Map(problems.map((one) => [`${one.file}:${one.line} ${one.message}`, one]));
  return [...byPlace.values()].filter(concernsTsdeps);
}

/** For `resolve`: the problems that a later configure will have with the downloads before `project()`. */
export function foreseenEarlyProblems(content: RoundContent, session: Session): Problem[] {
  const early = content.populated.filter(({ earlyDetails, fetched }) => earlyDetails !== undefined && fetched);
  return [
    ...early.map((one) => populatedEarly(one, session, canServe(one))),
    ...earlyProblems(content, session, false),
  ];
}

/** The problem for FetchContent before `project()`. `mayBeServed`: `tsdeps configure` would still give it its pin. */
export function populatedEarly(populated: Populated, session: Session, mayBeServed = false): Problem {
  const { plan } = populated;
  const name = toText(populated.name);
  const source = plan.kind === 'fetch' ? plan.request.source : undefined;
  const isPatched = plan.kind === 'fetch' && plan.request.patch?.saved !== undefined;
  const isExact = !source || hasHashOrCommit(source) || ('urls' in source && !isRemote(source));
  const isSafe = mayBeServed || (isExact && !isPatched);
  return {
    code: 'populated-before-project',
    severity: severityOf(isSafe, session),
    message: `${name} is populated ${WHERE}, so CMake downloads it and ignores its pin${isPatched ? ' and its patch' : ''}.`,
    hint: `${canServe(populated) && !session.nested ? 'With `tsdeps configure`, it gets the pin. ' : ''}${wayOut(name)}`,
  };
}

/** Whether `tsdeps configure` can point CMake at this content, which is populated before `project()`. */
export function canServe({ earlyDetails, placeAhead }: Populated): boolean {
  return Boolean(earlyDetails) && placeAhead;
}

function problemWithFile(download: Download, session: Session, hasRun: boolean): Problem | undefined {
  const { early, request } = download;
  const { name, source, pinnable } = request;
  if (!early || !pinnable) return undefined;
  const state = stateOfDestination(download, session);
  if (early.isGuarded && state === 'pinned') return undefined;
  if (early.isGuarded && state !== 'absent' && (hasRun || state === 'foreign' || !early.canServe)) {
    const message = `${toText(download.destination)} is not the pinned ${name}, and the project uses it ${WHERE}.`;
    const hint = `Delete that file, and run \`tsdeps configure\`. ${wayOut(name, 'keep it')}`;
    return { ...notPinned(message, hint), severity: severityOf(false, session) };
  }
  if (early.canServe || !isRemote(source)) return undefined;
  const message = `${name} is downloaded ${WHERE}, so CMake downloads it and ignores its pin.`;
  return { ...notPinned(message, wayOut(name)), severity: severityOf(hasHashOrCommit(source), session) };
}

function severityOf(isSafe: boolean, { sourceCache }: Session): Problem['severity'] {
  return sourceCache.locked && !isSafe ? 'error' : 'warning';
}
