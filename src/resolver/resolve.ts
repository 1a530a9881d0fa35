import type { Populated } from '../content/fetch-content.js';
import { toText } from '../language/bytes.js';
import { isOn } from '../language/truth.js';
import type { Problem } from '../support/problem.js';
import type { CheckAnswer } from '../toolchain/checks/check-answers.js';
import { examine } from './examine.js';
import { failedResult } from './failed-result.js';
import { patchUnasked, publish } from './publish.js';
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
  /** Absent after an error. */
  launch?: Launch;
}

/** How to start real CMake on a result. */
export interface Launch {
  program: string;
  args: string[];
  buildDir: string;
  checks: CheckAnswer[];
}

export interface ConfigureOptions {
  /** CMake builds every compile check itself. */
  rerunChecks?: boolean;
}

/** With `configure`, tsdeps is to start CMake itself, and so can see to what it would otherwise warn of. */
export async function resolveProject(options: ResolveOptions, configure?: ConfigureOptions): Promise<Resolution> {
  try {
    return await withRun(options, async (run) => {
      const { env, configureArgs } = run.configuration;
      const handsOverChecks = configure && !configure.rerunChecks && !configureArgs.includes('--debug-trycompile');
      const links = options.link ?? isOn(env.TSDEPS_LINK);
      return resolveInRun({ ...run, handsOverChecks, links }, options, configure !== undefined);
    });
  } catch (error) {
    return { result: failedResult(error) };
  }
}

async function resolveInRun(run: Run, options: ResolveOptions, startsCMake: boolean): Promise<Resolution> {
  const { cmake, buildDir, configureArgs } = run.configuration;
  const { evaluation, problems, reach, result } = await examine(run, options);
  if (!reach) return { result: result() };

  const { cm, content, entry } = evaluation;
  const state = { locked: run.supply.locked, complete: !cm.diagnostics.incomplete };
  await patchUnasked(run, evaluation, problems);
  publish(run, evaluation, problems, () =>
    options.prune ? pruneLock(run.lockPath, reach.entries, state) : updateLock(run, reach),
  );
  const early = content.populated.filter(({ earlyDetails, delivery }) => earlyDetails !== undefined && delivery);
  const served = early.filter(({ earlyDetails, placeAhead }) => startsCMake && earlyDetails && placeAhead);
  problems.push(...early.filter((populated) => !served.includes(populated)).map(populatedEarly));
  if (!startsCMake) problems.push(...entry.warnings());
  const args = [...configureArgs, ...entry.configureArgs(served)];
  const checks = evaluation.checks?.usable() ?? [];
  return { result: result(), launch: { program: cmake.path, args, buildDir, checks } };
}

function populatedEarly({ name, earlyDetails }: Populated): Problem {
  return {
    code: 'populated-before-project',
    severity: 'warning',
    message: `${toText(name)} is populated before project(), where no provider can act, so CMake downloads it and ignores its pin.`,
    hint: `${earlyDetails ? 'Use `tsdeps configure`, or populate' : 'Populate'} it after project().`,
  };
}
