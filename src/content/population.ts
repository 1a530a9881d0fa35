import { toText } from '../language/bytes.js';
import { splitListKeepingEmpty } from '../language/lists.js';
import { isAbsolute } from '../language/paths.js';
import { isOff, isOn } from '../language/truth.js';
import type { Timestamps } from '../store/copy-tree.js';
import { hashOfBytes } from '../support/hash-of-bytes.js';
import { ProblemError } from '../support/problem.js';
import { needsCurl } from './address.js';
import type { Order } from './order.js';
import { readPatch } from './read-patch.js';
import { readSource } from './read-source.js';
import type { Setting } from './setting.js';
import { StepOptions } from './step-options.js';

/** One call of the function in which every form of FetchContent's population ends. Its strings are bytes. */
export interface Population {
  /** In lower case. */
  name: string;
  /** The hash of the folder and the arguments. The provider computes the same, and so finds the hand-off's answer. */
  signature: string;
  sourceDir: string;
  binaryDir: string;
  subbuildDir: string;
  plan: Plan;
}

export type Plan =
  /** `inputs` are the files on this machine that the result depends on, in ordinary text. */
  | { kind: 'fetch'; order: Order; timestamps: Timestamps; inputs: string[] }
  /** The source folder is used as it is. */
  | { kind: 'local' }
  /** The same, but only because the build is fully disconnected. */
  | { kind: 'disconnected' }
  /** Only CMake can do what the keyword asks. */
  | { kind: 'cmake'; keyword: string };

export interface PopulationMode {
  /** CMP0168: without a sub-build. */
  direct: boolean;
  disconnected: boolean;
}

/** `args` are the function's: the name, and then the options. */
export function readPopulation(args: readonly string[], mode: PopulationMode, setting: Setting): Population {
  const [name = '', ...rest] = args;
  const given = new StepOptions(rest);
  const folder = (keyword: string) => {
    const path = given.one(keyword) ?? '';
    return isAbsolute(path) ? path : `${setting.get('CMAKE_CURRENT_BINARY_DIR')}/${path}`;
  };
  const folders = {
    sourceDir: folder('SOURCE_DIR'),
    binaryDir: folder('BINARY_DIR'),
    subbuildDir: folder('SUBBUILD_DIR'),
  };
  const isDirect = mode.direct || isOn(given.one('__DIRECT_POPULATION'));
  const options = isDirect ? given : new StepOptions(rest.flatMap(asSubbuildReadsIt));
  const population = {
    name,
    signature: signatureOf(args, setting),
    ...folders,
    plan: planOf(toText(name), options, folders, setting),
  };
  if (mode.disconnected) return { ...population, plan: disconnect(population, setting) };
  if (population.plan.kind === 'local' && !isFilled(population, setting)) {
    throw new ProblemError({
      code: 'bad-declaration',
      message: toText(`${name} is declared with no source, and ${folders.sourceDir} is empty or missing.`),
      hint: 'Give it a GIT_REPOSITORY or a URL.',
    });
  }
  return population;
}

/** Whether the source folder has anything in it. */
export function isFilled({ sourceDir }: Population, { host }: Setting): boolean {
  return Boolean(host.fs.list(sourceDir)?.length);
}

/** A packager's own sources stay as they are. Only what is missing, or came from tsdeps, is taken from the cache. */
function disconnect(population: Population, setting: Setting): Plan {
  const { plan, sourceDir } = population;
  const isForeign = isFilled(population, setting) && !setting.placedBefore.has(sourceDir);
  return plan.kind !== 'fetch' || isForeign
    ? { kind: 'disconnected' }
    : { ...plan, order: { ...plan.order, disconnected: true } };
}

export function signatureOf(args: readonly string[], setting: Setting): string {
  return hashOfBytes([setting.get('CMAKE_CURRENT_BINARY_DIR'), ...args].join(';'));
}

/** A sub-build gets each option pasted into a CMakeLists.txt, so escapes are decoded once more. */
function asSubbuildReadsIt(arg: string): string[] {
  const decoded = arg.replace(/\\([^;])/gs, (_, char: string) => ({ t: '\t', n: '\n', r: '\r' })[char] ?? char);
  return decoded === '' ? [''] : splitListKeepingEmpty(decoded);
}

function planOf(
  name: string,
  options: StepOptions,
  folders: Pick<Population, 'sourceDir' | 'binaryDir'>,
  setting: Setting,
): Plan {
  const custom = ['DOWNLOAD_COMMAND', 'CVS_REPOSITORY', 'UPDATE_COMMAND'].find(
    (keyword) => options.commands(keyword).length > 0,
  );
  if (custom) return { kind: 'cmake', keyword: custom };
  const declared = options.has('DOWNLOAD_COMMAND') ? undefined : readSource(options, folders.sourceDir, setting);
  const patch = readPatch(options, folders, setting);
  if (!declared) return patch ? { kind: 'cmake', keyword: 'PATCH_COMMAND' } : { kind: 'local' };
  if (needsCurl(declared.source)) return { kind: 'cmake', keyword: 'URL that is not HTTP' };
  const { localFile, ...wanted } = declared;
  return {
    kind: 'fetch',
    order: { name, ...wanted, patch },
    timestamps:
      'urls' in wanted.source && !isOff(options.one('DOWNLOAD_EXTRACT_TIMESTAMP') ?? 'ON') ? 'archive' : 'now',
    inputs: [
      ...(patch?.files.filter(({ generated }) => !generated).map(({ path }) => path) ?? []),
      ...(localFile === undefined ? [] : [toText(localFile)]),
    ],
  };
}
