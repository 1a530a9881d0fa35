import { existsSync, statSync } from 'node:fs';
import { hashOfInput } from '../../build-folder/provider-answers.js';
import { clonesOf, processPinsOf } from '../../evaluation/pins/evaluated-reach.js';
import { mayBeZstd } from '../../fetch/archive/early-tree.js';
import type { PackageRequest } from '../../find/package-request.js';
import type { Interpreter } from '../../language/index.js';
import { splitList } from '../../language/lists.js';
import { isAbsolute } from '../../language/paths.js';
import type { LockEntry } from '../../lock/index.js';
import type { Recipe } from '../../lock/recipe.js';
import { revisionOf } from '../../lock/source.js';
import type { FetchRequest } from '../../sources/fetch-request.js';
import { fingerprint, isHistory } from '../../store/copy-record.js';
import type { Tree } from '../../store/index.js';
import { manifestOf } from '../../store/manifest.js';
import { type Text, toBytes, toText } from '../../support/bytes.js';
import { digest } from '../../support/digest.js';
import { type Input, summarize, unknownInput, type Values } from '../../support/freshness.js';
import { basename, delimiter, dirname, fromSystem, isSamePath, isWithin } from '../../support/path.js';
import { hasError } from '../../support/problem.js';
import type { BuildSettings } from './build-settings.js';
import { commandsOf, type Driver, driversOf } from './compiler-commands.js';
import type { EvaluatedSource } from './evaluate-source.js';
import { unlistedHeaders } from './windows-reads.js';

/** Raise this whenever tsdeps would build the same inputs into something else. */
const METHOD = 2;
/** What the compilers of this system read from the environment. `_tsdeps_hash_toolchain` has the same names. */
export const SYSTEM_ENVIRONMENT =
  {
    win32: ['INCLUDE', 'EXTERNAL_INCLUDE', 'LIB', 'LIBPATH', 'CL', '_CL_', 'LINK', '_LINK_', 'WINDOWSSDKVERSION'],
    darwin: ['MACOSX_DEPLOYMENT_TARGET', 'DEVELOPER_DIR'],
  }[process.platform as string] ?? [];
