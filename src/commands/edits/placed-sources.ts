// src/commands/edits: the user's edits to the sources in a build folder.
//
//   status.ts           lists the sources, with lock-state.ts and overrides.ts
//   diff.ts, patch.ts   show and save the edits of one, which working-copy.ts opens
//   list-edits.ts       compares a source folder with its base, and leaves out ignored files and generated-files.ts
//   format-diff.ts      has git write the differences; on Windows, hidden-kinds.ts supplies the files' modes
//
// What tsdeps put in a folder is known from the provider answers, and from the record of the copy (src/store).

import { existsSync } from 'node:fs';
import { type ContentAnswer, readAnswers } from '../../build-folder/provider-answers.js';
import type { ResolveOptions } from '../../evaluation/types.js';
import { LOCKFILE, type LockEntry, readLockfile } from '../../lock/index.js';
import { readSettings, type Settings } from '../../settings/index.js';
import { toText } from '../../support/bytes.js';
import { environmentOf } from '../../support/environment.js';
import { cacheDirectory } from '../../support/locations.js';
import { currentFolder, isAbsolute, isWithin, join, realPath, resolve } from '../../support/path.js';
import { type Configuration, loadConfiguration } from '../../toolchain/configuration.js';
import { parseWithUnknown, usageError } from '../../toolchain/options/parse-cmake-options.js';
import { readExistingCache } from '../../toolchain/options/read-existing-cache.js';
import { presetsHere } from '../known-names.js';

/** A project, and the sources that tsdeps has put in one of its build folders. */
export interface PlacedSources {
  configuration: Configuration;
  cacheDir: string;
  settings: Settings;
  lock: LockEntry[] | undefined;
  /** The newest answer for each name. */
  answers: Map<string, ContentAnswer>;
}

/** With no build folder given and none in `build`, that of a preset is used, if only one has been configured. */
export async function placedSources(options: ResolveOptions): Promise<PlacedSources> {
  const { cwd = currentFolder(), cmakeArgs = [] } = options;
  const env = environmentOf(options.env);
  const cacheDir = resolve(cwd, options.cacheDir ?? cacheDirectory(env));
  const given = parseWithUnknown(cmakeArgs, () => false);
  const projectDir = resolve(cwd, given.sourceDir ?? options.sourceDir ?? given.path ?? '.');
  const named = given.buildDir ?? options.buildDir ?? (isUsed(projectDir) ? given.path : undefined);
  const usual = resolve(cwd, named ?? join(projectDir, 'build'));
  const isSettled = named !== undefined || given.preset !== undefined || isUsed(usual);
  const only = isSettled ? undefined : onlyUsedPreset(projectDir);
  const preset = named === undefined ? (given.preset ?? only) : undefined;
  const folder = (preset !== undefined && presetsHere(projectDir).get(preset)?.buildDir) || usual;
  const configuration = loadConfiguration({
    ...{ ...options, cwd, env, cacheDir },
    cmake: options.cmake ?? cmakeOf(folder, projectDir),
    cmakeArgs: [...cmakeArgs, ...(only === undefined ? [] : ['--preset', only])],
  });
  const { sourceDir, buildDir } = configuration;
  const contents = readAnswers(buildDir)?.contents ?? [];
  return {
    configuration,
    cacheDir,
    settings: await readSettings(sourceDir, env),
    lock: readLockfile(join(sourceDir, LOCKFILE)),
    answers: new Map(contents.map((answer) => [answer.name.toLowerCase(), answer])),
  };
}

/** The CMake that configured a folder. An IDE has its own, and `PATH` may have none. One in the project is not trusted. */
function cmakeOf(buildDir: string, projectDir: string): string | undefined {
  const cache = readExistingCache(buildDir);
  const [program = '', home] = ['CMAKE_COMMAND', 'CMAKE_HOME_DIRECTORY'].map((name) =>
    toText(cache.get(name)?.value ?? ''),
  );
  if (!isAbsolute(program) || !/\/cmake(?:\.exe)?$/i.test(program) || !existsSync(program)) return undefined;
  const own = [buildDir, projectDir, home ?? ''].filter(existsSync);
  return own.some((folder) => isWithin(realPath(program), realPath(folder))) ? undefined : program;
}

function onlyUsedPreset(sourceDir: string): string | undefined {
  const used = [...presetsHere(sourceDir)].flatMap(([name, { buildDir }]) =>
    buildDir && isUsed(buildDir) ? { name, buildDir } : [],
  );
  if (new Set(used.map(({ buildDir }) => buildDir)).size < 2) return used[0]?.name;
  const names = used.map(({ name }) => name).join(', ');
  throw usageError(`Several presets have a build folder: ${names}.`, 'Name one with --preset, or a folder with -B.');
}

export function isUsed(buildDir: string): boolean {
  return ['CMakeCache.txt', '_tsdeps/hand-off.json'].some((file) => existsSync(join(buildDir, file)));
}
