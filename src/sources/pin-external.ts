import { existsSync } from 'node:fs';
import { type Problem, ProblemError } from '../support/problem.js';
import type { DownloadStep, External } from './external-project.js';
import type { FetchRequest } from './fetch-request.js';
import { pinStepClones } from './git/step-clones.js';
import { notPinned } from './not-pinned.js';
import type { FetchOutcome, SourceCache } from './source-cache.js';

/**
 * Fetches an external project's source into the cache, and returns the problem if that fails. CMake itself would not
 * download before the build, so only a refusal by `--locked` is an error.
 */
export async function pinExternal(
  external: External,
  sourceCache: SourceCache,
  obtain: (request: FetchRequest) => Promise<FetchOutcome> = (request) => sourceCache.obtain(request),
): Promise<Problem | undefined> {
  const request = external.step && requestOfStep(external.step);
  const { clones } = external;
  if (clones) {
    const { entries, problem } = await pinStepClones(clones.commands, clones.isLeftAlone, obtain);
    clones.entries = entries;
    return problem;
  }
  if (!request) return undefined;
  const foreseen = sourceCache.foresee(request);
  const outcome = await obtain(request);
  if (!(outcome instanceof ProblemError)) {
    Object.assign(external, { entry: outcome.entry, fetched: outcome });
    return undefined;
  }
  const { code, message, hint } = outcome.problem;
  if (code === 'lockfile-outdated') return outcome.problem;
  const pin = sourceCache.pinOf(request);
  external.entry = pin
    ? { name: request.name, via: request.via, pin }
    : code === 'hash-mismatch'
      ? undefined
      : foreseen;
  const later = `${hint} The build will try again.`;
  if (external.entry) return { ...outcome.problem, severity: 'warning', hint: later };
  return notPinned(`The external project ${external.name} is not pinned: ${message}`, later);
}

/** The step's request. As under CMake, an archive with the declared hash in the download folder spares the download. */
export function requestOfStep({ request, savedAt }: DownloadStep): FetchRequest {
  const hasHash = 'urls' in request.source && request.source.hash !== undefined;
  return hasHash && savedAt !== undefined && existsSync(savedAt) ? { ...request, download: savedAt } : request;
}

/** Whether the download can wait for the build: the project has `EXCLUDE_FROM_ALL` and a pin. It then gets that pin. */
export function leaveToBuild(external: External, sourceCache: SourceCache): boolean {
  const request = external.step?.request;
  if (!external.isOptional || !request || sourceCache.offline || !sourceCache.pinOf(request)) return false;
  external.entry = sourceCache.foresee(request);
  return external.entry !== undefined;
}