const ENVIRONMENT = ['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'LIBRARY_PATH', 'SDKROOT', ...SYSTEM_ENVIRONMENT];
/** What Visual Studio and Xcode were asked for, and what they chose. */
const OF_THE_GENERATOR = [
  'GENERATOR_PLATFORM',
  'GENERATOR_TOOLSET',
  'GENERATOR_INSTANCE',
  'VS_PLATFORM_NAME',
  'VS_PLATFORM_TOOLSET',
  'VS_PLATFORM_TOOLSET_VERSION',
  'VS_WINDOWS_TARGET_PLATFORM_VERSION',
].map((name) => `CMAKE_${name}`);
/** How the log names the parts of a key. */
const PARTS: Values = {
  source: 'its source',
  recipe: 'one of its options',
  platform: 'CMake or the platform',
  compilers: 'a compiler',
  variables: 'a variable',
  environment: 'the environment',
  commands: 'what the compiler runs',
  read: 'the result of a search, a check or a process',
  dependencies: 'a package that it needs',
  installed: 'an installed library',
  fetched: 'a source that it fetches',
};
const SYSTEM = /^\/(?:usr(?!\/local\b)|lib\d*|etc)(?:\/|$)/;
const OF_A_LANGUAGE = /^CMAKE_(C|CXX|OBJC|OBJCXX|CUDA|HIP|Fortran|ASM)_/;

/** The inputs of a package's build that are known before it runs. */
export interface BuildKey {
  /** Their hash. It depends on no path of the project or the cache. */
  id: string;
  /** Lets the log say which part has changed. A key from an earlier release has none. */
  summary?: Values;
  /** What the configure read, for the provider to watch. */
  conditions: Input[];
  drivers: Driver[];
  /** The paths of the toolchain file and the compilers. */
  places: Text[];
  readsProcessor: boolean;
  /** Whether the source was evaluated to its end, so that all the inputs of its configure are known. */
  isComplete: boolean;
}

export function buildKey(
  source: string,
  recipe: Recipe,
  settings: BuildSettings,
  evaluated: EvaluatedSource,
): BuildKey {
  const { cm, finder, content } = evaluated.evaluation;
  const { env, generator } = evaluated.session.configuration;
  const read = evaluated.reads.finish(env, evaluated.prefix);
  const languages = splitList(cm.project.properties.get('ENABLED_LANGUAGES')).filter((name) => name !== 'NONE');
  const fetched = [
    ...content.populated.map(({ plan, fetched }) => ({
      request: plan.kind === 'fetch' ? plan.request : undefined,
      fetched,
    })),
    ...content.downloads,
    ...content.externals.flatMap(({ step, fetched }) => (step ? { request: step.request, fetched } : [])),
  ];
  const cloned = [...processPinsOf(evaluated.evaluation), ...clonesOf(content.externals).map(({ entry }) => entry)];
  const drivers = driversOf(languages.toSorted(), cm);
  const headers = unlistedHeaders(evaluated.session.configuration);
  const facts = {
    source,
    recipe: [recipe.options, recipe.sourceSubdir],
    platform: [
      ...['VERSION', 'SYSTEM_NAME', 'SYSTEM_PROCESSOR', 'LIBRARY_ARCHITECTURE'].map((name) => cm.get(`CMAKE_${name}`)),
      ...(/^(?:Visual Studio|Xcode)/.test(generator.name)
        ? [generator.name, generator.platform, generator.toolset, ...OF_THE_GENERATOR.map((name) => cm.get(name))]
        : []),
    ],
    compilers: languages.toSorted().map((language) => compilerOf(language, cm)),
    variables: variablesOf(settings, languages, cm),
    environment: [...ENVIRONMENT.map((name) => cm.env.get(name) ?? ''), ...headers.map(([, state]) => state)],
    commands: drivers.map((driver) => commandsOf(driver, env)),
    read: read.facts,
    dependencies: [...new Set(evaluated.requestLog.served.map(({ resolved }) => `${resolved.slot} ${resolved.id}`))],
    installed: [
      ...new Set(finder.requests.flatMap((request) => installedLibrary(request, cm))),
      ...foreignPaths(evaluated).map((path) => `${path} ${statSync(path).isFile() ? hashOfInput(path) : ''}`),
    ],
    fetched: fetched
      .map(
        ({ request, fetched }) =>
          request?.pinnable && fetched && `${pinnedContent(fetched.entry, request)} ${filesOf(fetched.tree)}`,
      )
      .concat(cloned.map(({ pin }) => revisionOf(pin)).sort()),
  };
  const compilers = languages.map((language) => toText(cm.get(`CMAKE_${language}_COMPILER`) ?? ''));
  const { readsProcessor } = evaluated.reads;
  const asksAgain = readsProcessor || drivers.some(({ isWrapped }) => isWrapped);
  return {
    id: digest(JSON.stringify([METHOD, facts])),
    summary: summarize({
      ...Object.fromEntries(facts.variables.map((text) => [text.split('=')[0], text])),
      ...Object.fromEntries(ENVIRONMENT.map((name) => [name, cm.env.get(name)])),
      ...Object.fromEntries(headers),
      ...Object.fromEntries(read.conditions.map(({ name, state }) => [name, state])),
      ...Object.fromEntries(Object.entries(facts).map(([name, fact]) => [PARTS[name], JSON.stringify(fact)])),
    }),
    conditions: [...read.conditions, ...(asksAgain ? [unknownInput()] : [])],
    drivers,
    places: [settings.build.CMAKE_TOOLCHAIN_FILE ?? '', ...compilers],
    readsProcessor,
    isComplete: !cm.diagnostics.incomplete && !hasError(cm.diagnostics.problems),
  };
}

/** A hash of a source's files. One pin can give different files under different git settings, such as for LFS. */
export function filesOf({ dir }: Tree): string {
  return fingerprint(manifestOf(dir).entries.filter((entry) => !isHistory(entry)));
}

/**
 * Identifies a source by its pin and patches. A checkout's tree ID would not do, because .git differs in each clone.
 */
export function pinnedContent({ pin }: LockEntry, { patch }: FetchRequest): string {
  const patchKey = patch?.key ?? '';
  if (pin.type === 'git') return `${pin.commit} ${pin.submoduleCommits?.map(({ path }) => path) ?? ''} ${patchKey}`;
  // tsdeps 0.1.0 may have unpacked such an archive wrongly, so its builds must not be reused.
  if (pin.type === 'archive' && mayBeZstd(pin)) return `unpacked ${pin.sha256} ${patchKey}`;
  return `${'sha256' in pin ? pin.sha256 : `${pin.url} ${pin.revision}`} ${patchKey}`;
}

function compilerOf(language: string, cm: Interpreter): Text[] {
  const [program = '', ...rest] = ['', '_ARG1', '_ID', '_VERSION'].map((suffix) =>
    toText(cm.get(`CMAKE_${language}_COMPILER${suffix}`) ?? ''),
  );
  return [language, basename(program), hashOfInput(program), ...rest.map((text) => text.trim())];
}

/**
 * The build variables, as `NAME=value`. Flags that the project does not set come from the package's own cache. The
 * variables of languages that the package does not enable are left out.
 */
function variablesOf({ build }: BuildSettings, languages: string[], cm: Interpreter): Text[] {
  const configurations = splitList(toBytes(build.CMAKE_BUILD_TYPE || build.CMAKE_CONFIGURATION_TYPES || ''));
  const suffixes = ['', ...configurations.map(toText).map((name) => `_${name.toUpperCase()}`)];
  const flags = [...languages, 'EXE_LINKER', 'SHARED_LINKER', 'MODULE_LINKER', 'STATIC_LINKER'].flatMap((kind) =>
    suffixes.map((suffix) => `CMAKE_${kind}_FLAGS${suffix}`),
  );
  const made = Object.fromEntries(flags.map((name) => [name, toText(cm.cache.value(name) ?? '')]));
  const counts = (name: string) =>
    !/_COMPILER$|^CMAKE_TOOLCHAIN_FILE$/.test(name) &&
    [...languages, undefined].includes(OF_A_LANGUAGE.exec(name)?.[1]);
  return Object.entries({ ...made, ...build })
    .filter(([name, value]) => counts(name) && value.trim() !== '')
    .map(([name, value]) => `${name}=${value.trim()}`)
    .sort();
}

/**
 * The name and version of an installed library. Tools such as Python or git are left out: they leave no trace in a
 * build, and differ between machines that could share it.
 */
function installedLibrary(
  { name, version, found, mode, file = '', searches }: PackageRequest,
  cm: Interpreter,
): string[] {
  const { binaryDir } = cm.project.top;
  const isInstalled = (path: string | undefined) => path !== undefined && !isWithin(path, binaryDir);
  const isLibrary =
    mode === 'config'
      ? isInstalled(file)
      : searches.some(({ call, result }) => call.name !== 'find_program' && isInstalled(result));
  return found && isLibrary ? [`${name} ${version ?? ''}`] : [];
}

/** Whether a path belongs to the operating system, as /usr/lib does and /usr/local does not. */
export function isSystemPath(path: string): boolean {
  return SYSTEM.test(path);
}

/**
 * The libraries, headers and config files that a source found outside the system's folders. Their content goes into the
 * build, and their paths may end up in its config file.
 */
function foreignPaths({ evaluation: { cm, finder } }: EvaluatedSource): Text[] {
  const programFolders = cm.env.get('PATH')?.split(delimiter) ?? [];
  const isOnPath = (folder: string) => programFolders.some((one) => isSamePath(fromSystem(one), folder));
  const isProgram = (path: string) => /\/s?bin$/.test(dirname(path)) || isOnPath(dirname(path));
  const cached = [...cm.cache.entries]
    .filter(([name, { type }]) => type.endsWith('PATH') && !name.startsWith('CMAKE_'))
    .map(([, { value = '' }]) => value);
  const configs = finder.requests.map(({ found, mode, file = '' }) => (found && mode === 'config' ? file : ''));
  return [...new Set([...cached, ...configs])]
    .filter((path) => isAbsolute(path) && !isSystemPath(path) && !isProgram(path))
    .filter((path) => !isWithin(path, cm.project.top.binaryDir))
    .map(toText)
    .filter(existsSync)
    .sort();
}
