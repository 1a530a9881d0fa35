import type { ExternalAnswer } from '../build-folder/provider-answers.js';
import { readAnswers } from '../build-folder/provider-answers.js';
import { clonesOf, filesIn, sessionReach } from '../evaluation/pins/evaluated-reach.js';
import type { PinUse } from '../evaluation/pins/reach.js';
import { unappliedPatches } from '../evaluation/pins/unapplied-patches.js';
import { updateLock } from '../evaluation/pins/update-lock.js';
import { type Answers, amendAnswers, placeExternals } from '../evaluation/publish.js';
import type { Session } from '../evaluation/session.js';
import type { LockEntry } from '../lock/index.js';
import type { External } from '../sources/external-project.js';
import { type ChildReport, OWN_PROCESS } from '../sources/top-project.js';
import { type Text, toBytes } from '../support/bytes.js';
import { isWithin } from '../support/path.js';
import { type Problem, ProblemError } from '../support/problem.js';
import { reportToTop } from './child-session.js';
import type { Observations } from './observations.js';
import type { Prelude } from './prelude.js';
import { processProblems } from './process-problems.js';

/** The provider answers that a session began with, together with its own. */
export interface SessionAnswers {
  answers: Answers;
  /** No earlier answers were valid. */
  isNew: boolean;
  /** The signatures of the session's own answers. */
  fresh: Set<string>;
  /** The external projects that it was asked about. Their answers are made at the end. */
  externals: External[];
}

type Pinned = { signature: string; entry?: LockEntry };

interface Ending {
  prelude: Prelude;
  isLed: boolean;
  isLocked: boolean;
}

/** Writes the lock from what CMake asked for, and the provider answers, so that the next configure need not ask. */
export async function concludeSession(
  session: Session,
  answered: SessionAnswers,
  observed: Observations,
  ending: Ending,
): Promise<Problem[]> {
  const problems = await record(session, answered, observed, ending);
  const entries = sessionEntries(answered);
  const used = [...observed.uses, ...observed.externals.values()].map(({ signature }) => signature);
  const filled = answered.answers.contents.filter(
    ({ signature }) =>
      used.includes(signature) || ending.prelude.answers.some((early) => early.signature === signature),
  );
  problems.push(
    ...unappliedPatches(session, {
      entries: used.flatMap((signature) => entries.get(signature) ?? []),
      contents: new Map([...ending.prelude.evaluation.content.contents, ...observed.contents]),
      patched: filled.flatMap(({ name, tree }) => (tree ? name : [])),
    }),
  );
  return [...problems, ...(await processProblems(session, observed, ending.isLocked))];
}

async function record(
  session: Session,
  answered: SessionAnswers,
  observed: Observations,
  { prelude, isLed, isLocked }: Ending,
): Promise<Problem[]> {
  const { externals } = answered;
  const { reports } = observed;
  if (!answered.isNew && answered.fresh.size + externals.length + reports.length === 0) return [];
  // Meanwhile the provider may have had another process resolve the packages.
  const earlier = readAnswers(session.configuration.buildDir);
  const entries = new Map([...(earlier ? entriesOf(earlier) : []), ...sessionEntries(answered)]);
  const requests = [...observed.uses, ...observed.externals.values()];
  const asked = requests.flatMap(({ signature, name = '', stack }) => {
    const entry = entries.get(signature);
    return entry ? { entry, stacks: (observed.contents.get(name)?.stacks ?? [stack]).map(filesIn) } : [];
  });
  const uses = [...prelude.uses, ...asked, ...clonesOf(externals)];
  const contents = [...prelude.evaluation.content.contents, ...observed.contents];
  const { nested } = session;
  const report = nested && nestedReport(session, nested.inside, uses, observed);
  const problems = nested && report ? await reportToTop(nested.top, report) : [];
  try {
    amendAnswers({ ...session, earlier }, (kept) => {
      if (!nested && !isLocked && (isLed || uses.length + reports.length > 0))
        updateLock(session, sessionReach(session, { uses }, observed.filesRead, contents, reports));
      const placed = placeExternals(session, externals, isLocked ? [] : report?.entries);
      return merged(kept, answered, new Set(requests.map(({ signature }) => signature)), placed);
    });
    return problems;
  } catch (error) {
    // Plain CMake configures a project that it cannot write to.
    if (error instanceof ProblemError && error.problem.code === 'lockfile-unwritable')
      return [{ ...error.problem, severity: 'warning' }];
    throw error;
  }
}

/** What a nested CMake tells its top project. */
function nestedReport({ configuration }: Session, inside: Text, uses: PinUse[], observed: Observations): ChildReport {
  const name = inside.split('/').at(-1) ?? '';
  const own = [...observed.filesRead].filter((path) => !isWithin(path, toBytes(configuration.cmake.root)));
  return {
    entries: [...uses.map(({ entry }) => entry), ...observed.reports.flatMap(({ entries }) => entries)].map(
      (entry) => ({ ...entry, inside: entry.inside ?? inside }),
    ),
    filesRead: [...own, ...observed.reports.flatMap(({ filesRead }) => filesRead)],
    owner: name === OWN_PROCESS ? undefined : [name, toBytes(configuration.sourceDir)],
    problems: [],
  };
}

/** The lock entry of each answer, by its signature. */
export function sessionEntries({ answers, externals }: SessionAnswers): Map<string, LockEntry> {
  return entriesOf({ ...answers, externals: [...(answers.externals ?? []), ...externals] });
}

function entriesOf({
  contents,
  downloads,
  externals = [],
}: Record<'contents' | 'downloads', Pinned[]> & { externals?: Pinned[] }) {
  const all = [...contents, ...downloads, ...externals];
  return new Map(all.flatMap(({ signature, entry }) => (entry ? [[signature, entry] as const] : [])));
}

/** An old answer that this configure did not use may be for a pin that was just replaced, so it is not reused. */
function merged(
  kept: Answers,
  { answers, fresh }: SessionAnswers,
  used: ReadonlySet<string>,
  externals: ExternalAnswer[],
): Answers {
  const contents = answers.contents.filter(({ signature }) => fresh.has(signature));
  const places = new Set(contents.map(({ file, sourceDir }) => file ?? sourceDir));
  const others = kept.contents.filter(({ file, sourceDir }) => !places.has(file ?? sourceDir));
  const isKept = ({ signature }: { signature: string }) => used.has(signature) && !fresh.has(signature);
  const own = answers.fallbacks;
  const diversions = [
    ...(kept.fallbacks?.diversions.filter(({ signature }) => !fresh.has(signature)) ?? []),
    ...(own?.diversions.filter(({ signature }) => fresh.has(signature)) ?? []),
  ];
  const fallbacks = kept.fallbacks ?? own;
  return {
    contents: [
      ...others.map((other) => (isKept(other) || other.earlyDetails ? other : { ...other, action: 'wait' as const })),
      ...contents,
    ],
    downloads: [...kept.downloads.filter(isKept), ...answers.downloads.filter(({ signature }) => fresh.has(signature))],
    externals: [...(kept.externals ?? []).filter(isKept), ...externals],
    fallbacks: fallbacks && { ...fallbacks, diversions },
  };
}
