import { cpSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { init } from '../../src/commands/init/init.js';
import { cmakes, systemPath } from '../support/cmakes.js';
import { tempDir } from '../support/files.js';
import { tsdepsOnPath } from '../support/on-path.js';
import { startOrigin } from '../support/origin.js';
import { library, NO_NODE, repositoryRoot, shown, succeeded, TestProject, topList } from '../support/project.js';

const LIST = 'CMAKE_PROJECT_TOP_LEVEL_INCLUDES';
const DEV = ['--preset', 'dev'];
const ONE_MESSAGE = /^tsdeps.lock is not used, .*\n$/;
const SHOW_PROVIDER = 'get_property(file GLOBAL PROPERTY _tsdeps_provider_file)\nmessage(STATUS "<<<${file}>>>")';
const providerOf = (root: string) => join(root, 'providers/tsdeps.cmake');

/** A `tsdeps` on `PATH` that notes each start in the project, and fails. */
const failingTsdeps = ({ dir }: TestProject) => ({
  PATH: `${tempDir({ tsdeps: `#!/bin/sh\ntouch '${dir}/started'; echo broken >&2; exit 1` })}:${systemPath}`,
});

test.each(cmakes)('CMake $version follows tsdeps as it is installed, moved and removed', async (cmake) => {
  const dep = (await startOrigin()).archive('dep');
  const project = new TestProject(
    `${dep.declare()}\nFetchContent_MakeAvailable(dep)\n${SHOW_PROVIDER}`,
    cmake,
    'my äpp',
  );
  expect(succeeded(await project.tsdeps('init')).stdout).toContain('wrote tsdeps.cmake\n');

  const without = succeeded(await project.runCMake(DEV));
  expect([shown(without), project.has('tsdeps.lock')]).toEqual([['dep 1.0', ''], false]);
  expect(without.stderr).toMatch(ONE_MESSAGE);

  const copy = join(tempDir(), 'ïn stalled');
  for (const name of ['bin', 'dist', 'providers', 'package.json'])
    cpSync(join(repositoryRoot, name), join(copy, name), { recursive: true });
  symlinkSync(join(repositoryRoot, 'node_modules'), join(copy, 'node_modules'));
  const installed = succeeded(await project.runCMake(DEV, tsdepsOnPath(copy)));
  expect([shown(installed), installed.stderr]).toEqual([
    ['dep 1.0', providerOf(copy)],
    expect.not.stringMatching(/warn/i),
  ]);
  expect(project.pins).toMatchObject([{ name: 'dep', sha256: dep.sha256 }]);
  // A new cache that no preset has filled.
  expect(shown(await project.runCMake(['-B', 'build', '--fresh'], tsdepsOnPath(copy)))[1]).toBe(providerOf(copy));
  expect(project.read('build/CMakeCache.txt')).not.toContain(copy);

  rmSync(copy, { recursive: true });
  expect(shown(succeeded(await project.runCMake(['--build', 'build'], tsdepsOnPath())))[1]).toBe(
    providerOf(repositoryRoot),
  );
  project.edit('dep.tar.gz', 'other.tar.gz');
  const locked = await project.runCMake(DEV, { ...tsdepsOnPath(), TSDEPS_LOCKED: '1' });
  expect([locked.status, locked.stderr]).toEqual([1, expect.stringContaining('lockfile-outdated')]);
  project.edit('other.tar.gz', 'dep.tar.gz');

  expect(succeeded(await project.runCMake(DEV, { ...failingTsdeps(project), TSDEPS_LOCKED: 'OFF' })).stderr).toMatch(
    ONE_MESSAGE,
  );
  for (const [args, env] of [
    [[], { TSDEPS_LOCKED: 'true' }],
    [['-DTSDEPS_LOCKED=ON'], {}],
  ]) {
    const { status, stderr } = await project.runCMake([...DEV, ...args], env);
    expect([status, stderr]).toEqual([1, expect.stringContaining('TSDEPS_LOCKED is set')]);
  }
});

test("tsdeps's own commands and a vendored provider never start the tsdeps on PATH", async () => {
  const origin = await startOrigin();
  const project = new TestProject(
    `${origin.archive('dep').declare()}\nFetchContent_MakeAvailable(dep)\n${SHOW_PROVIDER}`,
  );
  await init(project.dir);
  Object.assign(project.env, failingTsdeps(project));
  expect(shown(succeeded(await project.tsdeps('configure', DEV)))).toEqual(['dep 1.0', providerOf(repositoryRoot)]);
  expect(project.read('build/CMakeCache.txt')).not.toContain(repositoryRoot);
  expect(await project.resolve([...DEV, '--locked'])).toMatchObject({ complete: true, problems: [] });
  succeeded(await project.tsdeps('why', ['dep', ...DEV]));
  succeeded(await project.tsdeps('vendor', ['vendor', ...DEV]));
  await origin.stop();
  const ways = [`-D${LIST}=tsdeps.cmake;vendor/provider.cmake`, `-D${LIST}=vendor/provider.cmake;tsdeps.cmake`];
  for (const [index, way] of ways.entries()) {
    const vendored = succeeded(
      await project.runCMake([...DEV, '-B', `out${index}`, way], { ...NO_NODE, TSDEPS_LOCKED: '1' }),
    );
    expect([shown(vendored), vendored.stderr]).toEqual([['dep 1.0', join(project.dir, 'vendor/provider.cmake')], '']);
  }
  expect(project.has('started')).toBe(false);
});

test.each([
  ['a preset', '', { [LIST]: 'own.cmake' }],
  ['the project', 'include(cmake/setup.cmake)', {}],
])('a dependency provider that %s names stays in charge', async (_, prelude, cacheVariables) => {
  const dep = (await startOrigin()).archive('dep');
  const body = `${dep.declare()}\nFetchContent_MakeAvailable(dep)\nfind_package(Foo)`;
  const project = new TestProject({
    'CMakeLists.txt': topList(body).replace('project(', `${prelude}\nproject(`),
    'CMakePresets.json': JSON.stringify({
      version: 3,
      configurePresets: [{ name: 'dev', binaryDir: 'build', cacheVariables }],
    }),
    'cmake/setup.cmake': `set(${LIST} own.cmake)`,
    'own.cmake': `macro(own method name)
      message(STATUS "<<<own \${name}>>>")
      set(\${name}_FOUND TRUE)
    endmacro()
    cmake_language(SET_DEPENDENCY_PROVIDER own SUPPORTED_METHODS FIND_PACKAGE)`,
  });
  await init(project.dir);
  expect(shown(succeeded(await project.runCMake(DEV, tsdepsOnPath())))).toEqual(['dep 1.0', 'own Foo']);
  expect(project.pins).toMatchObject([{ name: 'dep' }]);
  const led = succeeded(await project.tsdeps('configure', [...DEV, '--locked']));
  expect([shown(led), led.stderr]).toEqual([['dep 1.0', 'own Foo'], '']);
  expect(project.read('build/CMakeCache.txt')).not.toContain(repositoryRoot);
  expect((await project.resolve(DEV)).problems).toEqual([]);
});

test.each(cmakes)('under CMake $version the loader is idle in a dependency and in try_compile', async (cmake) => {
  const project = new TestProject(
    'add_subdirectory(sub)\ntry_compile(ok ${CMAKE_BINARY_DIR}/try ${CMAKE_SOURCE_DIR}/try try)\nshow(ok)',
    cmake,
  );
  const including = library('try', '1.0', 'include(${CMAKE_CURRENT_LIST_DIR}/../tsdeps.cmake)')['CMakeLists.txt'];
  project.write({ 'sub/CMakeLists.txt': including, 'try/CMakeLists.txt': including });
  await init(project.dir);
  const result = succeeded(await project.runCMake(['-B', 'plain'], { ...failingTsdeps(project), TSDEPS_LOCKED: '1' }));
  expect([shown(result).at(-1), result.stderr, project.has('started')]).toEqual(['ok=[TRUE]', '', false]);
});

test.each(cmakes)('under CMake $version a preset may make errors of uninitialized variables', async (cmake) => {
  const dep = (await startOrigin()).archive('dep');
  const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)`, cmake);
  const strict = { name: 'dev', binaryDir: 'build', warnings: { uninitialized: true }, errors: { dev: true } };
  project.write({ 'CMakePresets.json': JSON.stringify({ version: 3, configurePresets: [strict] }) });
  await init(project.dir);
  for (const env of [tsdepsOnPath(), tsdepsOnPath(), {}])
    expect(succeeded(await project.runCMake(DEV, env)).stderr).not.toContain('uninitialized variable');
  expect(project.pins).toMatchObject([{ name: 'dep' }]);
});

test('a CMake that says it is older than 3.24 gets the message, and not the provider', async () => {
  const project = new TestProject('');
  project.edit('project(', 'set(CMAKE_VERSION 3.23.5)\nproject(');
  await init(project.dir);
  expect(succeeded(await project.runCMake(DEV, tsdepsOnPath())).stderr).toMatch(ONE_MESSAGE);
});

test.each(cmakes)('under CMake $version the message says when patches are not applied', async (cmake) => {
  const project = new TestProject('', cmake);
  await init(project.dir);
  const listed = '{\r\n\t"patches": {\r\n\t\t// Déjà vu}\r\n\t\t"é": [\r\n"a.patch"],\r\n\t},\r\n}';
  for (const [settings, hasPatches] of [
    ['{"mirrors":{"https://a/":"https://b/"},"patches":{"dep":["a.patch"]}}', true],
    [`\ufeff${listed}`, true],
    [Buffer.from(`\ufeff${listed}`, 'utf16le'), true],
    ['{\n  // "patches": { "dep": ["a.patch"] }\n}', false],
    ['{ "patches": {\r\n }, "unpinned": ["dep"] }', false],
  ] as const) {
    project.write({ 'tsdeps.json': settings });
    const { stderr } = succeeded(await project.runCMake(DEV));
    expect(stderr).toMatch(ONE_MESSAGE);
    expect(stderr.includes('the patches in tsdeps.json are not applied'), String(settings)).toBe(hasPatches);
  }
});

test("an earlier release's loader works, and init replaces it unless it was edited", async () => {
  const [old, now] = ['test/fixtures/loader-1.cmake', 'providers/loader.cmake'].map((file) =>
    readFileSync(join(repositoryRoot, file), 'utf8').replaceAll('\n', '\r\n'),
  );
  const project = new TestProject(SHOW_PROVIDER);
  await init(project.dir);
  project.write({ 'tsdeps.cmake': old });
  expect(shown(succeeded(await project.runCMake(DEV, tsdepsOnPath())))).toEqual([providerOf(repositoryRoot)]);
  expect((await init(project.dir, { user: true })).written).toEqual([]);
  expect((await init(project.dir)).written).toEqual(['tsdeps.cmake']);
  expect(project.read('tsdeps.cmake')).toBe(now);
  project.write({ 'tsdeps.cmake': `${old}# Ours.\r\n` });
  expect((await init(project.dir)).written).toEqual([]);
});

test('under a preset, a missing package names the command that finds its system package', async () => {
  const project = new TestProject('find_package(Absent REQUIRED)');
  await init(project.dir);
  const { stderr } = await project.runCMake(DEV, tsdepsOnPath());
  expect(stderr).toMatch(/Absent is missing.*`tsdeps configure`.*system package/);
});
