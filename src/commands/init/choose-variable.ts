import { readFileSync } from 'node:fs';
import { basename, join } from '../../support/path.js';
import { ProblemError } from '../../support/problem.js';
import { unlessRefused } from '../../support/system-error.js';
import type { DeclaredPreset } from '../../toolchain/presets/read-presets.js';
import { scriptsBelow } from '../scripts-below.js';
import { isFixedProvider, namesLoader } from './add-loader.js';
import { textOf } from './preset-files.js';

const LIST = 'CMAKE_PROJECT_TOP_LEVEL_INCLUDES';
/** Before CMake 3.29 each of these names one file only. */
const SINGLE = ['CMAKE_PROJECT_INCLUDE', 'CMAKE_PROJECT_INCLUDE_BEFORE'];

/**
 * The cache variable through which the presets load tsdeps. If the project sets one itself, one of the two values would
 * be lost, so the next is taken. The project's text decides, since it may set the variable only under some options.
 */
export function chooseVariable(sourceDir: string, presets: readonly DeclaredPreset[]): string {
  const text = projectText(sourceDir);
  const isSet = (name: string) =>
    new RegExp(`\\b(?:(?:un)?set\\s*\\(|list\\s*\\(\\s*\\w+)\\s*"?${name}\\b`, 'i').test(text);
  const isOther = (file: string) => file !== '' && !namesLoader(file) && !isFixedProvider(file);
  const isTaken = (name: string) => presets.some(({ cacheVariables }) => isOther(textOf(cacheVariables?.[name] ?? '')));
  const variable = [LIST, ...SINGLE.filter((name) => !isTaken(name))].find((name) => !isSet(name));
  if (variable) return variable;
  throw new ProblemError({
    code: 'init-refused',
    message: `The project sets ${[LIST, ...SINGLE].join(', ')} itself, so a preset cannot load tsdeps.`,
    hint: 'Use `tsdeps configure` in place of `cmake`.',
  });
}

/** The top `CMakeLists.txt`, and each file that it may include before `project()`, going by file names. */
function projectText(sourceDir: string): string {
  const read = (file: string) => (unlessRefused(() => readFileSync(file, 'utf8')) ?? '').replace(/^[ \t]*#.*/gm, '');
  const top = read(join(sourceDir, 'CMakeLists.txt'));
  const files = new Set<string>();
  let scripts: string[] | undefined;
  const follow = (text: string) => {
    for (const [, path = ''] of text.matchAll(/\binclude\s*\(\s*("[^"]*|[^\s)]*)/gi)) {
      const name = path.replace(/^.*["/}]|\.cmake$/g, '');
      scripts ??= scriptsBelow(sourceDir);
      for (const file of scripts) if (basename(file, '.cmake') === name) files.add(file);
    }
    return text;
  };
  follow(top.replace(/^project\s*\([\s\S]*/im, ''));
  let all = top;
  for (const file of files) all += `\n${follow(read(file))}`;
  return all;
}
