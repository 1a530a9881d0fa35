import { populateNow } from '../build-folder/index.js';
import { placeEarlyDownload } from '../build-folder/place-download.js';
import type { ContentAnswer } from '../build-folder/provider-answers.js';
import { canServe, earlyProblems, populatedEarly } from '../evaluation/early-problems.js';
import { buildGraph } from '../evaluation/graph.js';
import { evaluateProject, type ProjectEvaluation } from '../evaluation/index.js';
import { concernsTsdeps } from '../evaluation/other-managers.js';
import { usesOf } from '../evaluation/pins/evaluated-reach.js';
import type { PinUse } from '../evaluation/pins/reach.js';
import { viewOf } from '../evaluation/project-view.js';
import type { Session } from '../evaluation/session.js';
import type { Package } from '../evaluation/types.js';
import type { Populated } from '../sources/fetch-content.js';
import type { Bytes } from '../support/bytes.js';
import { toBytes } from '../support/bytes.js';
import { isWithin } from '../support/path.js';
import { hasError, type Problem } from '../support/problem.js';

/** What a project does before its first `project()`, where no provider is loaded yet. */
export interface Prelude {
  evaluation: ProjectEvaluation;
  /** The files that it read, apart from CMake's own modules. */
  files: Bytes[];
  uses: PinUse[];
  /** The content that has been put in place for CMake, which must be pointed at it. */
  served: Populated[];
  answers: ContentAnswer[];
  packages: Package[];
  problems: Problem[];
}

/**
 * Reads the project up to its first `project()`, and the toolchain file, without their processes. With `isBeforeCMake`,
 * what the project fetches there is put in place. Only errors about pins are reported; CMake will run into the others itself.
 */
export async function readPrelude(session: Session, isBeforeCMake: boolean): Promise<Prelude> {
  const evaluation = await evaluateProject(session, { fallback: () => undefined, untilProject: true });
  const { cm, content } = evaluation;
  const problems = [
    ...cm.diagnostics.problems.filter(({ code }) => /^(?:lockfile-|hash-mismatch|offline-miss|not-pinned)/.test(code)),
    ...earlyProblems(content, session, !isBeforeCMake),
  ].filter(concernsTsdeps);
  const served: Populated[] = [];
  const answers: ContentAnswer[] = [];
  for (const populated of content.populated) {
    const { plan, fetched } = populated;
    if (plan.kind !== 'fetch' || !fetched) continue;
    if (isBeforeCMake && canServe(populated)) {
      answers.push(await populateNow({ ...populated, plan, fetched }, session, problems));
      served.push(populated);
    } else if (isBeforeCMake || !evaluation.entry.isServed(populated))
      problems.push(populatedEarly(populated, session));
  }
  if (isBeforeCMake && !hasError(problems))
    for (const download of content.downloads) placeEarlyDownload(download, session);
  const loaded = evaluation.entry.filesBeforeProject ?? [...cm.loadedFiles];
  const files = loaded.filter((path) => !isWithin(path, toBytes(session.configuration.cmake.root)));
  const { packages } = buildGraph(viewOf(cm), [], content.contents);
  return { evaluation, files, uses: usesOf(evaluation), served, answers, packages, problems };
}

/** For when real CMake saw another declaration than the interpreter did, and so has to fetch the content itself. */
export function withoutServing(prelude: Prelude, session: Session): Prelude {
  const unserved = prelude.served.map((one) => populatedEarly({ ...one, placeAhead: false }, session));
  const problems = [...prelude.problems, ...unserved];
  return { ...prelude, uses: [], served: [], answers: [], problems };
}
