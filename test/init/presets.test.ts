import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { init } from '../../src/commands/init/init.js';
import { writeTogether } from '../../src/support/write-together.js';
import { cmakes } from '../support/cmakes.js';
import { type Files, tempDir } from '../support/files.js';
import { succeeded, TestProject, topList } from '../support/project.js';
import { git, Repository } from '../support/repository.js';

const LIST = 'CMAKE_PROJECT_TOP_LEVEL_INCLUDES';
const LOADER = '${sourceDir}/tsdeps.cmake';
const file = (configurePresets: object[], more = {}) =>
  JSON.stringify({ version: 4, ...more, configurePresets }, null, 2);
const listing = (value: unknown) => ({ cacheVariables: { [LIST]: value } });
const projectWith = (files: Files, cmake = cmakes[0]) =>
  new TestProject({ 'CMakeLists.txt': topList(''), ...files }, cmake);

function contents(dir: string) {
  const paths = readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((path) =>
    statSync(join(dir, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(dir, path), 'latin1')]));
}

/** Runs `init`, and checks that a second run changes nothing, and that no file has the project's path. */
async function initialise({ dir }: TestProject, options = {}) {
  const result = await init(dir, options);
  const once = contents(dir);
  expect((await init(dir, options)).written).toEqual([]);
  expect(contents(dir)).toEqual(once);
  expect(Object.values(once).join()).not.toContain(dir);
  return result;
}

/** The cache variables that CMake gives a preset, with the project's folder left out. */
async function variablesOf(project: TestProject, preset: string) {
  const { stdout } = succeeded(await project.runCMake(['--preset', preset, '-N', '--log-level=VERBOSE']));
  const pairs = stdout.replaceAll(`${project.dir}/`, '').matchAll(/^ {2}(\w+)(?::\w+)?="(.*)"$/gm);
  return Object.fromEntries([...pairs].map(([, name, value]) => [name, value]));
}

describe.each(cmakes)('CMake $version', (cmake) => {
  test('gives each preset the loader, and all that it had', async () => {
    const presets = [
      { name: 'conan', hidden: true, ...listing({ type: 'STRING', value: 'conan.cmake;b.cmake' }) },
      { name: 'dev', inherits: 'base' },
      { name: 'mixed', inherits: ['dev', 'conan'] },
      { name: 'off', inherits: 'mixed', ...listing(null) },
      { name: 'old', ...listing('/gone/providers/tsdeps.cmake;own.cmake') },
      { name: 'empty', ...listing('') },
      { name: 'alone', cacheVariables: {} },
    ];
    const project = projectWith(
      {
        'CMakePresets.json': file(presets, { include: ['cmake/base.json'] }),
        'cmake/base.json': file([
          { name: 'base', hidden: true },
          { name: 'included', inherits: 'base' },
        ]),
      },
      cmake,
    );
    const { presets: names, problems } = await initialise(project);
    const lists = await Promise.all(names.map(async (name) => [name, (await variablesOf(project, name))[LIST]]));
    expect(Object.fromEntries(lists)).toEqual({
      included: 'tsdeps.cmake',
      dev: 'tsdeps.cmake',
      mixed: 'tsdeps.cmake;conan.cmake;b.cmake',
      off: 'tsdeps.cmake',
      old: 'tsdeps.cmake;own.cmake',
      empty: 'tsdeps.cmake',
      alone: 'tsdeps.cmake',
    });
    expect(problems).toEqual([]);
  });

  test("--user gives the project's presets heirs that mean the same, and git sees nothing", async () => {
    const cacheVariables = {
      NAME: '${presetName}',
      HERE: { type: 'STRING', value: '${fileDir}/x' },
      [LIST]: 'own.cmake',
    };
    const files = {
      'app [1]/CMakeLists.txt': topList(''),
      'app [1]/CMakePresets.json': file([{ name: 'separator', cacheVariables: { S: '${pathListSep}' } }], {
        version: 6,
        include: ['cmake/more.json'],
      }),
      'app [1]/cmake/more.json': file([{ name: 'dev', binaryDir: 'out/${presetName}', cacheVariables }]),
    };
    const project = new TestProject({}, cmake, 'app [1]');
    const repository = new Repository(join(project.dir, '..'));
    repository.commit({ ...files, 'app [1]/show.cmake': '' });
    project.write({ 'CMakeUserPresets.json': file([{ name: 'mine', inherits: 'dev' }], { version: 3 }) });
    await initialise(project, { user: true });
    const loads = { [LIST]: 'tsdeps-user.cmake;own.cmake' };
    expect(await variablesOf(project, 'dev-tsdeps')).toEqual({ ...(await variablesOf(project, 'dev')), ...loads });
    expect(await variablesOf(project, 'mine')).toMatchObject(loads);
    expect(await variablesOf(project, 'separator-tsdeps')).toEqual({ S: ':', [LIST]: 'tsdeps-user.cmake' });
    expect(project.read('CMakeUserPresets.json')).toContain('"binaryDir": "out/dev"');

    project.write({ 'tsdeps.lock': '' });
    expect(repository.git('status', '--porcelain')).toBe('');
    await initialise(project);
    expect(git(project.dir, 'ls-files', '--others', '--exclude-standard')).toBe('tsdeps.cmake\ntsdeps.lock');
  });

  test('reads a preset that was made, in a new file and in one of version 1', async () => {
    const cases: [Files, object, string][] = [
      [{}, {}, 'dev'],
      [{}, { user: true }, 'tsdeps'],
      [{ 'CMakePresets.json': file([{ name: 'dev', hidden: true }], { version: 1 }) }, {}, 'default'],
      [{ 'CMakeUserPresets.json': file([{ name: 'dev', ...listing('') }]) }, {}, 'default'],
    ];
    for (const [files, options, name] of cases) {
      const project = projectWith(files, cmake);
      const { usable, written } = await initialise(project, options);
      expect([usable, JSON.parse(project.read(written[1])).version]).toEqual([name, 3]);
      expect((await variablesOf(project, name))[LIST]).toBe(written[0]);
    }
  });
});

