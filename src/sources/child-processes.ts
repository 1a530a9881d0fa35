import type { Interpreter } from '../language/index.js';
import { splitList } from '../language/lists.js';
import { withVariableScope } from '../language/scoping.js';
import { formatLockfile, type LockEntry } from '../lock/index.js';
import { type Bytes, toBytes, toText } from '../support/bytes.js';
import { providerPath } from '../support/locations.js';
import { isWithin, NODE_PROGRAM } from '../support/path.js';
import type { Problem } from '../support/problem.js';
import { isBeforeProvider } from './before-provider.js';
import type { PopulateContext } from './populate-context.js';
import { loadProviderScript } from './provider-script.js';
import { problemAtCaller } from './request-site.js';
import type { RoundFetches } from './round-fetches.js';
import { type ChildReport, formatTopProject, readReports, reportsFolder, unsettledProblems } from './top-project.js';
import { isBuiltByDefault, PACKAGE_MANAGER_FILE, unpinnedIn } from './visible-downloads.js';

/** A call with none of these words is passed on at once, without running `_tsdeps_plan_process`. */
const MAY_DOWNLOAD = /make|ninja|git/i;

/**
 * Starts the script's processes as the provider does (providers/internal/processes.cmake), so that their downloads are
 * pinned. The result fills as the round goes on. `lock` has the pins that are in force.
 */
export function watchProcesses(
  cm: Interpreter,
  context: PopulateContext,
  fetches: RoundFetches,
  lock: readonly LockEntry[],
): ChildReport[] {
  const reports: ChildReport[] = [];
  const refusals = new Map<Problem, Problem>();
  const isLeftAlone = () => {
    const file = cm.calls.at(-1)?.file ?? '';
    return isWithin(file, cm.modulesDir) || PACKAGE_MANAGER_FILE.test(file);
  };
  const read = (path: Bytes) => cm.host.fs.read(path);
  const unpinned = (args: readonly Bytes[], withGit: boolean) =>
    unpinnedIn(args, cm.peek('CMAKE_CURRENT_SOURCE_DIR') ?? '/', read, context.settings, withGit);
  for (const name of ['add_custom_command', 'add_custom_target']) {
    cm.commands.observe('sources', name, (args) => {
      if (!isLeftAlone() && isBuiltByDefault(name, args))
        for (const problem of unpinned(args, true)) fetches.warn(problem);
    });
  }
  cm.commands.wrap('sources', 'execute_process', (args, next) => {
    if (isLeftAlone() || isBeforeProvider(cm)) return next(args);
    for (const problem of unpinned(args, false)) fetches.reportUnpinned(problem);
    if (!args.some((arg) => MAY_DOWNLOAD.test(arg))) return next(args);
    const planned = plan(args, cm);
    if (!planned) return next(args);
    const signal = runReporting(cm, context, lock, () => next(planned));
    for (const report of readReports(cm.host, context.buildDir)) {
      reports.push(report);
      for (const problem of report.problems) fetches.warn(problem);
    }
    keepRefusals(unsettledProblems(reports), refusals, cm);
    return signal;
  });
  return reports;
}

/**
 * Adds each new `--locked` refusal to the round's problems, and removes those that a later `git checkout <commit>` has
 * lifted. `shown` maps a refusal to its entry in those problems.
 */
function keepRefusals(standing: readonly Problem[], shown: Map<Problem, Problem>, cm: Interpreter): void {
  const { problems } = cm.diagnostics;
  for (const [refusal, placed] of shown)
    if (!standing.includes(refusal) && problems.includes(placed)) problems.splice(problems.indexOf(placed), 1);
  for (const refusal of standing.filter((one) => !shown.has(one))) {
    const placed = problemAtCaller(refusal, cm);
    shown.set(refusal, placed);
    problems.push(placed);
  }
}

/** The arguments of `execute_process`, changed so that tsdeps serves its downloads. Undefined if it has none. */
function plan(args: readonly Bytes[], cm: Interpreter): Bytes[] | undefined {
  for (const script of ['nested', 'processes']) loadProviderScript(script, cm);
  cm.project.properties.set('_tsdeps_provider_file', toBytes(providerPath()));
  cm.project.properties.set('_tsdeps_node', toBytes(NODE_PROGRAM));
  return withVariableScope(cm, () => {
    cm.invoke('_tsdeps_plan_process', args);
    if (!cm.isOn('_tsdeps_may_report')) return undefined;
    return args.flatMap((arg, index) => [...splitList(cm.get(`_tsdeps_before_${index}`)), arg]);
  });
}

/** Runs a process whose children may download. They find the lock, and leave their reports, as top-project.ts says. */
function runReporting<Result>(
  { host: { fs }, env }: Interpreter,
  { top, buildDir }: PopulateContext,
  lock: readonly LockEntry[],
  run: () => Result,
): Result {
  // `tsdeps update` has taken pins out, so the children cannot use the real lockfile.
  const lockPath = `${buildDir}/_tsdeps/pins`;
  fs.write(lockPath, toBytes(formatLockfile(lock)));
  fs.write(`${buildDir}/_tsdeps/top`, toBytes(formatTopProject({ ...top, lockPath: toText(lockPath) })));
  if (fs.stat(reportsFolder(buildDir))) fs.remove(reportsFolder(buildDir));
  env.set('_TSDEPS_REPORTS', reportsFolder(buildDir));
  try {
    return run();
  } finally {
    env.delete('_TSDEPS_REPORTS');
  }
}
