// The names that a shell completes. They come from reading files: no process runs, and nothing is written.

import { readFileSync } from 'node:fs';
import { readAnswers } from '../build-folder/provider-answers.js';
import { LOCKFILE, readLockfile } from '../lock/index.js';
import { readSettings } from '../settings/index.js';
import { parseSettings } from '../settings/parse-settings.js';
import { environmentOf } from '../support/environment.js';
import { join } from '../support/path.js';
import { unlessProblem } from '../support/problem.js';
import { unlessRefused } from '../support/system-error.js';
import { definedVariables } from '../toolchain/configuration.js';
import { inherit } from '../toolchain/presets/inherit.js';
import { loadPreset, type Preset } from '../toolchain/presets/load-preset.js';
import { type DeclaredPreset, type PresetContext, readPresets } from '../toolchain/presets/read-presets.js';

/** A call in a `CMakeLists.txt`. */
const REQUEST = /^[ \t]*(?:find_package|FetchContent_Declare)\s*\(\s*([\w.+-]+)[\s)]/gim;
/** What a search leaves in `CMakeCache.txt`, in config mode and in module mode. */
const SEARCHED =
  /^\/\/The (?:directory|folder) .*\r?\n(?:\/\/.*\r?\n)*(.+)_DIR:PATH=|^FIND_PACKAGE_MESSAGE_DETAILS_([^:]+):/gm;

/** The packages in the lock, the settings and the top `CMakeLists.txt`, and those of the last run in a build folder. */
export async function knownNames(sourceDir: string, given: { buildDir?: string; preset?: string }): Promise<string[]> {
  const settings = await readSettings(sourceDir, environmentOf()).catch(() => []);
  const lock = unlessProblem(() => readLockfile(join(sourceDir, LOCKFILE))) ?? [];
  const presets = [...presetsHere(sourceDir)].filter(([name]) => name === (given.preset ?? name));
  const usual = [join(sourceDir, 'build'), ...presets.flatMap(([, { buildDir }]) => buildDir ?? [])];
  return [
    ...lock.map(({ name }) => name),
    ...settings.flatMap(({ packages = {} }) => Object.keys(packages)),
    ...namesIn(join(sourceDir, 'CMakeLists.txt'), REQUEST),
    ...(given.buildDir ? [given.buildDir] : [...new Set(usual)]).flatMap((buildDir) => [
      ...(readAnswers(buildDir)?.contents ?? []).map(({ name }) => name),
      ...namesIn(join(buildDir, 'CMakeCache.txt'), SEARCHED),
    ]),
  ];
}

/** The packages in the project's own `tsdeps.json`. */
export function addedNames(sourceDir: string): string[] {
  return Object.keys(unlessProblem(() => parseSettings(join(sourceDir, 'tsdeps.json')))?.packages ?? {});
}

/** The configure presets that are enabled on this machine, by name. */
export function presetsHere(sourceDir: string): Map<string, Preset> {
  const context = presetContext(sourceDir);
  const declared = [...(allPresets(sourceDir)?.values() ?? [])];
  return new Map(
    declared.flatMap(({ name, hidden }) => {
      const preset = hidden ? undefined : unlessProblem(() => loadPreset(name, context));
      return preset ? [[name, preset] as const] : [];
    }),
  );
}

/** The configure presets of the project and the user, unless CMake would refuse them. */
export function allPresets(sourceDir: string): Map<string, DeclaredPreset> | undefined {
  return unlessProblem(() => {
    const { presets } = readPresets(presetContext(sourceDir));
    for (const preset of presets.values()) inherit(preset, presets);
    return presets;
  });
}

/** For reading presets with no CMake at hand: it accepts every version of the format. */
export function presetContext(sourceDir: string): PresetContext {
  return { sourceDir, env: definedVariables(environmentOf()), cmakeVersion: '999' };
}

function namesIn(file: string, pattern: RegExp): string[] {
  const text = unlessRefused(() => readFileSync(file, 'utf8')) ?? '';
  return [...text.matchAll(pattern)].flatMap(([, first, second]) => first ?? second ?? []);
}
