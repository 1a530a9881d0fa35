// CMake records in stamp files that it has filled a source folder. providers/internal/content.cmake reads them too.

import { readFileSync, statSync } from 'node:fs';
import type { FetchedPopulation, Population } from '../sources/population.js';
import { recordFileOf } from '../store/copy-record.js';
import type { Text } from '../support/bytes.js';
import { toBytes, toText } from '../support/bytes.js';
import { dirname, join } from '../support/path.js';
import { removePath } from '../support/rename-and-remove.js';
import { unlessRefused } from '../support/system-error.js';
import type { ContentAnswer } from './provider-answers.js';

type Stamped = Pick<Population, 'name' | 'subbuildDir'>;

/** Whether CMake itself has ever populated this content here, and whether it has done so since `file` was written. */
export function stampsOf(population: Stamped, buildDir: Text, file: Text): { exist: boolean; areNewer: boolean } {
  const latest = Math.max(...pathsOf(population, buildDir).map(timeOf));
  return { exist: latest > -Infinity, areNewer: latest > -Infinity && latest >= timeOf(file) };
}

/** Whether CMake has filled an answer's folder since tsdeps did. Its sub-build is taken to be in the usual place. */
export function isRefilled({ name, sourceDir }: ContentAnswer, buildDir: Text): boolean {
  const stamped = { name: toBytes(name), subbuildDir: toBytes(join(dirname(sourceDir), `${name}-subbuild`)) };
  return stampsOf(stamped, buildDir, recordFileOf(sourceDir)).areNewer;
}

/** Whether the archive that CMake unpacked last is the declared one, with no local file changed since. */
export function hasUnpacked({ name, subbuildDir, isDirect, plan }: FetchedPopulation, buildDir: Text): boolean {
  const [folder, target] = isDirect
    ? [directFolder(toText(name), buildDir), toText(name)]
    : [subbuildFolder(toText(name), toText(subbuildDir)), `${toText(name)}-populate`];
  const text = unlessRefused(() => readFileSync(join(folder, `${target}-urlinfo.txt`), 'latin1'));
  // With a multi-config generator, such as Visual Studio, the sub-build builds its Debug configuration.
  const stamps = isDirect ? ['download.stamp'] : [`${target}-download`, `Debug/${target}-download`];
  const unpackedAt = Math.max(...stamps.map((stamp) => timeOf(join(folder, stamp))));
  const isOlder = plan.localFile === undefined || timeOf(plan.localFile) < unpackedAt;
  return unpackedAt > -Infinity && isOlder && (text?.split(/\r?\n/).includes(`url(s)=${plan.declaredUrls}`) ?? false);
}

/**
 * The stamp that records in which folder tsdeps has run patch commands. It lies among CMake's stamps, so that whatever
 * makes CMake populate and patch again, such as `--fresh`, has the same effect on tsdeps.
 */
export function patchStampOf({ name, subbuildDir, isDirect }: FetchedPopulation, buildDir: Text): Text {
  const [text, subbuild] = [toText(name).replace(/[/\\]|^\.*$/g, '_'), toText(subbuildDir)];
  return join(isDirect ? directFolder(text, buildDir) : subbuildFolder(text, subbuild), 'tsdeps-patched');
}

/** Old stamps would tell a later plain CMake that the folder still contains what CMake put there. */
export function removeStamps(population: Population, buildDir: Text): void {
  const [name, subbuildDir] = [toText(population.name), toText(population.subbuildDir)];
  if (/[/\\]|^\.*$/.test(name)) return;
  const folders = [subbuildFolder(name, subbuildDir), directFolder(name, buildDir)];
  for (const path of [...pathsOf(population, buildDir), ...folders]) removePath(path);
}

/** CMake writes one of these whenever it changes the source folder: the first with a sub-build, the others without. */
function pathsOf({ name, subbuildDir }: Stamped, buildDir: Text): string[] {
  const direct = ['download.stamp', 'update.stamp'].map((file) => join(directFolder(toText(name), buildDir), file));
  return [join(toText(subbuildDir), 'CMakeFiles/cmake.check_cache'), ...direct];
}

function directFolder(name: Text, buildDir: Text): Text {
  return join(buildDir, 'CMakeFiles/fc-stamp', name);
}

function subbuildFolder(name: Text, subbuildDir: Text): Text {
  return join(subbuildDir, `${name}-populate-prefix/src/${name}-populate-stamp`);
}

function timeOf(path: Text): number {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;
}
