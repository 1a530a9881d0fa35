import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resolve } from '../../src/index.js';
import { tempDir } from '../support/files.js';
import { library, TestProject, topList } from '../support/project.js';
import { makeArchive } from '../support/repository.js';

const WINDOWS = '-DCMAKE_SYSTEM_NAME=Windows';
const cacheDir = tempDir();
const origin = tempDir({ 'data-1.0.txt': '1', 'data-1.1.txt': '2' });
const archive = (name: string, files = library('dep')) => makeArchive(join(origin, `${name}.tar`), files);
for (const name of ['1.0-win', '1.0-linux', '1.1-linux', '1.0', '1.1', '2.0']) archive(`dep-${name}`);
archive('dep-1.0-windows');
const url = (name: string) => `${origin}/dep-${name}.tar`;
const declare = (name: string, more = '') => `FetchContent_Declare(dep URL ${url(name)} ${more})`;
const USE = 'FetchContent_MakeAvailable(dep)';

function tryResolve(project: TestProject, cmakeArgs: string[] = [], options = {}) {
  const { dir: cwd, env, cmake } = project;
  return resolve({ cwd, env, cacheDir, cmake: cmake.path, cmakeArgs, ...options });
}

/** The file names of the pinned downloads after a resolve. */
async function pinsAfter(project: TestProject, cmakeArgs: string[] = [], options = {}) {
  expect((await tryResolve(project, cmakeArgs, options)).problems).toEqual([]);
  return project.pins.map(({ urls }) => urls[0].replace(/.*\/(?:dep-)?|\.tar/g, ''));
}

test.each([
  ['two declarations', `if(WIN32)\n${declare('1.0-win')}\nelse()\n${declare('1.0-linux')}\nendif()`, []],
  ['a file for each', `if(WIN32)\ninclude(win.cmake)\nelse()\n${declare('1.0-linux')}\nendif()`, []],
  [
    'a variable',
    `set(u ${url('1.0-linux')})\nif(WIN32)\nset(u ${url('1.0-win')})\nendif()\nFetchContent_Declare(dep URL \${u})`,
    ['1.0-linux'],
  ],
  [
    "a function's result",
    `function(pick out)\nset(\${out} 1.0-linux PARENT_SCOPE)\nif(WIN32)\nset(\${out} 1.0-win PARENT_SCOPE)\nendif()\nendfunction()\npick(v)\n${declare('${v}')}`,
    ['1.0-linux'],
  ],
  [
    'a function',
    `function(get n v)\nFetchContent_Declare(\${n} URL ${origin}/\${n}-\${v}.tar)\nendfunction()\nif(WIN32)\nget(dep 1.0-win)\nelse()\nget(dep 1.0-linux)\nendif()`,
    ['1.0-linux'],
  ],
])('platforms that differ by %s share a lock in any order, and an edit spares the other', async (_, body, unsure) => {
  const files = { 'CMakeLists.txt': topList(`${body}\n${USE}`), 'win.cmake': declare('1.0-win') };
  const [first, second] = [new TestProject(files), new TestProject(files)];
  await pinsAfter(first);
  expect(await pinsAfter(first, [WINDOWS])).toEqual(['1.0-linux', '1.0-win']);
  await pinsAfter(second, [WINDOWS]);
  await pinsAfter(second);
  expect(second.read('tsdeps.lock')).toBe(first.read('tsdeps.lock'));
  first.edit('1.0-linux', '1.1-linux');
  expect(await pinsAfter(first)).toEqual([...unsure, '1.0-win', '1.1-linux']);
  expect(await pinsAfter(first, [], { prune: true })).toEqual(['1.1-linux']);
});

const outside = tempDir({ 'v.cmake': 'set(V 2.0)' });
const byV = declare('${V}');

