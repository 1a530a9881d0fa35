import { buildGraph, type DependencyGraph } from '../evaluation/graph.js';
import { concernsTsdeps } from '../evaluation/other-managers.js';
import { evaluatedReach } from '../evaluation/pins/evaluated-reach.js';
import { missingOffline } from '../evaluation/pins/missing-offline.js';
import type { Reach } from '../evaluation/pins/reach.js';
import { unappliedPatches } from '../evaluation/pins/unapplied-patches.js';
import { viewOf } from '../evaluation/project-view.js';
import { presentProblems, relayMessages } from '../evaluation/results.js';
import type { Evaluation, Observer } from '../evaluation/rounds.js';
import type { Session } from '../evaluation/session.js';
import type { Package, ResolveOptions, ResolveResult } from '../evaluation/types.js';
import { usedSources } from '../evaluation/used-sources.js';
import type { PackageRequest } from '../find/package-request.js';
import { evaluateWithPackages, type ProjectEvaluation } from '../packages/index.js';
import type { Populated } from '../sources/fetch-content.js';
import { toBytes, toText } from '../support/bytes.js';
import { hasError, type Problem } from '../support/problem.js';
import { parseCMakeOptions } from '../toolchain/options/parse-cmake-options.js';
import { type Reevaluate, Trials } from './diagnose/trials.js';
import { withDiagnoses } from './diagnose/with-diagnoses.js';
import { withWrappedTwice } from './diagnose/wrapped-twice.js';
import { withModuleShortfalls } from './remedy/module-shortfall.js';
import { silentMistakes } from './warnings/silent-mistakes.js';

/** The result of evaluating a project in one configuration. Only the cache has been written so far. */
export interface Analysis {
  evaluation: ProjectEvaluation;
  /** Those of `find_package`, and those for pkg-config modules. */
  requests: PackageRequest[];
  graph: DependencyGraph;
  /** Later steps append to it. */
  problems: Problem[];
  /** Absent after an error. */
  reach?: Reach;
  result(): ResolveResult;
}

/** Evaluates a project, and adds diagnoses and warnings to its problems. */
export async function analyzeProject(session: Session, options: ResolveOptions, observe?: Observer): Promise<Analysis> {
  const evaluation = await evaluateWithPackages(session.followsFailure ? withShallowCalls(session) : session, observe);
  const { cm, finder, content } = evaluation;
  relayMessages(cm, options);
  const requests = finder.withModules();
  const diagnosed = await withDiagnoses(
    cm.diagnostics.problems
      .filter(concernsTsdeps)
      .map((problem) => withWrappedTwice(session.followsFailure ? missingAsError(problem) : problem, viewOf(cm))),
    requests,
    trialsOf(session, evaluation),
  );
  const raised = withModuleShortfalls(diagnosed, requests, cm);
  const problems = [...session.warnings, ...raised, ...silentMistakes(finder.requests, content, viewOf(cm))];
  if (options.offline) problems.push(...missingOffline(session, problems));
  const externals = content.externals.flatMap(({ name, stack, step }) =>
    step ? { name: toBytes(name), stack, sourceDir: step.sourceDir } : [],
  );
  const supplied = evaluation.fallback?.describe([]);
  const graph = buildGraph(viewOf(cm), requests, content.contents, externals, supplied);
  const packages = evaluation.fallback?.describe(graph.packages) ?? graph.packages;
  const reach = hasError(problems) ? undefined : evaluatedReach(session, evaluation, packages);
  if (reach && !cm.diagnostics.incomplete) {
    const patched = content.populated.filter(({ plan }) => plan.kind === 'fetch' && plan.request.patch?.saved);
    const usage = {
      entries: reach.entries,
      contents: content.contents,
      patched: patched.map(({ name }) => toText(name)),
    };
    problems.push(...unappliedPatches(session, usage));
  }
  if (reach) options.onSources?.(usedSources(reach.entries));
  return {
    evaluation,
    requests,
    graph: { ...graph, packages },
    problems,
    reach,
    result: () => ({
      complete: !hasError(problems) && !cm.diagnostics.incomplete,
      packages: hasError(problems) ? withoutFailedFetches(packages, content.populated) : packages,
      problems: presentProblems(problems, session.configuration.sourceDir),
    }),
  };
}

/** Deeper calls would restart tsdeps with a larger stack (src/support/deep-stack.ts), and so run CMake again. */
function withShallowCalls(session: Session): Session {
  const { configuration } = session;
  const limit = parseCMakeOptions(['-DCMAKE_MAXIMUM_RECURSION_DEPTH=190']).cacheEdits;
  return { ...session, configuration: { ...configuration, cacheEdits: [...configuration.cacheEdits, ...limit] } };
}

function missingAsError(problem: Problem): Problem {
  return problem.code === 'package-missing' ? { ...problem, severity: 'error' } : problem;
}

/** The evaluation continues after a failed fetch, so such a package looks fetched. This marks it missing. */
function withoutFailedFetches(packages: readonly Package[], populated: readonly Populated[]): Package[] {
  const failed = populated.filter(
    ({ plan, fetched }) => plan.kind === 'fetch' && !plan.request.disconnected && !fetched,
  );
  const names = new Set(failed.map(({ name }) => toText(name).toLowerCase()));
  return packages.map((entry) =>
    entry.status === 'fetched' && names.has(entry.name.toLowerCase())
      ? { ...entry, status: 'missing', sourceDir: undefined }
      : entry,
  );
}

/** Allows no trials after a failed package build, because each trial would repeat the build. */
export function trialsOf(session: Session, { cm }: Evaluation): Trials {
  const reevaluate: Reevaluate = (configuration, observe) =>
    evaluateWithPackages({ ...session, configuration, buildsNothing: true }, observe);
  const hasFailedBuild = cm.diagnostics.problems.some(({ code }) => code === 'build-failed');
  return new Trials(session.configuration, reevaluate, hasFailedBuild ? 0 : undefined);
}
