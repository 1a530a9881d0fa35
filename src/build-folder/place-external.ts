// Prepares the download step of each external project, and fills its source folder when that step runs. These files are
// in <build>/_tsdeps/external, beside those that providers/internal/externals.cmake describes:
//
//   <name>.json     a `StoredStep`, which the download step reads
//   <name>.placed   the pin that the step last put in the source folder, with the timestamp of <name>.moved at that time

import * as fs from 'node:fs';
import { call } from '../language/syntax/quote.js';
import type { LockEntry } from '../lock/index.js';
import { recordedPin, sameSource } from '../lock/recorded-source.js';
import { addressOf, type Pin, revisionOf } from '../lock/source.js';
import type { DownloadStep, External } from '../sources/external-project.js';
import type { FetchedSource } from '../sources/fetch-request.js';
import { onlyFileOf } from '../sources/obtain-with-download.js';
import { movedAside, placeCopy, unusedName } from '../store/place-copy.js';
import { placeFile } from '../store/place-file.js';
import type { Text } from '../support/bytes.js';
import { IS_EXECUTABLE, packageFile } from '../support/locations.js';
import { join, NODE_PROGRAM } from '../support/path.js';
import type { Problem } from '../support/problem.js';
import { removePath, renamePath } from '../support/rename-and-remove.js';
import { unlessRefused } from '../support/system-error.js';
import { writeAtomically } from '../support/write-atomically.js';
import { copiesFolder, type ExternalAnswer, ownFolder, readAnswers } from './provider-answers.js';

export interface StoredStep extends DownloadStep {
  buildDir: Text;
  topBuildDir: Text;
  /** The nested CMake that declares the project, if any, as in a lock entry. */
  inside?: Text;
  /** Absent if the source could not be pinned when the project was configured. */
  entry?: LockEntry;
}

/** Prepares the steps of an external project, and has them run again if a pin has moved. */
export function placeExternal(
  { name, signature, binaryDir, step, entry, unpinned }: External,
  place: Pick<StoredStep, 'buildDir' | 'topBuildDir' | 'inside'>,
  lock: readonly LockEntry[],
): ExternalAnswer {
  const stem = stemOf(place.buildDir, name);
  if (usesMovedPin(binaryDir, lock)) writeAtomically(`${stem}.inner`, '');
  if (!step) return { signature, binaryDir, action: 'cmake', isUnpinned: unpinned && true };
  writeAtomically(`${stem}.json`, JSON.stringify({ ...step, ...place, entry } satisfies StoredStep));
  writeAtomically(`${stem}.cmake`, scriptOfStep(`${stem}.json`));
  const placed = lastPlaced(stem);
  const isPlaced = placed && (entry ? isSamePin(placed, entry.pin) : sameSource(step.request.source, placed));
  // A pin may move and come back with no build in between, as when the user looks at another branch.
  if (isPlaced) keepNoNewer(`${stem}.moved`, `${stem}.placed`);
  // A .moved file with content is from the vendored provider, which may have placed another pin.
  else if (placed || statOf(`${stem}.moved`)?.size) writeAtomically(`${stem}.moved`, '');
  const isInLock = entry && lock.some(({ name, pin }) => name === entry.name && isSamePin(pin, entry.pin));
  return { signature, binaryDir, sourceDir: step.sourceDir, entry, action: isInLock && !unpinned ? 'ready' : 'wait' };
}

/** The end of the download step: fills the source folder, and saves the downloaded file if the project wants it. */
export function placeDownloadedSource(step: StoredStep, fetched: FetchedSource): Problem[] {
  const { request, buildDir } = step;
  const stem = stemOf(buildDir, request.name);
  const last = lastPlaced(stem);
  const problems = request.source.type === 'file' ? [] : placeSourceFolder(step, fetched, last);
  const file = request.source.type === 'file' ? onlyFileOf(fetched.tree) : fetched.download;
  if (request.download !== undefined && file !== undefined) {
    const known = last && 'sha256' in last ? [last.sha256] : [];
    const saved = placeFile(file, request.download, { saveDir: join(ownFolder(buildDir), 'saved'), known });
    if (saved !== undefined) problems.push(movedAside(request.download, saved));
  }
  writeAtomically(`${stem}.placed`, JSON.stringify(recordedPin(fetched.entry.pin)));
  keepNoNewer(`${stem}.placed`, `${stem}.moved`);
  return problems;
}

/** Whether plain CMake has filled the source folder, before tsdeps was first used in this build. */
export function hasCMakesDownload(step: StoredStep): boolean {
  return !lastPlaced(stemOf(step.buildDir, step.request.name)) && mayHaveRun(step) && hasFiles(step.sourceDir);
}