test.each([
  ['a part of the version', `if(ALT)\nset(A 2)\nelse()\nset(A 1)\nendif()\nset(B 0)\n${declare('${A}.${B}')}`],
  ['a file that only it includes', `set(V 1.0)\nif(ALT)\ninclude(v.cmake)\nendif()\n${byV}`],
  ['a file outside the project', `set(V 1.0)\nif(ALT)\ninclude(${outside}/v.cmake)\nendif()\n${byV}`],
  ['a computed name', `set(V 1.0)\nset(n V)\nif(ALT)\nset(\${n} 2.0)\nendif()\n${byV}`],
  ['a macro', `macro(two out)\nset(\${out} 2.0)\nendmacro()\nset(V 1.0)\nif(ALT)\ntwo(V)\nendif()\n${byV}`],
  ['arithmetic', `set(A 1)\nif(ALT)\nmath(EXPR A "\${A} + 1")\nendif()\n${declare('${A}.0')}`],
  ['evaluated code', `if(ALT)\ncmake_language(EVAL CODE "${declare('2.0')}")\nendif()\n${declare('1.0')}`],
  [
    'a function of another file',
    `if(ALT)\ninclude(get.cmake)\nget(dep ${url('2.0')})\nelse()\n${declare('1.0')}\nendif()`,
  ],
  [
    'a file that it writes among the sources',
    `set(n 1.0)\nif(ALT)\nset(n 2.0)\nendif()\nfile(WRITE \${CMAKE_SOURCE_DIR}/w.cmake "set(V \${n})")\ninclude(w.cmake)\n${byV}`,
  ],
  ['a later declaration', `if(ALT)\n${byV}\nendif()\nset(V 1.0)\n${byV}`],
])('an option that changes the source through %s drops no pin, in either order', async (name, body) => {
  const files = {
    'CMakeLists.txt': topList(`${body}\n${USE}`),
    'v.cmake': 'set(V 2.0)',
    'get.cmake': 'function(get n u)\nFetchContent_Declare(${n} URL ${u})\nendfunction()',
  };
  const alt = ['-DALT=ON', ...(name === 'a later declaration' ? ['-DV=2.0'] : [])];
  const [first, second] = [new TestProject(files), new TestProject(files)];
  await pinsAfter(first, alt);
  expect(await pinsAfter(first)).toEqual(['1.0', '2.0']);
  for (const args of [[], alt]) await pinsAfter(second, args);
  expect(second.read('tsdeps.lock')).toBe(first.read('tsdeps.lock'));
});

test.each([
  ['a toolchain file', 'set(os ${SDK})'],
  ['a program', 'execute_process(COMMAND cat ${CMAKE_TOOLCHAIN_FILE}.txt OUTPUT_VARIABLE os)'],
])('a word that %s gives keeps its pin, until the version is edited', async (_, body) => {
  const sdks = tempDir({ win: 'set(SDK win)', 'win.txt': 'win', linux: 'set(SDK linux)', 'linux.txt': 'linux' });
  const project = new TestProject(`${body}\n${declare('1.0-${os}')}\n${USE}`);
  await pinsAfter(project, [`--toolchain=${sdks}/win`]);
  expect(await pinsAfter(project, [`--toolchain=${sdks}/linux`])).toEqual(['1.0-linux', '1.0-win']);
  project.edit('dep-1.0', 'dep-1.1');
  expect(await pinsAfter(project, [`--toolchain=${sdks}/linux`])).toEqual(['1.1-linux']);
});

const BY_OS = 'set(os linux)\nif(WIN32)\nset(os win)\nendif()\n';
const table = { dep: { win: '1.0-win', linux: '1.0-linux' }, other: { linux: '1.0-linux' } };

test.each([
  ['v.json', 'file(READ v.json all)\nstring(JSON v GET ${all} dep ${os})', { 'v.json': JSON.stringify(table) }],
  [
    'linux/v.txt',
    'set(path ${CMAKE_SOURCE_DIR}/${os}/v.txt)\nfile(STRINGS ${path} v)',
    { 'linux/v.txt': '1.0-linux', 'win/v.txt': '1.0-win' },
  ],
])('sources that come from %s have a pin for each platform', async (_, read, data) => {
  const project = new TestProject(`${BY_OS}${read}\n${declare('${v}')}\n${USE}`);
  project.write(data);
  await pinsAfter(project, [WINDOWS]);
  expect(await pinsAfter(project)).toEqual(['1.0-linux', '1.0-win']);
});

