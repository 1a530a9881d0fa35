import type { Populated } from '../content/fetch-content.js';
import { toText } from '../language/bytes.js';
import { isOn } from '../language/truth.js';
import { CopyAhead } from '../store/copy-ahead.js';
import type { Problem } from '../support/problem.js';
import { examine } from './examine.js';
import { failedResult } from './failed-result.js';
import { newScratchFolder } from './hand-off.js';
import { handOverChecks } from './hand-over-checks.js';
import { publish } from './publish.js';
import { resolvePresets } from './resolve-presets.js';
import { type Run, withRun } from './run.js';
import type { ResolveOptions, ResolveResult } from './types.js';
import { pruneLock, updateLock } from './update-lock.js';

/**
 * Evaluates a project, finds and fetches its dependencies, and writes `tsdeps.lock` and the provider's hand-off.
 * Bad input does not reject the promise: it comes back as problems.
 */
export async function resolve(options: ResolveOptions = {}): Promise<ResolveResult> {
  if (options.allPresets) return resolvePresets(options).catch(failedResult);
  return (await resolveProject(options)).result;
}

export interface Resolution {
  result: ResolveResult;
  /** How to start real CMake on the result. Absent after an error. */
  configure?: CMakeLaunch;
}

export interface CMakeLaunch {
  program: string;
  args: string[];
  /** The results of the compile checks, for the provider. The folder is for one run, and is to be removed after it. */
  checksDir?: string;
}

export interface ConfigureOptions {
  /** CMake builds every compile check itself. */
  rerunChecks?: boolean;
}

/** With `configure`, tsdeps is to start CMake itself, and so can see to what it would otherwise warn of. */
export async function resolveProject(options: ResolveOptions, configure?: ConfigureOptions): Promise<Resolution> {
  const handsOverChecks = configure !== undefined && !configure.rerunChecks;
  try {
    return await withRun(options, async (run) => {
      const { env, buildDir } = run.configuration;
      const links = options.link ?? isOn(env.TSDEPS_LINK);
      const copyAhead = links ? undefined : new CopyAhead(newScratchFolder(buildDir));
      try {
        return await resolveInRun(
          { ...run, handsOverChecks, links, copyAhead },
          options,
          configure ? 'configure' : 'resolve',
        );
      } finally {
        await copyAhead?.close();
      }
    });
  } catch (error) {
    return { result: failedResult(error) };
  }
}

async function resolveInRun(run: Run, options: ResolveOptions, purpose: 'resolve' | 'configure'): Promise<Resolution> {
  const { configuration } = run;
  const { evaluation, problems, reach, result } = await examine(run, options);
  if (!reach) return { result: result() };

  await run.copyAhead?.finish();
  const { cm, content, entry } = evaluation;
  const state = { locked: run.supply.locked, complete: !cm.diagnostics.incomplete };
  publish(run, evaluation, problems, () =>
    options.prune ? pruneLock(run.lockPath, reach.entries, state) : updateLock(run, reach),
  );
  const early = content.populated.filter(({ earlyDetails, delivery }) => earlyDetails !== undefined && delivery);
  const served = early.filter(({ earlyDetails, placeAhead }) => purpose === 'configure' && earlyDetails && placeAhead);
  problems.push(...early.filter((populated) => !served.includes(populated)).map(populatedEarly));
  if (purpose === 'resolve') problems.push(...entry.warnings());
  const args = [...configuration.configureArgs, ...entry.configureArgs(served)];
  const checksDir = handOverChecks(evaluation, configuration);
  return { result: result(), configure: { program: configuration.cmake.path, args, checksDir } };
}

function populatedEarly({ name, earlyDetails }: Populated): Problem {
  return {
    code: 'populated-before-project',
    severity: 'warning',
    message: `${toText(name)} is populated before project(), where no provider can act, so CMake downloads it and ignores its pin.`,
    hint: `${earlyDetails ? 'Use `tsdeps configure`, or populate' : 'Populate'} it after project().`,
  };
}
