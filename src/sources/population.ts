import { downloadName } from '../fetch/download-name.js';
import { splitListKeepingEmpty } from '../language/lists.js';
import { absolutePath, isAbsolute } from '../language/paths.js';
import { isOff, isOn } from '../language/truth.js';
import { savedPatchesOf } from '../settings/saved-patches.js';
import { isExempt } from '../settings/unpinned.js';
import type { Timestamps } from '../store/copy-tree.js';
import type { Bytes, Text } from '../support/bytes.js';
import { hashOfBytes, toBytes, toText } from '../support/bytes.js';
import { fromSystem, isWithin, WINDOWS } from '../support/path.js';
import { ProblemError } from '../support/problem.js';
import { needsCurl } from './address.js';
import type { CopyPatch, FetchedSource, FetchRequest } from './fetch-request.js';
import { patchCommandsOf, readPatch } from './patches/read-patch.js';
import { keyWithSaved, readSavedPatches } from './patches/saved-patch.js';
import type { PopulateContext } from './populate-context.js';
import { readSource } from './read-source.js';
import { StepOptions } from './step-options.js';
import { type Folders, type WorkPlaces, workPlacesOf } from './work-places.js';

/** One FetchContent population: a name, its folders, and how the source folder is to be filled. */
export interface Population extends Folders {
  /** In lower case. */
  name: Bytes;
  /** The hash of the current binary folder and the arguments. The provider looks its answer up by the same hash. */
  signature: string;
  /** CMP0168: CMake would populate without a sub-build. */
  isDirect: boolean;
  plan: PopulationPlan;
}

/** A population whose source has been fetched. */
export interface FetchedPopulation extends Population {
  plan: FetchPlan;
  fetched: FetchedSource;
  /** Its source folder may be a link into the cache. */
  mayLink?: boolean;
}

export type PopulationPlan =
  | FetchPlan
  /** The source folder is used as it is. */
  | { kind: 'local' }
  /** The same, but only because of `FETCHCONTENT_FULLY_DISCONNECTED`. */
  | { kind: 'disconnected' }
  /** Only CMake supports this keyword, so it populates the content itself. */
  | { kind: 'cmake'; keyword: string }
  /** The settings exempt it from pinning, so CMake populates it too. The interpreter reads the source of `preview`. */
  | { kind: 'cmake'; keyword?: undefined; preview?: FetchRequest };

export interface FetchPlan extends Omit<WorkPlaces, 'placeholders'> {
  kind: 'fetch';
  request: FetchRequest;
  timestamps: Timestamps;
  /** The local files that the result depends on. */
  inputs: Text[];
  /** The one of them that is the archive. */
  localFile?: Text;
  /** As CMake writes them in its stamps. */
  declaredUrls: Bytes;
  /** For `DOWNLOAD_NO_EXTRACT`: the one file that is added to the source folder. */
  file?: Bytes;
  copyPatch?: CopyPatch;
  /** An update keeps the user's commits on the declared branch. */
  rebases: boolean;
}

export interface PopulationMode {
  /** CMP0168: without a sub-build. */
  direct: boolean;
  disconnected: boolean;
}

/** `args` are those of FetchContent's internal function: the name, and then the options. */
export function readPopulation(args: readonly Bytes[], mode: PopulationMode, context: PopulateContext): Population {
  const [name = '', ...rest] = args;
  const given = new StepOptions(rest);
  const folder = (keyword: string) => {
    const path = fromSystem(given.one(keyword) ?? '');
    return isAbsolute(path) ? path : `${context.get('CMAKE_CURRENT_BINARY_DIR')}/${path}`;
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
    signature: signatureOf(args, context),
    ...folders,
    isDirect,
    plan: planOf(name, options, { ...folders, isDirect }, context),
  };
  if (isExempt(context.settings, { name: toText(name), addresses: options.addresses() })) {
    refuseToEmptyProject(population, context);
    population.plan = exempted(population.plan);
  }
  population.plan = withSaved(population.plan, context);
  if (mode.disconnected) return { ...population, plan: disconnect(population, context) };
  if (population.plan.kind === 'local' && !isFilled(population, context)) {
    throw new ProblemError({
      code: 'bad-declaration',
      message: toText(`${name} is declared with no source, and ${folders.sourceDir} is empty or missing.`),
      hint: 'Give it a GIT_REPOSITORY or a URL.',
    });
  }
  refuseToEmptyProject(population, context);
  return population;
}

