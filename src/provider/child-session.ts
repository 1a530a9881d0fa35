import { mkdirSync, renameSync, rmdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { ownFolder } from '../build-folder/provider-answers.js';
import { mergePins } from '../evaluation/pins/merge-pins.js';
import { reachOf, withReports } from '../evaluation/pins/reach.js';
import { presentProblems } from '../evaluation/results.js';
import type { ResolveOptions } from '../evaluation/types.js';
import { networkOptions } from '../fetch/network-options.js';
import { type LockEntry, readLockfile, writeLockfile } from '../lock/index.js';
import { readSettings, type Settings } from '../settings/index.js';
import { SourceCache } from '../sources/source-cache.js';
import { type ChildReport, readTopProject, type TopProject } from '../sources/top-project.js';
import { type Text, toBytes } from '../support/bytes.js';
import { environmentOf } from '../support/environment.js';
import { cacheDirectory } from '../support/locations.js';
import { discard, ownedName, removeAbandoned } from '../support/owned-files.js';
import { join, resolve, WINDOWS } from '../support/path.js';
import { type Problem, ProblemError } from '../support/problem.js';
import { unlessRefused } from '../support/system-error.js';
import { writeAtomically } from '../support/write-atomically.js';

/** What a child process of a configure or a build works with, when it has no CMake project of its own. */
export interface ChildSession {
  top: TopProject;
  settings: Settings;
  sourceCache: SourceCache;
  /** The child adds its errors and warnings here. */
  problems: Problem[];
}

interface ChildOptions extends Pick<ResolveOptions, 'onProgress'> {
  /** Pins that take precedence over the lockfile's. */
  firstPins?: LockEntry[];
}

/** Runs `work` with the top project's lock and settings, and reports the pins that it used. Returns the problems to print. */
export async function withChildSession(
  topBuildDir: Text,
  { onProgress, firstPins = [] }: ChildOptions,
  work: (child: ChildSession) => Promise<Omit<ChildReport, 'problems'>>,
): Promise<Problem[]> {
  const env = environmentOf();
  const problems: Problem[] = [];
  let sourceCache: SourceCache | undefined;
  let top: TopProject | undefined;
  let used: Omit<ChildReport, 'problems'> = { entries: [], filesRead: [] };
  try {
    top = readTopProject(topBuildDir);
    const settings = await readSettings(top.sourceDir, env);
    sourceCache = new SourceCache({
      ...top,
      ...networkOptions(settings, env),
      cacheDir: resolve(top.cacheDir ?? cacheDirectory(env)),
      baseDir: top.sourceDir,
      lock: [...firstPins, ...(readLockfile(top.lockPath) ?? [])],
      isNested: true,
      onProgress,
      onWarning: (warning) => problems.push(warning),
    });
    used = await work({ top, settings, sourceCache, problems });
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    problems.push(error.problem);
  } finally {
    await sourceCache?.close();
  }
  if (!top) return problems;
  const shown = presentProblems(problems, top.sourceDir);
  // An error is printed here too, since it explains why this process fails.
  const isLeftToParent = ({ severity }: Problem) => isReporting() && severity === 'warning';
  const failures = await reportToTop(top, { ...used, problems: shown });
  return [...shown.filter((problem) => !isLeftToParent(problem)), ...failures];
}

/** Whether a script waits for this process, and will take its report. */
export function isReporting(): boolean {
  return Boolean(process.env._TSDEPS_REPORTS);
}

/** Hands pins and problems to the configure that waits. During the build, it adds the pins to the lock itself. */
export async function reportToTop(top: TopProject, report: ChildReport): Promise<Problem[]> {
  const folder = process.env._TSDEPS_REPORTS;
  if (folder && (report.entries.length + report.problems.length > 0 || report.unsettled))
    writeAtomically(join(folder, `${Date.now()}-${ownedName()}.json`), JSON.stringify(report));
  if (folder || top.locked || report.entries.length === 0) return [];
  const places = { projectDir: toBytes(top.sourceDir), buildDir: toBytes(top.buildDir), uses: [], filesRead: [] };
  try {
    await inTurn(join(ownFolder(top.buildDir), 'writer'), () => {
      const lock = readLockfile(top.lockPath) ?? [];
      writeLockfile(top.lockPath, mergePins(lock, reachOf(withReports(places, [report]), lock)));
    });
    return [];
  } catch (error) {
    // Plain CMake builds a project that it cannot write to.
    if (error instanceof ProblemError) return [{ ...error.problem, severity: 'warning' }];
    throw error;
  }
}

/**
 * A mutex for the steps of a parallel build. `folder` contains the holder's name. Taking it is a rename, which succeeds
 * only while `folder` is empty or absent.
 */
async function inTurn(folder: Text, work: () => void): Promise<void> {
  const name = ownedName();
  const own = `${folder}-${name}`;
  mkdirSync(join(own, name), { recursive: true });
  while (!unlessRefused(() => renameSync(own, folder) ?? true)) {
    removeAbandoned(folder);
    // Windows renames over no folder, but it too removes only an empty one.
    if (WINDOWS) unlessRefused(() => rmdirSync(folder));
    await sleep(5);
  }
  try {
    work();
  } finally {
    discard(join(folder, name));
  }
}
