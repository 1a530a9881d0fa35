import type { Populated } from '../content/fetch-content.js';
import { toText } from '../language/bytes.js';
import { hasError, type Problem } from '../support/problem.js';
import { trialsOf } from './diagnose/trials-of.js';
import { withDiagnoses } from './diagnose/with-diagnoses.js';
import type { Observer } from './evaluate.js';
import { evaluateProject, type ProjectEvaluation } from './evaluate-project.js';
import { buildGraph, type DependencyGraph } from './graph.js';
import { evaluatedReach } from './pins/evaluated-reach.js';
import { missingOffline } from './pins/missing-offline.js';
import type { Reach } from './pins/reach.js';
import { presentProblems } from './present-problems.js';
import { viewOf } from './project-view.js';
import { relayMessages } from './relay-messages.js';
import type { Run } from './run.js';
import type { Package, ResolveOptions, ResolveResult } from './types.js';
import { silentMistakes } from './warnings/silent-mistakes.js';

/** What a project comes to in one configuration, before anything but the cache is written. */
export interface Examination {
  evaluation: ProjectEvaluation;
  graph: DependencyGraph;
  /** Later steps add theirs. */
  problems: Problem[];
  /** Absent after an error. */
  reach?: Reach;
  result(): ResolveResult;
}

export async function examine(run: Run, options: ResolveOptions, observe?: Observer): Promise<Examination> {
  const evaluation = await evaluateProject(run, observe);
  const { cm, finder, content } = evaluation;
  relayMessages(cm, options);
  const raised = await withDiagnoses(
    cm.diagnostics.problems.map(run.followsFailure ? asCertain : (same) => same),
    finder.requests,
    trialsOf(run, evaluation),
  );
  const problems = [...run.warnings, ...raised, ...silentMistakes(finder.requests, content, viewOf(cm))];
  if (options.offline) problems.push(...missingOffline(run, problems));
  const graph = buildGraph(viewOf(cm), finder.requests, content.contents);
  const packages = evaluation.fallback?.describe(graph.packages) ?? graph.packages;
  return {
    evaluation,
    graph: { ...graph, packages },
    problems,
    reach: hasError(problems) ? undefined : evaluatedReach(run, evaluation, packages),
    result: () => ({
      complete: !hasError(problems) && !cm.diagnostics.incomplete,
      packages: hasError(problems) ? withoutUndelivered(packages, content.populated) : packages,
      problems: presentProblems(problems, run.configuration.sourceDir),
    }),
  };
}

function asCertain(problem: Problem): Problem {
  return problem.code === 'package-missing' ? { ...problem, severity: 'error' } : problem;
}

/** The evaluation goes on past a source that it could not get, and so has given it a folder. */
function withoutUndelivered(packages: readonly Package[], populated: readonly Populated[]): Package[] {
  const failed = populated.filter(
    ({ plan, delivery }) => plan.kind === 'fetch' && !plan.order.disconnected && !delivery,
  );
  const names = new Set(failed.map(({ name }) => toText(name).toLowerCase()));
  return packages.map((entry) =>
    entry.status === 'fetched' && names.has(entry.name.toLowerCase())
      ? { ...entry, status: 'missing', sourceDir: undefined }
      : entry,
  );
}
