/**
 * A `configure` of a new build folder that would come to the same as the last one follows that one's plan, with no
 * evaluation. The launcher loads this file alone, before the rest of tsdeps.
 */
import { isWithin } from '../language/paths.js';
import { followPlan, isNewFolder, type Plan } from '../resolver/plan.js';
import { cacheDirectory } from '../support/cache-directory.js';
import { digest } from '../support/digest.js';
import { areUnchanged, type Input } from '../support/inputs.js';
import { FactCache } from '../toolchain/fact-cache.js';
import { logicalPath } from '../toolchain/options/logical-path.js';
import { type CMakeRun, runCMake } from './run-cmake.js';
import { printAgain, surroundings } from './surroundings.js';

export interface Outcome {
  plan: Plan;
  stdout: string;
  cmake: CMakeRun;
}

/** What the user typed may hold secrets, so each such argument is stored as its place in the command line. */
type StoredOutcome = Omit<Outcome, 'cmake'> & { cmake: Omit<CMakeRun, 'args'> & { args: (string | number)[] } };

interface Replay {
  surroundings: string;
  buildDir: string;
  startedAt: number;
  /** A `StoredOutcome` in JSON, with a mark for the build folder. */
  outcome: string;
  /** Another build folder came to the same, so the project does not go by that folder's name or place. */
  fitsAnyFolder: boolean;
  /** Those outside the build folder. Absent when they are not the whole story. */
  inputs?: Input[];
}

/** JSON has no raw control characters. */
const BUILD_FOLDER = '\0';
/** CMake and JSON treat such a path as they treat any other. */
const PLAIN_PATH = /^(?:\/[\w.+-]+)+$/;

/** Returns whether it has done the command. */
export async function replay(): Promise<boolean> {
  const { key, words, named } = commandLine();
  const last = replays().read(key);
  if (!last?.inputs || last.surroundings !== surroundings()) return false;
  const buildDir = named === undefined ? last.buildDir : logicalPath(named, process.cwd(), process.env);
  const fits = buildDir === last.buildDir || (last.fitsAnyFolder && PLAIN_PATH.test(buildDir));
  if (!fits || !isNewFolder(buildDir) || !areUnchanged(last.inputs)) return false;
  const { plan, stdout, cmake }: StoredOutcome = JSON.parse(last.outcome.replaceAll(BUILD_FOLDER, buildDir));
  // A whole resolve mends what is wrong, or says what it is.
  if (!(await followPlan(plan, last.startedAt, cacheDirectory(process.env)).catch(() => false))) return false;
  printAgain(stdout);
  const args = cmake.args.map((arg) => (typeof arg === 'number' ? (words[arg] ?? '') : arg));
  process.exitCode = await runCMake({ ...cmake, args }, buildDir, []);
  return true;
}

export function saveReplay(outcome: Outcome, startedAt: number, inputs: Input[] | undefined): void {
  const { buildDir } = outcome.plan;
  const { key, words } = commandLine();
  const last = replays().read(key);
  const args = outcome.cmake.args.map((arg) => (arg !== buildDir && words.includes(arg) ? words.indexOf(arg) : arg));
  const stored: StoredOutcome = { ...outcome, cmake: { ...outcome.cmake, args } };
  const text = withMarks(JSON.stringify(stored), buildDir);
  const isSame = last?.outcome === text && text.includes(BUILD_FOLDER);
  replays().write(key, {
    surroundings: surroundings(),
    buildDir,
    startedAt,
    outcome: text,
    fitsAnyFolder: isSame && (last.fitsAnyFolder || last.buildDir !== buildDir),
    inputs: inputs?.filter(([path]) => !isWithin(path, buildDir)),
  });
}

function withMarks(json: string, buildDir: string): string {
  if (!PLAIN_PATH.test(buildDir)) return json;
  return json.replace(new RegExp(`${buildDir.replace(/[.+]/g, '\\$&')}(?![\\w.+-])`, 'g'), BUILD_FOLDER);
}

/** The key is the same for commands that differ only in the folder that `-B` names. */
function commandLine(): { key: string; words: string[]; named: string | undefined } {
  const words = [...process.argv];
  const at = words.findLastIndex((word) => word.startsWith('-B'));
  const [joined, separate] = at < 0 ? [] : words.splice(at, words[at] === '-B' ? 2 : 1, '-B');
  const named = separate ?? joined?.replace(/^-B=?/, '');
  return { key: digest(JSON.stringify([process.cwd(), words])), words, named };
}

function replays(): FactCache<Replay> {
  return new FactCache(cacheDirectory(process.env), 'configures');
}
