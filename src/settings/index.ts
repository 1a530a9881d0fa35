// src/settings: reads the project's tsdeps.json and the user's. The entry point is `readSettings`, which returns one
// `SettingsLayer` for each file. `settingsOf` (package-settings.ts) merges their entries for one package.
// unpinned.ts says which downloads are exempt from pinning. `editSettings` (edit-settings.ts) changes one key.
// saved-patches.ts lists the patches of FetchContent and CPM dependencies.
// A new key goes in settings-schema.ts, or in source-settings.ts if it is about packages, and in docs/settings.md.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import type { Text } from '../support/bytes.js';
import { dirname, isAbsolute, isSamePath, join, resolve, WINDOWS } from '../support/path.js';
import type { SettingsFile } from './settings-schema.js';

/** One file of settings. A relative path in it starts at its folder. */
export interface SettingsLayer extends SettingsFile {
  file: Text;
  dir: Text;
}

/** The files that exist, in order of precedence: the project's, then the user's. */
export type Settings = readonly SettingsLayer[];

export async function readSettings(sourceDir: Text, env: NodeJS.ProcessEnv): Promise<Settings> {
  const files = [join(sourceDir, 'tsdeps.json'), userSettingsFile(env)].filter(existsSync);
  if (files.length === 0) return [];
  const { parseSettings, refusalOf } = await import('./parse-settings.js');
  const layers = files.map((file) => ({ ...parseSettings(file), file, dir: dirname(file) }));
  const misplaced = layers.find(({ patches, dir }) => patches && !isSamePath(dir, sourceDir));
  if (misplaced) throw refusalOf(misplaced.file)(`"patches" belongs in a project's own tsdeps.json`);
  return layers;
}

/** `TSDEPS_CONFIG`, else `tsdeps/tsdeps.json` in the platform's folder for a user's configuration. */
function userSettingsFile(env: NodeJS.ProcessEnv): string {
  if (env.TSDEPS_CONFIG) return resolve(env.TSDEPS_CONFIG);
  const given = WINDOWS ? env.APPDATA : env.XDG_CONFIG_HOME;
  return join(given && isAbsolute(given) ? given : join(env.HOME || homedir(), '.config'), 'tsdeps', 'tsdeps.json');
}
