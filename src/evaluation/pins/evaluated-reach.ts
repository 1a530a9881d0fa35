import type { Call } from '../../language/syntax/tree.js';
import { type LockEntry, readLockfile } from '../../lock/index.js';
import type { External } from '../../sources/external-project.js';
import type { Content } from '../../sources/fetch-content.js';
import type { ChildReport } from '../../sources/top-project.js';
import type { Bytes } from '../../support/bytes.js';
import { lowerCase, toBytes, toText } from '../../support/bytes.js';
import { isWithin } from '../../support/path.js';
import type { ProjectEvaluation } from '../index.js';
import type { Session } from '../session.js';
import type { Package } from '../types.js';
import { isPackage } from './is-package.js';
import type { Requests } from './reach.js';
import { type PinUse, type Reach, reachOf, withReports } from './reach.js';

/** The `Reach` of the interpreter's evaluation. `packages` are those of its graph. */
export function evaluatedReach(session: Session, evaluation: ProjectEvaluation, packages: readonly Package[]): Reach {
  const { cm, content, fallback } = evaluation;
  const own = { settings: session.settings, sourceDir: session.configuration.sourceDir };
  const served = (fallback?.pins() ?? []).map((entry) => ({ entry, stacks: [], isPackage: isPackage(entry, own) }));
  const uses = [...usesOf(evaluation), ...served].map((use) => ({
    ...use,
    askers: packages
      .filter(({ dependencies }) => dependencies.some((name) => name.toLowerCase() === use.entry.name.toLowerCase()))
      .map(({ name, status }) => (status === 'fetched' ? name.toLowerCase() : name)),
  }));
  const requests = { uses, readFile: (path: Bytes) => cm.host.fs.read(path), parseCache: cm.parseCache };
  return sessionReach(session, requests, cm.loadedFiles, content.contents, content.reports);
}

/** The `Reach` of a configuration, whether the interpreter or real CMake has loaded these files. */
export function sessionReach(
  { configuration: { sourceDir, buildDir, cmake }, lockPath, settings }: Session,
  requests: Pick<Requests, 'uses' | 'readFile' | 'parseCache'>,
  loadedFiles: Iterable<Bytes>,
  contents: Iterable<[Bytes, Content]>,
  reports: readonly ChildReport[],
): Reach {
  const filesRead = [...loadedFiles].filter((path) => !isWithin(path, toBytes(cmake.root)));
  const folders = new Map(
    [...contents].flatMap(([name, one]) => (one.sourceDir ? [[toText(name), one.sourceDir]] : [])),
  );
  const places = { projectDir: toBytes(sourceDir), buildDir: toBytes(buildDir), folders };
  const reach = reachOf(withReports({ ...requests, ...places, filesRead }, reports), readLockfile(lockPath) ?? []);
  return { ...reach, project: { settings, sourceDir } };
}

export function usesOf({ content: { contents, populated, downloads, externals } }: ProjectEvaluation): PinUse[] {
  return [
    ...clonesOf(externals),
    ...populated.flatMap(({ name, plan, fetched }) =>
      plan.kind === 'fetch' && plan.request.pinnable && fetched
        ? [{ entry: fetched.entry, stacks: contents.get(lowerCase(name))?.stacks.map(filesIn) ?? [] }]
        : [],
    ),
    ...externals.flatMap(({ entry, stack }) => (entry ? [{ entry, stacks: [filesIn(stack)] }] : [])),
    ...downloads.flatMap(({ request, fetched, stack }) =>
      request.pinnable ? [{ entry: fetched.entry, stacks: [filesIn(stack)] }] : [],
    ),
  ];
}

/** The pins of a script's nested CMakes and git commands. */
export function processPinsOf({ content }: ProjectEvaluation): LockEntry[] {
  return content.reports.flatMap(({ entries }) => entries);
}

/** All the pins of a package's source. */
export function pinsOf(evaluation: ProjectEvaluation): LockEntry[] {
  return [...usesOf(evaluation).map(({ entry }) => entry), ...processPinsOf(evaluation)];
}

export function filesIn(stack: readonly Call[]): Bytes[] {
  return stack.map(({ file }) => file);
}

/** What the download commands of external projects clone. */
export function clonesOf(externals: readonly External[]): PinUse[] {
  return externals.flatMap(({ clones }) => clones?.entries ?? []).map((entry) => ({ entry, stacks: [] }));
}