/** Adds the patches that tsdeps.json has for it. */
function withSaved(plan: PopulationPlan, { settings, top }: PopulateContext): PopulationPlan {
  if (plan.kind !== 'fetch' || plan.file !== undefined) return plan;
  const { request, copyPatch, inputs } = plan;
  const { paths } = savedPatchesOf(settings, top.sourceDir, request.name) ?? {};
  if (!paths) return plan;
  const own = request.patch ?? { key: '', files: [], commands: [] };
  const saved = { patches: readSavedPatches(paths, top.sourceDir), commandsKey: own.key };
  const key = keyWithSaved(own.key, saved.patches);
  return {
    ...plan,
    request: { ...request, patch: { ...own, key, files: [...own.files, ...saved.patches], saved } },
    copyPatch: copyPatch && { ...copyPatch, key, saved },
    inputs: [...inputs, ...paths],
  };
}

function exempted(plan: PopulationPlan): PopulationPlan {
  if (plan.kind !== 'fetch') return plan.kind === 'cmake' ? { kind: 'cmake' } : plan;
  const isWhole = plan.file === undefined && !plan.copyPatch;
  return { kind: 'cmake', preview: isWhole ? { ...plan.request, download: undefined, pinnable: false } : undefined };
}

/** CMake empties a source folder before it clones or unpacks, even if the project is in it. */
function refuseToEmptyProject(
  { name, sourceDir, plan }: Population,
  { host, projectDir, buildDir }: PopulateContext,
): void {
  if (plan.kind !== 'fetch' || plan.file !== undefined || plan.request.source.type === 'svn') return;
  const real = (path: string) => host.fs.realPath(path) ?? absolutePath(path, '/');
  if (![projectDir, buildDir].some((folder) => isWithin(real(folder), real(sourceDir)))) return;
  throw new ProblemError({
    code: 'bad-declaration',
    message: toText(`${name} would replace ${sourceDir}, which holds the project or its build folder.`),
    hint: 'Give it a SOURCE_DIR that contains neither, or leave SOURCE_DIR out.',
  });
}

/** What a population fills: its source folder, or one file there. */
export function placeOf({ plan, sourceDir }: Population): Bytes {
  return (plan.kind === 'fetch' && plan.file) || sourceDir;
}

/** Whether the source folder has anything in it. */
export function isFilled({ sourceDir }: Population, { host }: PopulateContext): boolean {
  return Boolean(host.fs.list(sourceDir)?.length);
}

/** When fully disconnected, a packager's own sources stay. The cache fills only what is missing or came from tsdeps. */
function disconnect(population: Population, context: PopulateContext): PopulationPlan {
  const { plan, sourceDir } = population;
  const place = placeOf(population);
  const isThere = place === sourceDir ? isFilled(population, context) : context.host.fs.stat(place) !== undefined;
  const isForeign = isThere && !context.placedBefore.has(place);
  return plan.kind !== 'fetch' || isForeign
    ? { kind: 'disconnected' }
    : { ...plan, request: { ...plan.request, disconnected: true } };
}

export function signatureOf(args: readonly Bytes[], context: PopulateContext): string {
  return hashOfBytes([context.get('CMAKE_CURRENT_BINARY_DIR'), ...args].join(';'));
}

