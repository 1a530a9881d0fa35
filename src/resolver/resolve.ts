import { isOn } from '../language/truth.js';
import { examine } from './examine.js';
import { failedResult } from './failed-result.js';
import { populatedEarly } from './provider-entry.js';
import { patchUnasked, publish } from './publish.js';
import { resolvePresets } from './resolve-presets.js';
import { type Run, withRun } from './run.js';
import type { ResolveOptions, ResolveResult } from './types.js';
import { pruneLock, updateLock } from './update-lock.js';

/**
 * Evaluates a project, finds and fetches its dependencies, and writes `tsdeps.lock` and the provider's hand-off.
 * Bad input does not reject the promise: it comes back as problems.
 */
export function resolve(options: ResolveOptions = {}): Promise<ResolveResult> {
  const work = (run: Run) =>
    resolveInRun({ ...run, links: options.link ?? isOn(run.configuration.env.TSDEPS_LINK) }, options);
  return (options.allPresets ? resolvePresets(options) : withRun(options, work)).catch(failedResult);
}

async function resolveInRun(run: Run, options: ResolveOptions): Promise<ResolveResult> {
  const { evaluation, problems, reach, result } = await examine(run, options);
  if (!reach) return result();

  const { cm, content, entry } = evaluation;
  const state = { locked: run.supply.locked, complete: !cm.diagnostics.incomplete };
  await patchUnasked(run, evaluation, problems);
  publish(run, evaluation, problems, () =>
    options.prune ? pruneLock(run.lockPath, reach.entries, state) : updateLock(run, reach),
  );
  const early = content.populated.filter(({ earlyDetails, delivery }) => earlyDetails !== undefined && delivery);
  problems.push(...early.map(populatedEarly), ...entry.warnings());
  return result();
}
