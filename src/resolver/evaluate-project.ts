import { noteUnknownInput } from '../support/inputs.js';
import type { Observer } from './evaluate.js';
import { evaluateRounds, type ProjectEvaluation } from './evaluate-rounds.js';
import { namesSources, type Run } from './run.js';

export type { ProjectEvaluation };

/** Evaluates a project with all that it finds, fetches and builds. It fills the cache, and leaves only logs behind. */
export async function evaluateProject(run: Run, observe?: Observer): Promise<ProjectEvaluation> {
  await run.supply.warmUp();
  if (!namesSources(run)) return evaluateRounds(run, { observe, fallback: () => undefined });
  // Registries and providers answer from more than the files that are noted.
  noteUnknownInput();
  const { evaluateWithSources } = await import('./fallback/evaluate-with-sources.js');
  return evaluateWithSources(run, observe);
}