/** A sub-build pastes each option into a CMakeLists.txt, so escapes are decoded once more. */
function asSubbuildReadsIt(arg: string): string[] {
  // CMake stops at an unknown escape, as in C:\deps\x.zip. That can only be meant as a path.
  const isPath = WINDOWS && /^(?:[^\\]|\\.)*?\\(?![tnr])[A-Za-z\d]/s.test(arg);
  if (isPath) return splitListKeepingEmpty(arg);
  const decoded = arg.replace(/\\([^;])/gs, (_, char: string) => ({ t: '\t', n: '\n', r: '\r' })[char] ?? char);
  return decoded === '' ? [''] : splitListKeepingEmpty(decoded);
}

function planOf(
  name: Bytes,
  options: StepOptions,
  place: Folders & { isDirect: boolean },
  context: PopulateContext,
): PopulationPlan {
  const { sourceDir, binaryDir, isDirect } = place;
  const custom = options.leftToCMake();
  if (custom) return { kind: 'cmake', keyword: custom };
  const declared = options.has('DOWNLOAD_COMMAND') ? undefined : readSource(options, sourceDir, context);
  const commands = patchCommandsOf(options);
  const words = commands.flat().join(' ');
  if (!declared) return words ? { kind: 'cmake', keyword: 'PATCH_COMMAND' } : { kind: 'local' };
  if (needsCurl(declared.source)) return { kind: 'cmake', keyword: 'URL that is not HTTP' };
  if (!isDirect && /\$</.test(words)) return { kind: 'cmake', keyword: 'PATCH_COMMAND with a generator expression' };

  const { localFile, ...wanted } = declared;
  const { source } = wanted;
  const directBase = isDirect ? (context.get('FETCHCONTENT_BASE_DIR') ?? '') : undefined;
  const { placeholders, ...downloads } = workPlacesOf(name, source, options, place, directBase);
  const mayBeStored = source.type !== 'file' && !(isDirect && commands.flat().some((word) => /^(?:<|&&)$/.test(word)));
  const patch = words ? readPatch(commands, place, context, mayBeStored) : undefined;
  const filledIn = (word: string) => toText(word.replace(/<[A-Z_]+>/g, (mark) => placeholders.get(mark) ?? mark));
  const hasUpdateStep = !options.has('UPDATE_COMMAND') && !isOn(options.one('UPDATE_DISCONNECTED'));
  const copyPatch = patch && {
    key: patch.key,
    commands: commands.map((command) => command.map(filledIn)),
    hasShell: !isDirect,
    runsAgain: !isDirect && hasUpdateStep && !('urls' in source),
    folders: [sourceDir, binaryDir, ...(words.match(/<(?:INSTALL|TMP|LOG|DOWNLOAD)_DIR>/g) ?? [])].map(filledIn),
  };
  const needsDownload = downloads.download !== downloads.usualDownload || /<DOWNLOAD(?:_DIR|ED_FILE)>/.test(words);
  const download = needsDownload && downloads.download !== undefined ? toText(downloads.download) : undefined;
  const strategy = options.one('GIT_REMOTE_UPDATE_STRATEGY') ?? context.get('CMAKE_EP_GIT_REMOTE_UPDATE_STRATEGY');
  const local = localFile === undefined ? undefined : toText(localFile);
  const patchFiles = patch?.files.filter(({ generated }) => !generated).map(({ path }) => path) ?? [];
  return {
    kind: 'fetch',
    request: { name: toText(name), ...wanted, patch, download },
    timestamps:
      'urls' in source && !isOff(options.one('DOWNLOAD_EXTRACT_TIMESTAMP') ?? String(isDirect)) ? 'archive' : 'now',
    inputs: local ? [...patchFiles, local] : patchFiles,
    localFile: local,
    declaredUrls: options.all('URL').join(';').replaceAll('file://', ''),
    ...downloads,
    file: source.type === 'file' ? absolutePath(toBytes(downloadName(source)), sourceDir) : undefined,
    copyPatch: patch?.commands ? undefined : copyPatch,
    rebases: strategy !== 'CHECKOUT',
  };
}
