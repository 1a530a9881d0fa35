import { lstatSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startOrigin } from '../support/origin.js';
import { library, NO_NODE, shown, succeeded, TestProject } from '../support/project.js';
import { git } from '../support/repository.js';
import { run } from '../support/run.js';

const sourceOf = (project: TestProject, name: string) => join(project.dir, 'build/_deps', `${name}-src`);
const isLink = (project: TestProject, name: string) => lstatSync(sourceOf(project, name)).isSymbolicLink();

test('large trees arrive whole, and leave nothing behind', async () => {
  const origin = await startOrigin();
  const many = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`src/${index}.c`, `int f${index};\n`]));
  const declarations = [
    origin.git('large1', { ...library('large1'), ...many }).declare(),
    origin.archive('large2', { ...library('large2'), ...many }).declare(),
  ];
  const project = new TestProject(`${declarations.join('\n')}\nFetchContent_MakeAvailable(large1 large2)`);
  await project.resolve();
  for (const name of ['large1', 'large2']) {
    expect(Object.keys(many).map((file) => project.read(`build/_deps/${name}-src/${file}`))).toEqual(
      Object.values(many),
    );
  }
  expect(git(sourceOf(project, 'large1'), 'diff-index', 'HEAD')).toBe('');
  expect(readdirSync(join(project.dir, 'build/_tsdeps')).filter((name) => name.startsWith('scratch'))).toEqual([]);
});

test('--link links the sources that scripts only read, until their pin moves or the option goes', async () => {
  const origin = await startOrigin();
  const [first, second] = ['1.0', '2.0'].map((version) =>
    origin.archive(`bumped${version}`, library('bumped', version)),
  );
  const declare = (archive) => archive.declare().replace(/bumped\d\.0 /, 'bumped ');
  const declarations = [
    origin.git('read').declare(),
    origin.git('written', library('written', '1.0', 'file(WRITE ${CMAKE_CURRENT_SOURCE_DIR}/made.h "")')).declare(),
    origin
      .git('asked', library('asked', '1.0', 'execute_process(COMMAND git -C ${CMAKE_CURRENT_SOURCE_DIR} status)'))
      .declare(),
    origin.git('installed', library('installed', '1.0', 'install(DIRECTORY ./ DESTINATION include)')).declare(),
    origin.git('left', library('left', '1.0', 'include_directories(${CMAKE_CURRENT_SOURCE_DIR}/..)')).declare(),
    declare(first),
  ];
  const names = ['read', 'written', 'asked', 'installed', 'left', 'bumped'];
  const project = new TestProject(`${declarations.join('\n')}\nFetchContent_MakeAvailable(${names.join(' ')})`);
  const linked = () => names.filter((name) => isLink(project, name));

  expect(shown(succeeded(await project.tsdeps('configure', ['--link'])))).toEqual(names.map((name) => `${name} 1.0`));
  expect(linked()).toEqual(['read', 'bumped']);
  expect(realpathSync(sourceOf(project, 'read'))).toContain(project.env.TSDEPS_CACHE_DIR);
  expect(await project.configure([], NO_NODE)).toHaveLength(names.length);

  project.edit(declare(first), declare(second));
  expect((await project.resolve([], { TSDEPS_LINK: 'ON' })).problems).toEqual([]);
  expect(linked()).toEqual(['read']);
  expect(await project.configure([], NO_NODE)).toContain('bumped 2.0');

  expect((await project.resolve()).problems).toEqual([]);
  expect(linked()).toEqual([]);
  const verify = [join(import.meta.dirname, '../../bin/tsdeps.js'), 'cache', 'verify'];
  succeeded(await run(process.execPath, verify, { env: project.env }));
});
