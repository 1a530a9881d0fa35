import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { copiesFolder, ownFolder } from '../../build-folder/provider-answers.js';
import { pinsOf } from '../../evaluation/pins/evaluated-reach.js';
import { publish } from '../../evaluation/publish.js';
import { splitList } from '../../language/lists.js';
import { writeLockfile } from '../../lock/index.js';
import { loadProviderScript } from '../../sources/provider-script.js';
import { placeCopy } from '../../store/place-copy.js';
import { type Bytes, type Text, toBytes, toText } from '../../support/bytes.js';
import { redact } from '../../support/credentials.js';
import { gitEnvironment } from '../../support/git-environment.js';
import { dirname, join, WINDOWS } from '../../support/path.js';
import { ProblemError } from '../../support/problem.js';
import { removePath, renamePath } from '../../support/rename-and-remove.js';
import { runProgram } from '../../support/run-program.js';
import { writeAtomically } from '../../support/write-atomically.js';
import { isMultiConfig } from '../../toolchain/options/choose-generator.js';
import { packagesFolder, safeName, withDependencies } from '../resolved-package.js';
import { InstalledConfigurations } from './configurations.js';
import { listLinkInputs } from './dependency-files.js';
import type { EvaluatedSource, PackageToBuild } from './evaluate-source.js';
import { relocate } from './relocate.js';

/** These variables belong to the build that started tsdeps, or would install the files elsewhere. */
export const DROPPED_ENVIRONMENT = [
  'MAKEFLAGS',
  'MFLAGS',
  'MAKELEVEL',
  'DESTDIR',
  'CMAKE_INSTALL_MODE',
  'TSDEPS_LOG',
  'TSDEPS_NO_REUSE',
];
const LOG_LINES_SHOWN = 20;

type Step = [name: 'configure' | 'build' | 'install', args: Text[], configuration?: Text];

/** Configures, builds and installs a source with real CMake. On failure, the output is left in `logFile`. */
export async function compile(pkg: PackageToBuild, evaluated: EvaluatedSource, logFile: string): Promise<void> {
  const { session, prefix } = evaluated;
  const { buildDir, cmake } = session.configuration;
  prepareBuildFolder(evaluated);
  const env = environmentFor(evaluated);
  const installEnv = { ...env, DESTDIR: makeDestDir(evaluated), CMAKE_INSTALL_ALWAYS: '1' };
  // These folders are gone by the time that anyone reads the log.
  const tidy = (text: string) =>
    redact(text)
      .replaceAll(installEnv.DESTDIR, '')
      .replaceAll(prefix, '<prefix>')
      .replaceAll(evaluated.sourceDir, '<source>')
      .replaceAll(buildDir, '<build>');
  let log = '';
  const configurations = new InstalledConfigurations(buildDir, prefix);
  for (const [step, args, configuration] of stepsOf(evaluated)) {
    const options = { cwd: buildDir, env: step === 'install' ? installEnv : env };
    const { ok, stdout, stderr } = await runProgram(cmake.path, args, options);
    log += tidy(`$ cmake ${args.join(' ')}\n${stdout}${stderr}\n`);
    if (ok && step === 'install') {
      if (WINDOWS) moveInto(prefix, belowDestDir(installEnv.DESTDIR, prefix));
      if (configuration) configurations.add(configuration);
    }
    if (ok) continue;
    writeAtomically(logFile, log);
    const tail = tidy(stderr.trim() || stdout.trim())
      .split(/\r?\n/)
      .slice(-LOG_LINES_SHOWN)
      .map((line) => `  ${line}`);
    throw new ProblemError({
      code: 'build-failed',
      message: [`Could not ${step} ${pkg.title}. The log is in ${logFile}`, ...tail].join('\n'),
      hint: `Read the log. In tsdeps.json, ${pkg.name} can be given "options", "patches" or another "version".`,
    });
  }
  removePath(logFile);
  if (readdirSync(prefix).length === 0) throw installsNothing(pkg);
  const { CMAKE_CONFIGURATION_TYPES = '' } = pkg.settings.build;
  if (!pkg.recipe.options?.CMAKE_BUILD_TYPE)
    configurations.writeNote(CMAKE_CONFIGURATION_TYPES.split(';').filter(Boolean));
  relocate(prefix, packagesFolder(buildDir));
}

/**
 * Makes a `DESTDIR` with a link to the prefix. It catches whatever a package would install elsewhere on the machine.
 * Not every disk on Windows can have links, so there the files are moved after each install.
 */
function makeDestDir({ session, prefix }: EvaluatedSource): string {
  const root = join(ownFolder(session.configuration.buildDir), 'root');
  const link = belowDestDir(root, prefix);
  for (const folder of [prefix, dirname(link)]) mkdirSync(folder, { recursive: true });
  if (!WINDOWS) symlinkSync(prefix, link);
  return root;
}

function belowDestDir(root: Text, path: Text): Text {
  return join(root, path.replace(/^[A-Za-z]:/, ''));
}

