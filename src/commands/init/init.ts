// src/commands/init: `tsdeps init`. It copies providers/loader.cmake into the project, and lists that file in a cache
// variable of the configure presets. The entry point is `init`.
//
//   choose-variable.ts     which variable that is
//   add-loader.ts          which presets must set it, so that each has the loader and none loses an inherited file
//   derive-preset.ts       for --user: a preset of the user's that stands for one of the project's
//   preset-files.ts        edits the files in memory
//   git-excludes.ts        for --user: keeps the new files out of `git status`; otherwise warns if git ignores them
//   unedited-warnings.ts   says what became of the presets that it may not edit
//
// The copy is committed and may never be replaced, so what it relies on must stay in every release: the output of
// `tsdeps provider`, _TSDEPS_PROVIDER, the property _tsdeps_loader, the commands _tsdeps_serve_content and
// _tsdeps_provider_reached, and the line that tests for the latter in each provider. After a change to the loader, add
// the hash of the old one to EARLIER_LOADERS.

import { existsSync, readFileSync } from 'node:fs';
import { LOCKFILE } from '../../lock/index.js';
import { hashOfBytes } from '../../support/bytes.js';
import { packageFile } from '../../support/locations.js';
import { join, relative } from '../../support/path.js';
import { type Problem, ProblemError } from '../../support/problem.js';
import { unlessRefused } from '../../support/system-error.js';
import { type NewContent, writeTogether } from '../../support/write-together.js';
import { allPresets, presetsHere } from '../known-names.js';
import { requireProject } from '../require-project.js';
import { addLoader, includesOf, namesLoader } from './add-loader.js';
import { chooseVariable } from './choose-variable.js';
import { derivePreset } from './derive-preset.js';
import { changeExcludes, ignoredWarnings, isProjectsOwn } from './git-excludes.js';
import { PresetFiles } from './preset-files.js';
import { uneditedWarnings } from './unedited-warnings.js';

const PROJECT_LOADER = 'tsdeps.cmake';
const USER_LOADER = 'tsdeps-user.cmake';
const BUILD_FOLDER = 'build';
/** The SHA-256 of each loader that an earlier release wrote. */
const EARLIER_LOADERS = ['f912f008d807b2e489d9b608aaf394ef6cc30e97ff642e27c0bd71e9393685b1'];

export interface InitResult {
  /** Relative to the project. */
  written: string[];
  /** The configure presets that load tsdeps. */
  presets: string[];
  /** The first of them that is enabled on this machine. */
  usable?: string;
  problems: Problem[];
}

/** Writes all of the files, or none. */
export async function init(sourceDir: string, { user = false } = {}): Promise<InitResult> {
  requireProject(sourceDir);
  const isShared = !user || isLoader(join(sourceDir, PROJECT_LOADER));
  const loader = isShared ? PROJECT_LOADER : USER_LOADER;
  const files = new PresetFiles(sourceDir, user);
  const editable = user ? [files.top] : await ownFiles(files);
  const variable = chooseVariable(sourceDir, [...files.presets.values()]);
  const visible = () => [...files.presets.values()].filter(({ hidden }) => !hidden);
  const isLoading = (name: string) => namesLoader(includesOf(name, files.presets, variable));

  const isFirst = !visible().some(({ name, file }) => user || editable.includes(file) || isLoading(name));
  // Two presets cannot have one name, and the project may get a "dev" later.
  const name = files.freeName(user ? ['tsdeps'] : ['dev', 'default']);
  if (isFirst) files.add({ name, binaryDir: `\${sourceDir}/${BUILD_FOLDER}` }, 3);
  for (const preset of user ? visible() : []) {
    const isMissing = preset.file !== files.top && !files.presets.has(`${preset.name}-tsdeps`);
    if (isMissing && !isLoading(preset.name)) derivePreset(`${preset.name}-tsdeps`, preset, files);
  }
  addLoader(files, { variable, loader: `\${sourceDir}/${loader}`, editable });

  const own = [...(isShared ? [] : [USER_LOADER]), 'CMakeUserPresets.json', ...(isFirst ? [`${BUILD_FOLDER}/`] : [])];
  const excludes = await changeExcludes(sourceDir, { hide: user ? own : [], sharesLock: isShared });
  const before = allPresets(sourceDir);
  const copy = user && isShared ? [] : loaderChange(join(sourceDir, loader));
  const written = writeTogether([...copy, ...files.changes(), ...excludes]);
  const presets = visible().flatMap((preset) => (isLoading(preset.name) ? preset.name : []));
  const enabled = presetsHere(sourceDir);
  return {
    written: written.map((file) => relative(sourceDir, file)),
    presets,
    usable: presets.find((one) => enabled.has(one)),
    problems: user
      ? []
      : [
          ...uneditedWarnings(before, allPresets(sourceDir) ?? files.presets, variable),
          ...(await ignoredWarnings(sourceDir, [loader, relative(sourceDir, files.top), LOCKFILE])),
        ],
  };
}

async function ownFiles({ sourceDir, top, presets }: PresetFiles): Promise<string[]> {
  const own = [top];
  for (const file of new Set([...presets.values()].map((preset) => preset.file)))
    if (file !== top && (await isProjectsOwn(file, sourceDir))) own.push(file);
  return own;
}

/** Only an earlier release's loader is replaced, so that two releases do not undo each other's, and edits stay. */
function loaderChange(file: string): NewContent[] {
  const content = readFileSync(packageFile('providers/loader.cmake'), 'utf8');
  if (!existsSync(file)) return [{ file, content }];
  if (isLoader(file)) {
    const old = readFileSync(file, 'latin1');
    if (!EARLIER_LOADERS.includes(hashOfBytes(old.replaceAll('\r\n', '\n')))) return [];
    return [{ file, content: old.includes('\r\n') ? content.replaceAll('\n', '\r\n') : content }];
  }
  const message = `${file} exists, and \`tsdeps init\` did not write it.`;
  throw new ProblemError({ code: 'init-refused', message, hint: 'Rename it, and run `tsdeps init` again.' });
}

function isLoader(file: string): boolean {
  return unlessRefused(() => readFileSync(file).includes('_tsdeps_loader')) ?? false;
}
