// Fills the source folder of a checkout or an unpacked archive.

import { existsSync } from 'node:fs';
import { absolutePath } from '../language/paths.js';
import { addressOf } from '../lock/source.js';
import type { CopyPatch, SavedPatch } from '../sources/fetch-request.js';
import { runCopyPatch } from '../sources/patches/copy-patch.js';
import { applySaved, pathsPatchedBy } from '../sources/patches/saved-patch.js';
import type { FetchedPopulation } from '../sources/population.js';
import { changedPaths, filesIn } from '../store/compare-files.js';
import { readRecord, recordFileOf, UNFINISHED, writeRecord } from '../store/copy-record.js';
import { patchCopy } from '../store/patch-copy.js';
import { holdsCopy, movedAside, type PlaceOptions, placeCopy } from '../store/place-copy.js';
import { sha256Of } from '../store/place-file.js';
import { scanTree, type TreeEntry } from '../store/scan-tree.js';
import type { Bytes, Text } from '../support/bytes.js';
import { hashOfBytes, toBytes, toText } from '../support/bytes.js';
import type { Problem } from '../support/problem.js';
import { hasUnpacked, removeStamps, stampsOf } from './cmake-stamps.js';
import type { BuildState } from './index.js';
import { placeDownloads } from './place-lone-file.js';
import { copiesFolder, earlierAnswer, ownFolder } from './provider-answers.js';
import { noteScriptChanges } from './script-changes.js';

export function placeFolder(population: FetchedPopulation, build: BuildState, problems: Problem[]): void {
  const { plan, fetched } = population;
  const sourceDir = toText(population.sourceDir);
  const { outcome, aside } = placeCopy(fetched.tree, sourceDir, placeOptionsOf(population, build));
  if (aside !== undefined) problems.push(movedAside(sourceDir, aside));
  // After a mere update the stamps stay: CMake's update step accepts any commit of its repository, and keeps edits.
  if (outcome === 'replaced') removeStamps(population, build.configuration.buildDir);
  if (plan.request.download !== undefined) placeDownloads(population, [plan.download], build, problems);
}

/** Fills the folder, and runs the patch commands there if CMake would. */
export async function patchFolder(
  population: FetchedPopulation,
  patch: CopyPatch,
  build: BuildState,
  problems: Problem[],
): Promise<void> {
  const sourceDir = toText(population.sourceDir);
  const place = () => placeFolder(population, build, problems);
  const record = patch.startsOver ? readRecord(sourceDir) : undefined;
  if (record?.patch !== undefined) writeRecord(sourceDir, { ...record, patch: UNFINISHED });
  place();
  if (!patch.runsAgain && readRecord(sourceDir)?.patch === patch.key) return;
  const { patches = [], commandsKey = patch.key } = patch.saved ?? {};
  const run = async (before: readonly TreeEntry[], isAgain: boolean) => {
    await runCopyPatch(population, patch);
    if (isAgain) return requireStillPatched(sourceDir, patches, before);
    noteScriptChanges({ buildDir: build.configuration.buildDir, sourceDir }, commandsKey, before);
    for (const saved of patches) applySaved(saved, sourceDir, population.plan.request.name);
  };
  await patchCopy(sourceDir, { key: patch.key, run, undo: place });
}

/** Commands such as `git checkout .` undo the saved patches. The error makes `patchCopy` start over. */
function requireStillPatched(sourceDir: Text, patches: readonly SavedPatch[], before: readonly TreeEntry[]): void {
  const changed = patches.length > 0 ? changedPaths(filesIn(before), filesIn(scanTree(sourceDir, before))) : [];
  if (
    changed.length > 0 &&
    patches.some((one) => pathsPatchedBy(one, sourceDir).some((path) => changed.includes(path)))
  )
    throw new Error('The patch commands have changed a file of a saved patch.');
}

export function isFolderInPlace(population: FetchedPopulation, { configuration }: BuildState): boolean {
  const sourceDir = toText(population.sourceDir);
  const record = existsSync(sourceDir) ? readRecord(sourceDir) : undefined;
  const isSame = record?.tree === population.fetched.tree.id && record.patch === population.plan.copyPatch?.key;
  return isSame && !stampsOf(population, configuration.buildDir, recordFileOf(sourceDir)).areNewer;
}

function placeOptionsOf(population: FetchedPopulation, build: BuildState): PlaceOptions {
  const { plan, fetched, mayLink } = population;
  const { buildDir } = build.configuration;
  const { pin } = fetched.entry;
  const stamps = stampsOf(population, buildDir, recordFileOf(toText(population.sourceDir)));
  return {
    timestamps: plan.timestamps,
    recordDir: copiesFolder(buildDir),
    mayLink: mayLink && !plan.copyPatch,
    patch: plan.copyPatch?.key,
    origin: 'sha256' in pin && plan.request.pinnable ? pin.sha256 : addressOf(pin),
    commit: 'commit' in pin ? pin.commit : undefined,
    unpatched: fetched.unpatched,
    rebases: plan.rebases,
    isCMakes: stamps.areNewer,
    refusesCMakes: plan.copyPatch?.saved !== undefined,
    populatedWith: populatedWith(population, stamps.exist, build),
  };
}

/** What is in a folder that has no record of tsdeps, in the cases where CMake would not empty it. */
function populatedWith(
  population: FetchedPopulation,
  hasStamps: boolean,
  build: BuildState,
): PlaceOptions['populatedWith'] {
  const { plan, fetched } = population;
  const { pin } = fetched.entry;
  if (pin.type === 'svn') return 'nothing';
  if (!('sha256' in pin)) return hasStamps || earlierAnswer(population, build.earlier)?.tree ? 'a checkout' : undefined;
  const isOfPin = plan.download === undefined || sha256Of(toText(plan.download)) === pin.sha256;
  return plan.request.pinnable && isOfPin && hasUnpacked(population, build.configuration.buildDir)
    ? fetched.unpatched
    : undefined;
}

/**
 * The source folder for a pinned tree when CPM's cache already has one: that folder, if it contains this tree. If not,
 * other projects may rely on it, so the build gets its own. providers/internal/cpm.cmake computes the same name.
 * A source with patches from tsdeps.json always gets its own, since CPM's name for the folder does not cover them.
 */
export function placeForCpmSource({ sourceDir, plan, fetched }: FetchedPopulation, buildDir: Text): Bytes {
  const cached = absolutePath(sourceDir, '/');
  if (plan.request.patch?.saved) return ownCpmFolder(cached, buildDir);
  const isHeld = holdsCopy(fetched.tree, toText(cached), copiesFolder(buildDir), plan.copyPatch?.key);
  return isHeld ? cached : ownCpmFolder(cached, buildDir);
}

export function ownCpmFolder(cached: Bytes, buildDir: Text): Bytes {
  return `${toBytes(ownFolder(buildDir))}/cpm/${hashOfBytes(cached).slice(0, 12)}`;
}