function moveInto(target: Text, source: Text): void {
  if (!existsSync(source)) return;
  mkdirSync(target, { recursive: true });
  for (const entry of readdirSync(source, { withFileTypes: true })) {
    const [from, to] = [join(source, entry.name), join(target, entry.name)];
    if (entry.isDirectory()) moveInto(to, from);
    else renamePath(from, to);
  }
}

/** Leaves the build folder as `tsdeps resolve` would, so that the provider serves the package's own dependencies. */
function prepareBuildFolder({ session, tree, sourceDir, evaluation }: EvaluatedSource): void {
  const { buildDir, sourceDir: projectDir } = session.configuration;
  placeCopy(tree, sourceDir, { timestamps: 'now', recordDir: copiesFolder(buildDir) });
  // Only the project and the user may name sources, not a package.
  for (const name of ['tsdeps.json', 'tsdeps.lock']) removePath(join(projectDir, name));
  // The provider may still ask for some sources, such as those with a patch script, and must get the same pins.
  const pins = pinsOf(evaluation);
  publish(session, evaluation, [], () => pins.length > 0 && writeLockfile(session.lockPath, pins));
}

function stepsOf(evaluated: EvaluatedSource): Step[] {
  const { session, definitions, evaluation, prefix } = evaluated;
  const { sourceDir, buildDir, generator, env } = session.configuration;
  const values = new Map([
    ...listLinkInputs(evaluated),
    ...definitions,
    ['CMAKE_INSTALL_RPATH', runPathsOf(evaluated)],
  ]);
  const parallel = env.CMAKE_BUILD_PARALLEL_LEVEL ? [] : ['--parallel', String(availableParallelism())];
  const configure = [
    ...['-S', sourceDir, '-B', buildDir, '-G', generator.name, '--no-warn-unused-cli'],
    ...(generator.platform ? ['-A', generator.platform] : []),
    ...(generator.toolset ? ['-T', generator.toolset] : []),
    ...(generator.instance ? [`-DCMAKE_GENERATOR_INSTANCE=${generator.instance}`] : []),
    ...[...values].map(([name, value]) => `-D${name}='${value}'`),
    ...evaluation.entry.configureArgs([]),
  ];
  return [
    ['configure', configure],
    ...configOptionsOf(evaluated).flatMap((config): Step[] => [
      ['build', ['--build', buildDir, ...config, ...parallel]],
      // A toolchain file's CMAKE_STAGING_PREFIX would take the place of the prefix.
      ['install', ['--install', buildDir, ...config, '--prefix', prefix], config[1]],
    ]),
  ];
}

/** The RPATH that lets a shared library find others in its own prefix, and in the prefixes beside it. */
function runPathsOf({ definitions, requestLog }: EvaluatedSource): string {
  const own = (new Map(definitions).get('CMAKE_INSTALL_RPATH') ?? '').split(';');
  const others = withDependencies(requestLog.served).flatMap(({ slot }) =>
    own.map((path) => path.replace(/\/\.\.\/lib$/, () => `/../../${safeName(slot)}/lib`)),
  );
  return [...new Set([...own, ...others])].join(';');
}

/** The `--config` option of each build. A package may support only some of the wanted configurations, or none. */
function configOptionsOf({ session, definitions, requestLog }: EvaluatedSource): Text[][] {
  if (!isMultiConfig(session.configuration.generator.name)) return [[]];
  loadProviderScript('build-settings', requestLog.cm);
  const sorted = (list: Bytes = '') =>
    splitList(requestLog.callProvider('_tsdeps_sort_configurations', list)).map(toText);
  const { CMAKE_BUILD_TYPE, CMAKE_CONFIGURATION_TYPES = '' } = Object.fromEntries(definitions);
  const known = sorted(requestLog.cm.get('CMAKE_CONFIGURATION_TYPES'));
  const wanted = sorted(toBytes(CMAKE_BUILD_TYPE || CMAKE_CONFIGURATION_TYPES)).filter((name) => known.includes(name));
  return (wanted.length > 0 ? wanted : known.slice(-1)).map((name) => ['--config', name]);
}

function environmentFor({ session }: EvaluatedSource): NodeJS.ProcessEnv {
  const kept = Object.entries(session.configuration.env).filter(([name]) => !DROPPED_ENVIRONMENT.includes(name));
  return {
    ...gitEnvironment(Object.fromEntries(kept)),
    // `git describe` in an unpacked archive must not find a repository that happens to contain the cache.
    GIT_CEILING_DIRECTORIES: dirname(session.configuration.buildDir),
    // MSBuild's helper processes would outlive the build, and keep its folder from being removed.
    ...(WINDOWS && { MSBUILDDISABLENODEREUSE: '1' }),
    TSDEPS_CACHE_DIR: session.cacheDir,
    TSDEPS_LOCKED: String(session.sourceCache.locked),
    TSDEPS_OFFLINE: String(session.sourceCache.offline),
  };
}

function installsNothing({ name, title }: PackageToBuild): ProblemError {
  return new ProblemError({
    code: 'package-unusable',
    message: `${title} was built, but it installs nothing.`,
    hint: `In tsdeps.json, turn the install rules of ${name} on with "options", or set "addSubdirectory": true for it.`,
  });
}
