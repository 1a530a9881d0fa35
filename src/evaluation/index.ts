// src/evaluation: runs a project in the interpreter, and turns the result into the graph and the lock.
// One `tsdeps resolve` (src/commands/resolve.ts) takes this path:
//
//   1. session.ts    `withSession` reads the options, the settings and the lock into a `Session`.
//   2. index.ts      `evaluateProject` gives the interpreter a toolchain and FetchContent. It is called through
//                    src/explain/analyze-project.ts and src/packages, which adds the packages from source.
//   3. rounds.ts     `runRounds` evaluates, does the pending downloads and checks in parallel, and starts again, until
//                    a round needs no guess. That round is the `ProjectEvaluation`.
//   4. graph.ts      `buildGraph` lists the packages and who asked for each.
//   5. pins/reach.ts `reachOf` lists the pins that were used, and the files that declare them.
//   6. publish.ts    `publish` fills the build folder, and writes the lock and the provider answers.
//
// types.ts and plugin-api.ts are the library's public types. To watch or wrap a command in each round, add to `extend`
// below, as link-watch.ts does.

import type { FallbackAnswers } from '../build-folder/fallback-answers.js';
import type { Interpreter } from '../language/index.js';
import type { LockEntry } from '../lock/index.js';
import { ContentInstaller, type RoundContent } from '../sources/index.js';
import { pinExternal } from '../sources/pin-external.js';
import type { Population } from '../sources/population.js';
import { loadProviderScript } from '../sources/provider-script.js';
import { placeOfRequest } from '../sources/request-site.js';
import type { Problem } from '../support/problem.js';
import { Toolchain } from '../toolchain/index.js';
import type { Platform } from '../toolchain/project/platform.js';
import { LinkWatch } from './link-watch.js';
import { ProviderEntry } from './provider-entry.js';
import { type Evaluation, type Observer, type Round, runRounds } from './rounds.js';
import { populateContextOf, type Session } from './session.js';
import type { Package } from './types.js';

/** The final round of a project's evaluation. */
export interface ProjectEvaluation extends Evaluation {
  content: RoundContent;
  entry: ProviderEntry;
  links?: LinkWatch;
  /** Absent when no package has a source and there is no plug-in. */
  fallback?: FallbackRound;
}

/** What packages from source and plug-ins add to a round. src/packages implements it. */
export interface FallbackRound {
  /** The population to use instead of a declared one. */
  steer(population: Population): Population;
  /** The pins of the packages' sources, and of what those fetch. */
  pins(): LockEntry[];
  /** Fills the build folder, and returns the answers for the provider. */
  place(problems: Problem[]): FallbackAnswers;
  /** Adds the packages from source to the graph. */
  describe(packages: readonly Package[]): Package[];
}

interface RoundOptions<Fallback> {
  observe?: Observer;
  fallback: (round: Round, platform?: Platform) => Fallback;
  /** Each round ends where real CMake loads the provider: in the first `project()`, after the toolchain file. */
  untilProject?: boolean;
}

/** Evaluates a project, or the source of one of its packages, with all that it finds and fetches. */
export async function evaluateProject<Fallback extends FallbackRound | undefined>(
  session: Session,
  { observe, fallback: makeFallback, untilProject = false }: RoundOptions<Fallback>,
): Promise<ProjectEvaluation & { fallback: Fallback }> {
  const { configuration, workspace, sourceCache, cacheDir } = session;
  const installer = new ContentInstaller(sourceCache);
  const toolchain = new Toolchain(configuration, cacheDir, session.toolchainMemory, session.guessesChecks);
  toolchain.endsAtProvider = untilProject;
  const extend = (round: Round) => {
    const { cm, pending } = round;
    forgetPackages(cm);
    const fallback = makeFallback(round, toolchain.platform);
    const context = populateContextOf(session, cm.host, { get: (name) => cm.get(name), env: cm.env });
    return {
      fallback,
      content: installer.install(cm, { ...context, isPrelude: untilProject }, pending, fallback?.steer),
      // A nested CMake loads the provider before its toolchain file.
      entry: new ProviderEntry(cm, untilProject && (session.nested ? 'project' : 'toolchain-file')),
      links: session.links ? new LinkWatch(cm) : undefined,
    };
  };
  const evaluation = await runRounds(configuration, workspace, toolchain, extend, observe);
  const isTrial = session.skipsExternals || session.buildsNothing || session.guessesChecks;
  if (!isTrial && !evaluation.cm.diagnostics.speculating) await pinExternals(evaluation, session);
  return evaluation;
}

async function pinExternals({ cm, content }: ProjectEvaluation, { sourceCache }: Session): Promise<void> {
  const problems = await Promise.all(content.externals.map((external) => pinExternal(external, sourceCache)));
  // A child in the copy of the project may have fetched from the copy of a local repository.
  await Promise.all(content.reports.flatMap(({ entries }) => entries.map((entry) => sourceCache.adopt(entry))));
  for (const [index, { stack }] of content.externals.entries()) {
    const problem = problems[index];
    if (problem) cm.diagnostics.problems.push({ ...problem, ...placeOfRequest(stack) });
  }
}

/** As the provider does at the start of each configure, even when the settings that led to those packages are gone. */
function forgetPackages(cm: Interpreter): void {
  if (cm.cache.value('TSDEPS_PREFIXES') === undefined) return;
  loadProviderScript('fallback-request', cm);
  cm.invoke('_tsdeps_forget_packages', []);
}
