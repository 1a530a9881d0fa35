import { leftToCMake } from '../content/not-pinned.js';
import type { Delivery } from '../content/order.js';
import { type Population, readPopulation } from '../content/population.js';
import { environmentInBytes } from '../language/bytes.js';
import { isOn } from '../language/truth.js';
import { hasError, type Problem, ProblemError } from '../support/problem.js';
import { isFallbackFailure } from './fallback-answers.js';
import { earlierAnswer } from './hand-off.js';
import { placeContent, populateNow } from './place-content.js';
import { presentProblems } from './present-problems.js';
import { type ProviderRequest, parseProviderRequest } from './provider-request.js';
import { amendHandOff } from './publish.js';
import { resolveProject } from './resolve.js';
import { namesSources, type Run, settingOf, withRun } from './run.js';
import type { ResolveOptions } from './types.js';
import { addToLock } from './update-lock.js';

/** Does what the provider asks for in the middle of a real configure, and leaves the answer in the hand-off. */
export async function answerProvider(text: string, onProgress: ResolveOptions['onProgress']): Promise<Problem[]> {
  const request = parseProviderRequest(text);
  const options = { ...request.options, onProgress };
  if (request.args.length === 0 && request.package.length === 0) return resolveAhead(options);
  const answer = request.args.length > 0 ? populate : (await import('./fallback/answer-package.js')).answerPackage;
  try {
    return await withRun(options, async (run) => {
      const problems = await answer(request, run);
      return presentProblems([...run.warnings, ...problems], run.configuration.sourceDir);
    });
  } catch (error) {
    if (error instanceof ProblemError) return [error.problem];
    throw error;
  }
}

/**
 * A whole resolve only saves time, and CMake has the last word, so most of its problems are not passed on: CMake meets
 * them itself if they are real. It would not notice a download that goes against the lock, nor know why
 * a package's source is of no use.
 */
async function resolveAhead(options: ResolveOptions): Promise<Problem[]> {
  const { result } = await resolveProject(options);
  return result.problems.filter(
    (problem) =>
      isFallbackFailure(problem) ||
      (options.offline && problem.code === 'offline-miss') ||
      /^(?:lockfile-|hash-mismatch|edits-moved|not-pinned|populated-before|mirror-|team-cache-)/.test(problem.code),
  );
}

async function populate({ args, variables }: ProviderRequest, run: Run): Promise<Problem[]> {
  const env = environmentInBytes(run.configuration.env);
  const setting = settingOf(run, run.workspace.newRound(), { get: (name) => variables.get(name), env });
  const mode = {
    direct: isOn(variables.get('TSDEPS_DIRECT')),
    disconnected: isOn(variables.get('TSDEPS_DISCONNECTED')),
  };
  const declared = readPopulation(args, mode, setting);
  const routed = namesSources(run)
    ? await (await import('./fallback/answer-content.js')).answerContent(declared, run)
    : undefined;
  const population = routed?.population ?? declared;
  const problems: Problem[] = [];
  const delivery = await deliver(population, run, problems);
  if (hasError(problems)) return problems;
  const { plan } = population;
  const answer =
    plan.kind === 'fetch' && delivery
      ? await populateNow({ ...population, plan, delivery }, run, problems)
      : placeContent({ ...population, placeAhead: true }, run, problems);
  amendHandOff(run, (kept) => {
    if (delivery && plan.kind === 'fetch' && plan.order.pinnable) addToLock(run, delivery.entry);
    const replaced = earlierAnswer(population, kept);
    const others = kept.contents.filter((other) => other !== replaced);
    return { ...kept, contents: [...others, answer], fallbacks: routed?.place(kept.fallbacks) };
  });
  return problems;
}

async function deliver(
  { name, plan }: Population,
  { supply }: Run,
  problems: Problem[],
): Promise<Delivery | undefined> {
  if (plan.kind === 'cmake') {
    problems.push({ ...leftToCMake(name, plan.keyword), severity: supply.locked ? 'error' : 'warning' });
  }
  if (plan.kind !== 'fetch') return undefined;
  const outcome = await supply.obtain(plan.order);
  if (!(outcome instanceof ProblemError)) return outcome;
  // Fully disconnected, plain CMake goes on without the source.
  const goesOn = plan.order.disconnected && outcome.problem.code === 'offline-miss';
  problems.push({ ...outcome.problem, severity: goesOn ? 'warning' : 'error' });
  return undefined;
}