test('one line is added to a common parent, and BOM, CRLF, tabs and comments stay', async () => {
  const text = `\ufeff{
\t"version": 10, "$comment": "Größe",
\t"configurePresets": [
\t\t{ "name": "flags", "hidden": true },
\t\t{
\t\t\t"name": "base", "hidden": true,
\t\t\t"cacheVariables": {
\t\t\t\t"A": "1" // why
\t\t\t}
\t\t},
\t\t{ "name": "a", "inherits": ["flags", "base"] },
\t\t{ "name": "b", "inherits": "base" }
\t]
}`.replaceAll('\n', '\r\n');
  const project = projectWith({ 'CMakePresets.json': text }, cmakes.at(-1));
  await initialise(project);
  expect(project.read('CMakePresets.json')).toBe(
    text.replace(' // why', () => `, // why\r\n\t\t\t\t"${LIST}": "${LOADER}"`),
  );
  // CMake 4 refuses comments, and CMake 3.25 this version.
  project.write({ 'CMakePresets.json': project.read('CMakePresets.json').replace('// why', '') });
  expect(await variablesOf(project, 'a')).toEqual({ A: '1', [LIST]: 'tsdeps.cmake' });
});

test("files that are not the project's own stay, and a warning names their presets", async () => {
  const others = {
    '../outside.json': file([{ name: 'outside' }]),
    'module/presets.json': file([{ name: 'module', ...listing('m.cmake') }]),
    'out/presets.json': file([{ name: 'ignored' }]),
    'conan.json': file([{ name: 'conan' }], { vendor: { conan: {} } }),
  };
  const user = file([{ name: 'mine', inherits: ['dev', 'module'] }]);
  const project = projectWith({
    ...others,
    'CMakePresets.json': file([{ name: 'dev' }, { name: 'heir', inherits: 'module' }], {
      include: Object.keys(others),
    }),
    'CMakeUserPresets.json': user,
    '.gitignore': 'out',
  });
  for (const folder of ['.', 'module']) new Repository(join(project.dir, folder));
  const { written, problems } = await initialise(project);
  expect(written).toEqual(['tsdeps.cmake', 'CMakePresets.json']);
  expect(problems.map(({ message }) => message.split(': ')[1])).toEqual(['outside, module, ignored, conan.', 'mine.']);
  expect((await variablesOf(project, 'heir'))[LIST]).toBe('tsdeps.cmake;m.cmake');
});

test.each([
  [{ 'CMakePresets.json': '{ "version": 3,' }, 'presets-invalid'],
  [{ 'CMakePresets.json': file([{ name: 'a', inherits: 'a' }]) }, 'presets-invalid'],
  [{ 'CMakePresets.json': file([], { include: ['missing.json'] }) }, 'presets-invalid'],
  [{ 'CMakePresets.json': Buffer.from(file([{ name: 'a' }]), 'utf16le') }, 'init-refused'],
  [{ 'CMakePresets.json': Buffer.from(file([{ name: 'ä' }]), 'latin1') }, 'init-refused'],
  [{ 'tsdeps.cmake': '# Mine.' }, 'init-refused'],
  [
    { 'CMakeLists.txt': `set(${LIST} a)\nSET(CMAKE_PROJECT_INCLUDE b)\nset(CMAKE_PROJECT_INCLUDE_BEFORE c)` },
    'init-refused',
  ],
])('nothing is written if anything is wrong (%#)', async (files, code) => {
  const { dir } = projectWith(files);
  const before = contents(dir);
  await expect(init(dir)).rejects.toMatchObject({ problem: { code } });
  expect(contents(dir)).toEqual(before);
});

test('if one file cannot be written, the others are put back', () => {
  const dir = tempDir({ old: 'old', 'folder/': '' });
  const changes = ['new', 'old', 'folder'].map((name) => ({ file: join(dir, name), content: 'changed' }));
  expect(() => writeTogether(changes)).toThrow(`Could not write ${dir}/folder`);
  expect(contents(dir)).toEqual({ old: 'old' });
});

test('init warns of what git would leave out of the commit, and of a generated preset until --user covers it', async () => {
  const project = projectWith({
    '.gitignore': '*.cmake\n*.lock\n',
    'CMakeUserPresets.json': file([], { include: ['conan.json'] }),
    'conan.json': file([{ name: 'conan' }], { vendor: { conan: {} } }),
  });
  git(project.dir, 'init');
  expect((await init(project.dir)).problems).toMatchObject([
    { code: 'preset-skipped' },
    { code: 'ignored-by-git', hint: expect.stringContaining('git add --force tsdeps.cmake tsdeps.lock`') },
  ]);
  await init(project.dir, { user: true });
  project.write({ 'tsdeps.lock': '' });
  git(project.dir, 'add', '--force', 'tsdeps.cmake', 'tsdeps.lock');
  expect((await init(project.dir)).problems).toEqual([]);
});
