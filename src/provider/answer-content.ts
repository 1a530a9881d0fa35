import type { FallbackAnswers } from '../build-folder/fallback-answers.js';
import { placeContent, populateNow } from '../build-folder/index.js';
import type { ContentAnswer } from '../build-folder/provider-answers.js';
import { namesSources, type Session } from '../evaluation/session.js';
import { cpmCacheDiffers, wouldSharePatches } from '../sources/cpm.js';
import type { FetchRequest } from '../sources/fetch-request.js';
import { leftToCMake, usedAsItIs } from '../sources/not-pinned.js';
import type { PopulateContext } from '../sources/populate-context.js';
import { type FetchedPopulation, isFilled, type Population, readPopulation } from '../sources/population.js';
import { isUnreachable } from '../sources/round-fetches.js';
import type { FetchOutcome } from '../sources/source-cache.js';
import { hashOfBytes, toText } from '../support/bytes.js';
import { type Problem, ProblemError } from '../support/problem.js';
import type { ProviderRequest } from './provider-request.js';

/** What is needed to answer a request for a source. */
export interface RequestContext {
  session: Session;
  context: PopulateContext;
  obtain: (request: FetchRequest) => Promise<FetchOutcome>;
  isLocked: boolean;
  /** An error among them ends the configure. */
  problems: Problem[];
}

export interface AnsweredContent {
  answer: ContentAnswer;
  /** Adds a plug-in's answer to the provider answers. */
  reroute?: (kept: FallbackAnswers | undefined) => FallbackAnswers;
}

/** Fills the source folder of one population. Undefined after an error. */
export async function answerContent(
  request: ProviderRequest,
  serving: RequestContext,
  linkable: ReadonlySet<string>,
): Promise<AnsweredContent | undefined> {
  const { session, context, problems } = serving;
  const mode = { direct: request.isOn('TSDEPS_DIRECT'), disconnected: request.isOn('_tsdeps_disconnected') };
  const asked = readPopulation(request.args, mode, context);
  // CPM has the package in its cache. The provider gave it another folder, so that it would still ask.
  const cached = request.variables.get('TSDEPS_IN_PLACE_OF');
  const args = cached ? request.args.map((arg) => arg.split(asked.sourceDir).join(cached)) : undefined;
  const declared = args ? readPopulation(args, mode, context) : asked;
  const routed = namesSources(session)
    ? await (await import('./ask-plugins.js')).askPlugins(declared, session)
    : undefined;
  const population = routed?.population ?? declared;
  const answered = (answer: ContentAnswer) => ({ answer, reroute: routed?.place });
  const asItIs = (one: Population) => answered(placeContent({ ...one, placeAhead: true }, session, problems));

  const { name, plan, sourceDir } = population;
  if (plan.kind === 'cmake' && plan.keyword)
    problems.push({ ...leftToCMake(name, plan.keyword), severity: serving.isLocked ? 'error' : 'warning' });
  if (plan.kind !== 'fetch') return asItIs(cached ? { ...population, plan: { kind: 'local' } } : population);
  const fetched = await serving.obtain(plan.request);
  if (!(fetched instanceof ProblemError)) {
    const filled = { ...population, plan, fetched, mayLink: linkable.has(population.signature) };
    const isCpms = cached || wouldSharePatches(filled, context);
    return answered(await populateNow(isCpms ? inCpmCache(filled, serving) : filled, session, problems));
  }
  // Plain CMake succeeds in both cases below: it uses CPM's folder, or it does without the source.
  if (cached && isUnreachable(fetched) && !serving.isLocked && !plan.request.patch?.saved) {
    problems.push(usedAsItIs(sourceDir, 'Configure again when the source can be reached.'));
    return asItIs({ ...population, plan: { kind: 'local' } });
  }
  const goesOn = plan.request.disconnected && fetched.problem.code === 'offline-miss';
  if (!goesOn || !isFilled(population, context))
    problems.push({ ...fetched.problem, severity: goesOn ? 'warning' : 'error' });
  return goesOn ? asItIs(population) : undefined;
}

/** CPM will not ask again, so the signature of such a population is the hash of the folder to use. */
function inCpmCache(
  population: FetchedPopulation,
  { context, problems }: RequestContext,
): FetchedPopulation & { isUnasked: true } {
  const sourceDir = context.placeForCpmSource(population);
  const { plan } = population;
  if (sourceDir !== population.sourceDir && !plan.request.patch?.saved)
    problems.push(cpmCacheDiffers(population.name, population.sourceDir));
  const moved = (text: string) => text.split(toText(population.sourceDir)).join(toText(sourceDir));
  const copyPatch = plan.copyPatch && {
    ...plan.copyPatch,
    runsAgain: false,
    commands: plan.copyPatch.commands.map((words) => words.map(moved)),
  };
  return { ...population, plan: { ...plan, copyPatch }, sourceDir, signature: hashOfBytes(sourceDir), isUnasked: true };
}

/**
 * Fetches under the script's `TSDEPS_LOCKED` and `TSDEPS_OFFLINE`, which may be stricter than the session's.
 * `onUnpinned` is called for a source that has no pin, and so was not fetched ahead.
 */
export function obtainFor(asked: ProviderRequest, { sourceCache }: Session, onUnpinned: () => void) {
  return async (request: FetchRequest) => {
    const refusal = sourceCache.refusal(request, asked.isOn('TSDEPS_LOCKED'));
    if (refusal) return refusal;
    const disconnected = request.disconnected || (asked.isOn('TSDEPS_OFFLINE') && !sourceCache.offline) || undefined;
    if (request.pinnable && !request.via && !sourceCache.pinOf(request) && !sourceCache.offline && !disconnected)
      onUnpinned();
    return sourceCache.obtain({ ...request, disconnected });
  };
}