test.each([
  `if(RAW)\n${declare('1.0', 'DOWNLOAD_NO_EXTRACT ON')}\nelse()\n${declare('1.0')}\nendif()`,
  `if(RAW)\nset(more DOWNLOAD_NO_EXTRACT ON)\nendif()\n${declare('1.0', '${more}')}`,
  `option(RAW "")\n${declare('1.0', 'DOWNLOAD_NO_EXTRACT ${RAW}')}`,
])('sources that differ only in a flag keep both pins: %#', async (body) => {
  const project = new TestProject(`${body}\n${USE}`);
  for (const args of [[], ['-DRAW=ON'], []]) await pinsAfter(project, args);
  expect(project.pins.map(({ type }) => type)).toEqual(['archive', 'file']);
});

test('platforms that ask for two versions of a package keep both pins, and a new version replaces one', async () => {
  const project = new TestProject('if(WIN32)\ninclude(win.cmake)\nelse()\nfind_package(dep 2)\nendif()');
  const versions = ['1.0', '2.0'].map((version) => ({ version, url: url(version) }));
  project.write({
    'win.cmake': 'find_package(dep 1)',
    'tsdeps.json': '{"registries": ["registry"]}',
    'registry/dep.json': JSON.stringify({ addSubdirectory: true, versions }),
  });
  await pinsAfter(project, [WINDOWS]);
  expect(await pinsAfter(project)).toEqual(['1.0', '2.0']);
  versions.push({ version: '2.1', url: url('1.1') });
  project.write({ 'registry/dep.json': JSON.stringify({ addSubdirectory: true, versions }) });
  expect((await project.tsdeps('update', ['--dry-run'])).stdout).toMatch(/^dep: \w+ \(2.0\) -> \w+ \(2.1\)\n$/);
  project.edit('dep 2', 'dep 2.1');
  expect(await pinsAfter(project)).toEqual(['1.0', '1.1']);
});

test("a source that is made from the platform's name is kept until its version is edited", async () => {
  const project = new TestProject({
    'CMakeLists.txt': topList(
      `include(v.cmake)\nstring(TOLOWER \${CMAKE_SYSTEM_NAME} os)\n${declare('${v}-${os}')}\n${USE}`,
    ),
    'v.cmake': 'set(v 1.0)',
  });
  await pinsAfter(project, [WINDOWS]);
  expect(await pinsAfter(project)).toEqual(['1.0-linux', '1.0-windows']);
  expect(project.pins[1]).toMatchObject({ declaredIn: ['CMakeLists.txt', 'v.cmake'] });
  project.write({ 'v.cmake': '# It was 1.0.\nset(v 1.1)\nset(other 1.0)' });
  expect(await pinsAfter(project)).toEqual(['1.1-linux']);
});

test('a version from an option, and a patch that is optional, keep the pin of the default', async () => {
  const patch = 'if(FIX)\nset(patch PATCH_COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_SOURCE_DIR}/fix.txt .)\nendif()';
  const project = new TestProject(`set(V 1.0 CACHE STRING "")\n${patch}\n${declare('${V}', '${patch}')}\n${USE}`);
  project.write({ 'fix.txt': 'a' });
  await pinsAfter(project, ['-DV=2.0']);
  expect(await pinsAfter(project)).toEqual(['1.0', '2.0']);
  expect(await pinsAfter(project, ['-DFIX=ON'])).toEqual(['1.0', '1.0', '2.0']);
  const text = project.read('tsdeps.lock');
  for (const args of [[], ['-DV=2.0'], ['-DFIX=ON']]) await pinsAfter(project, args);
  expect(project.read('tsdeps.lock')).toBe(text);
  project.write({ 'fix.txt': 'b' });
  expect(await pinsAfter(project, ['-DFIX=ON'])).toEqual(['1.0', '1.0', '2.0']);
  project.edit('V 1.0', 'V 1.1');
  expect(await pinsAfter(project)).toEqual(['1.0', '1.0', '1.1', '2.0']);
});

