import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startOrigin } from '../support/origin.js';
import { installed, NO_NODE, succeeded, TestProject, topList } from '../support/project.js';

/** Resolves until a run does no work, which shows in a hand-off that was not written again. */
async function settle(project: TestProject, args: string[]): Promise<boolean> {
  const written = () => statSync(join(project.dir, 'build/_tsdeps/hand-off.json')).ctimeMs;
  let { stdout } = await project.resolve(args);
  for (let run = 0; run < 3; run++) {
    const [before, earlier] = [written(), stdout];
    ({ stdout } = await project.resolve(args));
    expect(stdout).toBe(earlier);
    if (written() === before) return true;
  }
  return false;
}

test('a resolve with nothing changed does no work, and each kind of change is noticed', async () => {
  const dep = (await startOrigin()).git('dep');
  const body = `${dep.declare()}\nFetchContent_MakeAvailable(dep)\nfind_package(Foo)\ninclude(more.cmake OPTIONAL)\nif(DEFINED ENV{MORE})\nfind_package($ENV{MORE})\nendif()`;
  const preset = (variables: object) =>
    JSON.stringify({ version: 3, configurePresets: [{ name: 'p', cacheVariables: variables }] });
  const prefixes = { CMAKE_PREFIX_PATH: '${sourceDir}/first;${sourceDir}/second' };
  const project = new TestProject({
    'CMakeLists.txt': topList(body, 'C'),
    'CMakePresets.json': preset(prefixes),
    'first/lib/cmake/': '',
    ...installed('second', 'Foo'),
  });
  const args = ['--preset', 'p'];
  const after = async (change: () => void, env = {}) => {
    expect(await settle(project, args)).toBe(true);
    change();
    return (await project.resolve(args, env)).named;
  };
  const remove = (path: string) => () => rmSync(join(project.dir, path), { recursive: true });

  expect(await after(() => project.write(installed('first', 'Foo', '2.0')))).toMatchObject({ Foo: { version: '2.0' } });
  expect(await after(() => project.write({ 'more.cmake': 'find_package(Bar)' }))).toHaveProperty('Bar');
  expect(await after(() => project.write({ 'more.cmake': 'find_package(Baz)' }))).toHaveProperty('Baz');
  expect(await after(() => project.write({ 'CMakePresets.json': preset({}) }))).toMatchObject({
    Foo: { status: 'missing' },
  });
  expect(await after(() => {}, { MORE: 'Qux' })).toHaveProperty('Qux');
  for (const path of ['tsdeps.lock', 'build/_deps/dep-src']) {
    await after(remove(path));
    expect(project.has(path)).toBe(true);
  }
});

test('a project that runs a process is evaluated every time', async () => {
  expect(await settle(new TestProject('execute_process(COMMAND ${CMAKE_COMMAND} -E true)'), [])).toBe(false);
});

/** A project whose `configure` tells whether it was evaluated: only then does tsdeps load its main bundle. */
async function projectWithPlans(more = '') {
  const origin = await startOrigin();
  const declarations = [origin.git('a').declare(), origin.archive('b').declare()].join('\n');
  const project = new TestProject({
    'CMakeLists.txt': topList(`${declarations}\nFetchContent_MakeAvailable(a b)\nfind_package(Foo)\n${more}`),
    'spy.cjs': `const fs = require('fs'), read = fs.readFileSync;
      fs.readFileSync = (path, ...rest) => (/cli.bytecode$/.test(path) && console.error('EVALUATED'), read(path, ...rest));`,
    ...installed('prefix', 'Foo'),
  });
  const configure = async (folder: string) => {
    const args = ['-B', folder, `-DCMAKE_PREFIX_PATH=${project.dir}/prefix`, '-DTOKEN=hunter2', '--no-warn-unused-cli'];
    const result = succeeded(await project.tsdeps('configure', args, { NODE_OPTIONS: '--require=./spy.cjs' }));
    const stdout = result.stdout.replaceAll(join(project.dir, folder), '<build>').replace(/ \([\d.]+s\)/g, '');
    return { stdout, evaluated: result.stderr.includes('EVALUATED') };
  };
  return { project, configure };
}

test("a new build folder follows the last one's plan, until the project, the machine or the cache changes", async () => {
  const { project, configure } = await projectWithPlans();
  const cache = project.env.TSDEPS_CACHE_DIR as string;
  const { stdout } = await configure('one');
  expect(await configure('two')).toEqual({ stdout, evaluated: true });
  expect(await configure('three')).toEqual({ stdout, evaluated: false });
  expect(await project.configure(['-B', 'three'], NO_NODE)).toEqual(['a 1.0', 'b 1.0', 'loaded Foo 1.0']);
  expect(spawnSync('grep', ['-r', 'hunter2', cache]).status).toBe(1);
  expect((await configure('three')).evaluated).toBe(true);

  const stored = readdirSync(cache, { recursive: true, encoding: 'utf8' }).find((path) => path.endsWith('/.git/HEAD'));
  writeFileSync(join(cache, stored as string), 'damaged');
  expect(await configure('four')).toEqual({ stdout, evaluated: true });
  expect(project.read('four/_deps/a-src/.git/HEAD')).toBe(project.read('one/_deps/a-src/.git/HEAD'));

  await configure('five');
  expect((await configure('six')).evaluated).toBe(false);
  project.write(installed('prefix', 'Foo', '2.0'));
  expect((await configure('seven')).stdout).toMatch(/found +Foo 2.0/);
});

test('a declaration that may hold a secret leaves no plan', async () => {
  const { project, configure } = await projectWithPlans();
  project.edit('GIT_TAG v1', 'GIT_TAG v1 CMAKE_ARGS -DTOKEN=hunter2');
  await configure('one');
  expect(spawnSync('grep', ['-r', 'hunter2', project.env.TSDEPS_CACHE_DIR as string]).status).toBe(1);
});

test("a project that goes by its build folder's name has a plan for that folder alone", async () => {
  const { project, configure } = await projectWithPlans(
    'get_filename_component(name ${CMAKE_BINARY_DIR} NAME)\nfind_package(For_${name} QUIET)',
  );
  for (const folder of ['one', 'two', 'three']) expect((await configure(folder)).stdout).toContain(`For_${folder}`);
  rmSync(join(project.dir, 'three'), { recursive: true });
  expect((await configure('three')).evaluated).toBe(false);
});
