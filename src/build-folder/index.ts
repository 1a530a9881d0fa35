// src/build-folder: puts fetched sources where CMake expects them, and writes the provider answers, with which the next
// configure need not start Node.
//
// `placeContent` fills a source folder before CMake runs, and `populateNow` when CMake asks. They use place-folder.ts,
// or place-lone-file.ts for `DOWNLOAD_NO_EXTRACT`; place-download.ts does the same for file(DOWNLOAD), and
// place-external.ts for the download step of an external project.
// Each result is an entry of `ProviderAnswers` (provider-answers.ts, which has the layout of <build>/_tsdeps).
// To add a kind of answer, write it in provider-answers.ts and read it in providers/internal/answers.cmake.

import { existsSync, statSync } from 'node:fs';
import type { LockEntry } from '../lock/index.js';
import type { Populated } from '../sources/fetch-content.js';
import type { FetchedPopulation, Population } from '../sources/population.js';
import { markOf, recordFileOf } from '../store/copy-record.js';
import type { Text } from '../support/bytes.js';
import { hashOfBytes, toText } from '../support/bytes.js';
import type { Problem } from '../support/problem.js';
import { writeAtomically } from '../support/write-atomically.js';
import type { Configuration } from '../toolchain/configuration.js';
import { patchStampOf, stampsOf } from './cmake-stamps.js';
import { isFolderInPlace, patchFolder, placeFolder } from './place-folder.js';
import { isLoneFileInPlace, patchLoneFile, placeLoneFile } from './place-lone-file.js';
import { type ContentAnswer, earlierAnswer, hashOfInput, type ProviderAnswers } from './provider-answers.js';

/** The provider hashes files up to this size, and compares the size and time of larger ones. */
const HASHED_BYTES = 2 ** 20;

/** The part of a session that decides what may be put in the build folder. */
export interface BuildState {
  configuration: Configuration;
  /** The pins when the session began. Undefined when there is no lockfile. */
  lock: LockEntry[] | undefined;
  /** The provider answers that an earlier run left in the build folder. */
  earlier: ProviderAnswers | undefined;
}

type Placeable = FetchedPopulation & Pick<Populated, 'earlyDetails' | 'isUnasked'>;

/**
 * Fills a population's source folder, if that is safe before CMake asks, and returns the answer for the provider. A
 * `CopyPatch` waits until CMake asks, since it may read files that the configure has created by then.
 */
export function placeContent(
  populated: Populated & { mayLink?: boolean },
  build: BuildState,
  problems: Problem[],
): ContentAnswer {
  const { plan, fetched, placeAhead } = populated;
  const answer = bareAnswer(populated);
  if (plan.kind === 'cmake') return { ...answer, action: 'cmake', isAskedAgain: true };
  if (plan.kind === 'local') return { ...answer, action: 'ready' };
  const { tree, beforeSaved } = earlierAnswer(populated, build.earlier) ?? {};
  if (plan.kind !== 'fetch' || !fetched) return { ...answer, action: 'disconnected', tree, beforeSaved };
  const population = { ...populated, plan, fetched };
  if (placeAhead && !(plan.file && plan.copyPatch)) putInPlace(population, build, problems);
  const isReady = (placeAhead && !plan.copyPatch) || (isInPlace(population, build) && !lacksDownload(population));
  return isReady
    ? answerOf(population, build)
    : { ...answer, action: 'wait', ...(placeAhead ? { tree: fetched.tree.id } : { tree, beforeSaved }) };
}

/** As `placeContent`, at the moment when CMake asks. It also runs the patch commands. */
export async function populateNow(
  population: Placeable,
  build: BuildState,
  problems: Problem[],
): Promise<ContentAnswer> {
  const { file, copyPatch } = population.plan;
  if (!copyPatch) putInPlace(population, build, problems);
  else {
    const { buildDir } = build.configuration;
    const stamp = patchStampOf(population, buildDir);
    const hasMoved = existsSync(stamp) && hashOfInput(stamp) !== hashOfBytes(population.sourceDir);
    const isForgotten = !existsSync(stamp) && !stampsOf(population, buildDir, stamp).exist;
    const startsOver = !population.isUnasked && (hasMoved || isForgotten);
    await (file === undefined ? patchFolder : patchLoneFile)(population, { ...copyPatch, startsOver }, build, problems);
    writeAtomically(stamp, Buffer.from(population.sourceDir, 'latin1'));
  }
  return answerOf(population, build);
}

/** Whether the build already has this source. It is then left alone, with the user's edits. */
export function isInPlace(population: FetchedPopulation, build: BuildState): boolean {
  return (population.plan.file === undefined ? isFolderInPlace : isLoneFileInPlace)(population, build);
}

function putInPlace(population: FetchedPopulation, build: BuildState, problems: Problem[]): void {
  (population.plan.file === undefined ? placeFolder : placeLoneFile)(population, build, problems);
}

function lacksDownload(population: FetchedPopulation): boolean {
  return downloadsOf(population).some((path) => stateOf(path) === 'none');
}

/** The downloaded files that must exist. For `DOWNLOAD_NO_EXTRACT`, CMake's copy records the unedited version. */
function downloadsOf({ plan: { request, file, usualDownload, copyPatch } }: FetchedPopulation): Text[] {
  const usual = file !== undefined && !copyPatch && usualDownload ? toText(usualDownload) : undefined;
  return [request.download, usual].flatMap((path) => path ?? []);
}

function answerOf(population: Placeable, build: BuildState): ContentAnswer {
  const { plan, fetched, earlyDetails } = population;
  const { copyPatch, request } = plan;
  const { buildDir } = build.configuration;
  const answer = bareAnswer(population);
  const record = recordFileOf(answer.sourceDir);
  const generated = request.patch?.files.flatMap(({ path, generated }) =>
    generated ? { path, sha256: generated } : [],
  );
  const placed = [answer.file, ...downloadsOf(population)].flatMap((path) =>
    path ? { path, state: stateOf(path) } : [],
  );
  if (copyPatch && !population.isUnasked)
    placed.push({ path: patchStampOf(population, buildDir), state: hashOfBytes(population.sourceDir) });
  return {
    ...answer,
    action: copyPatch?.runsAgain && !population.isUnasked ? 'wait' : 'ready',
    tree: fetched.tree.id,
    beforeSaved: fetched.beforeSaved?.id,
    entry: request.pinnable ? fetched.entry : undefined,
    isAskedAgain: !request.pinnable || population.mayLink,
    patch: copyPatch?.key,
    ...(!answer.file && { record: { path: record, mark: markOf({ tree: fetched.tree.id, patch: copyPatch?.key }) } }),
    inputs: plan.inputs.map((path) => ({ path, sha256: hashOfInput(path) })),
    generated,
    placed,
    earlyDetails: earlyDetails && hashOfBytes(earlyDetails),
  };
}

function bareAnswer({ name, signature, sourceDir, plan }: Population) {
  const file = plan.kind === 'fetch' && plan.file !== undefined ? toText(plan.file) : undefined;
  return { name: toText(name), signature, sourceDir: toText(sourceDir), file, inputs: [] };
}

/** Must match providers/internal/answers.cmake. */
function stateOf(path: Text): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats && stats.size > HASHED_BYTES ? `${stats.size} ${Math.floor(stats.mtimeMs / 1000)}` : hashOfInput(path);
}