test("a bump is seen though another dependency, and a dependency's own declaration, still have the old version", async () => {
  archive('dep-keen-1.0', library('keen', '1.0', `${declare('1.0')}\n${USE}`));
  const project = new TestProject(
    `${declare('1.0')}\nFetchContent_Declare(keen URL ${origin}/dep-keen-1.0.tar)\nFetchContent_MakeAvailable(keen)`,
  );
  await pinsAfter(project);
  project.edit('dep-1.0', 'dep-1.1');
  expect((await tryResolve(project)).problems).toMatchObject([{ code: 'declaration-overridden', severity: 'warning' }]);
  expect(project.pins.map(({ urls }) => urls[0])).toEqual([`${origin}/dep-1.1.tar`, `${origin}/dep-keen-1.0.tar`]);
  expect(project.pins).toMatchObject([expect.not.objectContaining({ indirect: true }), { dependencies: ['dep'] }]);
});

test("a bump replaces the pins of a download, of a dependency and of that one's dependency", async () => {
  for (const version of ['1.0', '1.1'])
    archive(`top-${version}`, library('top', version, `${declare(version)}\n${USE}`));
  const project = new TestProject(
    `set(v 1.0)\nfile(DOWNLOAD file://${origin}/data-\${v}.txt \${CMAKE_BINARY_DIR}/data)\n` +
      `FetchContent_Declare(top URL ${origin}/top-\${v}.tar)\nFetchContent_MakeAvailable(top)`,
  );
  await pinsAfter(project);
  project.edit('v 1.0', 'v 1.1');
  expect(await pinsAfter(project)).toEqual(['data-1.1.txt', '1.1', 'top-1.1']);
  expect(project.pins.slice(1)).toMatchObject([
    { indirect: true, declaredIn: ['top:CMakeLists.txt'] },
    { dependencies: ['dep'] },
  ]);
});

test('--all-presets pins every usable preset, and with --prune nothing else', async () => {
  const preset = (name: string, more = {}) => ({ name, cacheVariables: { V: name }, ...more });
  const configurePresets = [
    preset('1.0'),
    preset('1.1'),
    preset('hidden', { hidden: true }),
    preset('disabled', { condition: false }),
    preset('for-an-editor', { binaryDir: '$vendor{editor.dir}' }),
  ];
  const project = new TestProject(`${declare('${V}')}\n${USE}`);
  const writePresets = (...more) =>
    project.write({
      'CMakePresets.json': JSON.stringify({ version: 3, configurePresets: [...configurePresets, ...more] }),
    });
  writePresets(preset('absent'));
  const failed = await tryResolve(project, [], { allPresets: true });
  expect(failed.problems).toMatchObject([{ severity: 'error', message: expect.stringContaining('preset "absent"') }]);
  expect(project.has('tsdeps.lock')).toBe(false);

  writePresets(
    preset('2.0', { generator: 'Visual Studio 17 2022' }),
    preset('cross', { toolchainFile: '/no/such.cmake' }),
  );
  expect((await tryResolve(project, [], { allPresets: true })).problems).toMatchObject([
    { code: 'preset-skipped' },
    { code: 'preset-skipped' },
  ]);
  const pruning = await tryResolve(project, [], { allPresets: true, prune: true });
  expect(pruning.problems).toMatchObject([{ code: 'prune-incomplete' }]);

  writePresets();
  expect(await pinsAfter(project, ['-DV=2.0'])).toEqual(['1.0', '1.1', '2.0']);
  const check = await tryResolve(project, [], { allPresets: true, prune: true, locked: true });
  expect(check.problems).toMatchObject([{ code: 'lockfile-outdated', message: expect.stringContaining('dep-2.0') }]);
  expect(await pinsAfter(project, [], { allPresets: true, prune: true })).toEqual(['1.0', '1.1']);
});