function placeSourceFolder(
  step: StoredStep,
  { tree, entry: { pin } }: FetchedSource,
  last: Pin | undefined,
): Problem[] {
  const { sourceDir, stampDir, request, timestamps, rebases } = step;
  const hasMoved = !last || !isSamePin(last, pin);
  const [info = '', cloned = ''] = ['info', 'clone-lastrun'].map((end) =>
    join(stampDir, `${request.name}-${pin.type}${end}.txt`),
  );
  const hasCloneStamp = /^(?:git|hg)$/.test(pin.type) && fs.existsSync(info);
  // Plain CMake empties the folder whenever this step runs, unless a clone's stamp is there, and so does tsdeps. But if
  // the step runs only because of tsdeps, as after `tsdeps update`, the user's edits are kept.
  const isCausedByTsdeps = last ? hasMoved && sameSource(pin, last) : mayHaveRun(step);
  const cmakeWouldEmpty = 'urls' in pin ? !isCausedByTsdeps : hasCloneStamp && !fs.existsSync(cloned);
  const asides: (Text | undefined)[] = [];
  if (cmakeWouldEmpty || !hasFiles(sourceDir)) removePath(sourceDir);
  else if (hasMoved && step.mustBeUnpatched) {
    const aside = unusedName(`${sourceDir}.saved`);
    renamePath(sourceDir, aside);
    asides.push(aside);
  }
  const placement = placeCopy(tree, sourceDir, {
    timestamps,
    rebases,
    recordDir: copiesFolder(step.buildDir),
    origin: 'sha256' in pin ? pin.sha256 : addressOf(pin),
    commit: pin.type === 'git' ? pin.commit : undefined,
    // Without `last`, CMake may have filled the folder.
    isCMakes: !last,
    populatedWith: pin.type === 'svn' ? 'nothing' : 'urls' in pin ? undefined : 'a checkout',
  });
  // With this stamp, a later build without the provider leaves the clone alone.
  if (hasCloneStamp) fs.copyFileSync(info, cloned);
  return [...asides, placement.aside].flatMap((aside) => (aside ? movedAside(sourceDir, aside) : []));
}

/** Whether this build folder may have unpacked the archive without tsdeps. Make removes the step's own stamp. */
function mayHaveRun({ request, stampDir, savedAt }: DownloadStep): boolean {
  const stamps = unlessRefused(() => fs.readdirSync(stampDir, { recursive: true, encoding: 'utf8' })) ?? [];
  const isStamp = (path: Text) => ['download', 'patch', 'done'].some((one) => path.endsWith(`${request.name}-${one}`));
  return savedAt === undefined || fs.existsSync(savedAt) || stamps.some(isStamp);
}

/** Gives `file` the time of `model`, if that is earlier. */
function keepNoNewer(file: Text, model: Text): void {
  const [own, wanted] = [file, model].map(statOf);
  if (own && wanted && own.mtimeMs > wanted.mtimeMs) fs.utimesSync(file, own.atime, wanted.mtimeMs / 1000);
}

function statOf(path: Text): fs.Stats | undefined {
  return fs.statSync(path, { throwIfNoEntry: false });
}

function stemOf(buildDir: Text, name: Text): Text {
  return join(ownFolder(buildDir), 'external', name);
}

function lastPlaced(stem: Text): Pin | undefined {
  const text = unlessRefused(() => fs.readFileSync(`${stem}.placed`, 'utf8'));
  return text === undefined ? undefined : (JSON.parse(text) as Pin);
}

function isSamePin(one: Pin, other: Pin): boolean {
  return sameSource(one, other) && revisionOf(one) === revisionOf(other);
}

/** Whether the nested CMake in `binaryDir`, or one inside it, was last given a pin that the lock has moved since. */
function usesMovedPin(binaryDir: Text, lock: readonly LockEntry[], seen = new Set<Text>()): boolean {
  const answers = seen.has(binaryDir) ? undefined : readAnswers(binaryDir);
  if (!answers) return false;
  const { contents, downloads, externals = [] } = answers;
  const hasMoved = ({ name, pin }: LockEntry) =>
    lock.some((now) => now.name === name && sameSource(now.pin, pin) && !isSamePin(now.pin, pin));
  return (
    [...contents, ...downloads, ...externals].some(({ entry }) => entry && hasMoved(entry)) ||
    externals.some((inner) => usesMovedPin(inner.binaryDir, lock, seen.add(binaryDir)))
  );
}

/** Empty folders do not count, because the mkdir step may have made some inside the source folder. */
function hasFiles(folder: Text): boolean {
  const entries = unlessRefused(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.some((entry) => !entry.isDirectory() || hasFiles(join(folder, entry.name)));
}

function scriptOfStep(stepFile: Text): string {
  return [
    '# Written by tsdeps.\n',
    call('set', ['node', NODE_PROGRAM]),
    `if(NOT EXISTS "\${node}")\n  set(node ${IS_EXECUTABLE ? 'tsdeps' : 'node'})\nendif()\n`,
    call('set', ['tsdeps', packageFile('bin/tsdeps.js')]),
    call('set', ['step', stepFile]),
    'execute_process(COMMAND "${node}" "${tsdeps}" download-step "${step}" RESULT_VARIABLE status)\n',
    'if(NOT status EQUAL 0)\n  message(FATAL_ERROR "tsdeps could not provide the source: ${status}")\nendif()\n',
  ].join('');
}
