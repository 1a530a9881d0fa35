import { type Evaluation, type Observer, runRounds } from '../evaluation/rounds.js';
import type { FindOptions } from '../evaluation/types.js';
import { Trials } from '../explain/diagnose/trials.js';
import { Workspace } from '../host/index.js';
import { variablesOf } from '../language/scoping.js';
import type { Bytes, Text } from '../support/bytes.js';
import { toBytes } from '../support/bytes.js';
import { environmentOf } from '../support/environment.js';
import { cacheDirectory } from '../support/locations.js';
import { discard } from '../support/owned-files.js';
import { currentFolder, join, resolve } from '../support/path.js';
import { newTemporaryFolder } from '../support/reaper.js';
import { type Configuration, loadConfiguration } from '../toolchain/configuration.js';
import { Toolchain, ToolchainMemory } from '../toolchain/index.js';
import { parseCMakeOptions } from '../toolchain/options/parse-cmake-options.js';

/** One `find_package`, run from a `CMakeLists.txt` that exists only in the evaluation. */
export interface StandaloneSearch extends Evaluation {
  configuration: Configuration;
  /** The variables just before the search. Absent if it was never reached. */
  before?: Map<Bytes, Bytes>;
  newTrials(): Trials;
}

interface SetUp {
  args: Text[];
  workspace: Workspace;
  cacheDir: string;
  /** Shared with the trials, so that each does not detect the compilers again. */
  memory: ToolchainMemory;
}

/** Most packages are found correctly only with a compiler, and some need both. A machine may have fewer. */
const LANGUAGE_CHOICES = ['C CXX', 'C', 'NONE'];

/** Runs a search for `work`, and afterwards removes its scratch files. */
export async function withSearch<Result>(
  name: string,
  options: FindOptions,
  observe: Observer | undefined,
  work: (search: StandaloneSearch) => Promise<Result>,
): Promise<Result> {
  const { cwd = currentFolder(), cmakeArgs = [], args = [] } = options;
  const env = environmentOf(options.env);
  const cacheDir = resolve(cwd, options.cacheDir ?? cacheDirectory(env));
  const scratch = newTemporaryFolder();
  let workspace: Workspace | undefined;
  try {
    // A build folder's cache affects the search only if `-B` or a preset names that folder.
    const buildDir = parseCMakeOptions(cmakeArgs).preset === undefined ? scratch : undefined;
    const configuration = loadConfiguration({
      ...options,
      cmakeArgs,
      cwd,
      env,
      cacheDir,
      buildDir,
      withoutProject: true,
    });
    workspace = new Workspace({
      buildDir: toBytes(configuration.buildDir),
      scratchDir: toBytes(join(scratch, 'scratch')),
    });
    const setUp = { args: withRequired([name, ...args]), workspace, cacheDir, memory: new ToolchainMemory() };
    return await work(await searchWithBestLanguages(setUp, configuration, observe));
  } finally {
    workspace?.dispose();
    discard(scratch);
  }
}

async function searchWithBestLanguages(
  setUp: SetUp,
  configuration: Configuration,
  observe?: Observer,
): Promise<StandaloneSearch> {
  const [first = '', ...fewer] = LANGUAGE_CHOICES;
  const full = await searchWith(first, setUp, configuration, observe);
  for (const languages of full.before ? [] : fewer) {
    const search = await searchWith(languages, setUp, configuration, observe);
    if (search.before) return search;
  }
  return full;
}

async function searchWith(
  languages: string,
  setUp: SetUp,
  configuration: Configuration,
  observe?: Observer,
): Promise<StandaloneSearch> {
  let before: StandaloneSearch['before'];
  const extend = ({ cm }: Evaluation) => {
    const list = `cmake_minimum_required(VERSION ${cm.version.split('-')[0]})\nproject(find ${languages})\n_tsdeps_search()\n`;
    cm.host.fs.write(`${cm.directory.sourceDir}/CMakeLists.txt`, list);
    cm.commands.addBuiltIn({
      _tsdeps_search: () => {
        before = variablesOf(cm);
        cm.invoke('find_package', setUp.args.map(toBytes));
      },
    });
    return {};
  };
  const toolchain = new Toolchain(configuration, setUp.cacheDir, setUp.memory);
  const evaluation = await runRounds(configuration, setUp.workspace, toolchain, extend, observe);
  const newTrials = () =>
    new Trials(configuration, (changed, observer) => searchWith(languages, setUp, changed, observer));
  return { ...evaluation, configuration, before, newTrials };
}

/** `REQUIRED` makes a Find module say what it lacks. It goes last, where it ends any list before it. */
function withRequired(args: string[]): string[] {
  return args.includes('REQUIRED') || args.includes('OPTIONAL') ? args : [...args, 'REQUIRED'];
}
