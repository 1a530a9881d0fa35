import { expect, test } from 'vitest';
import { patch, status } from '../../src/index.js';
import { scanTree } from '../../src/store/scan-tree.js';
import { cmakes } from '../support/cmakes.js';
import { configure, json, noted, replace } from '../support/edits.js';
import { tempDir } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { succeeded, TestProject } from '../support/project.js';
import { git } from '../support/repository.js';

const presets = (...names: string[]) => ({
  'CMakePresets.json': JSON.stringify({
    version: 3,
    configurePresets: names.map((name) => ({ name, binaryDir: `out/${name}` })),
  }),
});

test('status tells edited, overridden and clean sources, offline and with no change', async () => {
  const origin = await startOrigin();
  const declarations = ['a', 'b', 'c', 'd'].map((name) => origin.archive(name, noted(name)).declare());
  const project = new TestProject(`${declarations.join('\n')}\nFetchContent_MakeAvailable(a b c d)`);
  const library = () => status({ cwd: project.dir, env: project.env });
  project.write(presets('dev', 'other'));
  expect(await library()).toMatchObject({ isConfigured: false, lock: { state: 'missing' }, sources: [] });
  const own = tempDir(noted('b'));
  await configure(project, ['--preset', 'dev', `-DFETCHCONTENT_SOURCE_DIR_B=${own}`]);
  await origin.stop();
  replace(project, 'out/dev/_deps/a-src/note.txt', 'one', 'mine');

  const state = () => scanTree(project.dir).map(({ path, content, time }) => [path, content, time]);
  const before = state();
  expect(succeeded(await project.tsdeps('status')).stdout.split('\n')).toEqual([
    `build       ${project.dir}/out/dev`,
    'lock        current',
    'edited      a: note.txt',
    `overridden  b: by FETCHCONTENT_SOURCE_DIR_B, to ${own}`,
    'clean       c, d',
    '',
  ]);
  expect((await json(project, 'status', ['-UFETCHCONTENT_SOURCE_DIR_B'])).lock).toEqual({
    state: 'outdated',
    reason: expect.stringContaining('has no pin'),
  });
  expect(state()).toEqual(before);

  project.edit('project(', '# A comment.\nproject(');
  expect((await library()).lock).toEqual({ state: 'current' });
  project.edit('c.tar.gz', 'c2.tar.gz');
  expect((await library()).lock).toEqual({ state: 'outdated', reason: expect.stringContaining('c2.tar.gz') });
  project.edit('c2.tar.gz', 'c.tar.gz');
  project.edit('include(FetchContent)', 'include(FetchContent)\nexecute_process(COMMAND sh -c "touch ran")');
  expect([(await library()).lock.state, project.has('ran')]).toEqual(['unknown', false]);

  project.write({ 'out/other/_tsdeps/hand-off.json': '{}' });
  expect((await library()).problems).toMatchObject([{ message: 'Several presets have a build folder: dev, other.' }]);
});

test.each(cmakes)('under CMake $version status sees an override that a set() makes', async (cmake) => {
  const origin = await startOrigin();
  const [a, b] = ['a', 'b'].map((name) => origin.archive(name, noted(name)));
  // As in CPM.cmake, the variable is emptied before FetchContent is called.
  const cpm = `function(CPMAddPackage CPM_ARGS_NAME)
    set(CPM_PACKAGE_ALREADY_ADDED NO)
    if(CPM_PACKAGE_ALREADY_ADDED)
    elseif(CPM_\${CPM_ARGS_NAME}_SOURCE)
      set(ARGN SOURCE_DIR \${CPM_\${CPM_ARGS_NAME}_SOURCE})
      set(CPM_\${CPM_ARGS_NAME}_SOURCE "")
    endif()
    FetchContent_Declare(\${CPM_ARGS_NAME} \${ARGN})
    FetchContent_MakeAvailable(\${CPM_ARGS_NAME})
  endfunction()`;
  const project = new TestProject(`${cpm}\nadd_subdirectory(deps)`, cmake);
  const uses = `${a.declare()}\nFetchContent_MakeAvailable(a)\nCPMAddPackage(B URL ${b.url})`;
  const own = tempDir({ 'ä/CMakeLists.txt': '', 'b/CMakeLists.txt': '' });
  const sets = `set(FETCHCONTENT_SOURCE_DIR_A ${own}/ä)\nset(CPM_B_SOURCE ${own}/b)\n`;
  const options = { cwd: project.dir, env: project.env, cmake: cmake.path };
  const sources = async () => (await status(options)).sources;
  const overridden = [
    { name: 'a', state: 'overridden', overriddenBy: 'FETCHCONTENT_SOURCE_DIR_A', sourceDir: `${own}/ä` },
    { name: 'b', state: 'overridden', overriddenBy: 'CPM_B_SOURCE', sourceDir: `${own}/b` },
  ];
  project.write({ 'deps/CMakeLists.txt': `if(FALSE)\n${sets}endif()\n${uses}` });
  await project.configure();
  expect(await sources()).toMatchObject([{ state: 'clean' }, { state: 'clean' }]);

  project.write({ 'deps/CMakeLists.txt': sets + uses });
  expect(await sources()).toMatchObject(overridden);
  await project.configure();
  expect(await sources()).toMatchObject(overridden);
  expect((await patch('a', options)).problems).toMatchObject([{ code: 'not-patchable' }]);

  project.write({ 'deps/CMakeLists.txt': uses });
  await project.configure();
  expect(await sources()).toMatchObject([{ state: 'clean' }, { state: 'clean' }]);
});

test("status and patch use the build folder's CMake, and tell which folders lack a new patch", async () => {
  const dep = (await startOrigin()).git('dep', noted('dep'));
  const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)`, cmakes.at(-1));
  project.write({ ...presets('dev', 'other'), '.gitignore': '*.patch\n' });
  git(project.dir, 'init');
  const broken = tempDir({ cmake: '#!/bin/sh\nexit 1' });
  const options = (...cmakeArgs: string[]) => ({
    cwd: project.dir,
    env: { ...project.env, PATH: `${broken}:${project.env.PATH}` },
    cmakeArgs,
  });
  await configure(project, ['--preset', 'dev']);
  project.edit('project(', '# A comment.\nproject(');
  expect(await status(options())).toMatchObject({ lock: { state: 'current' }, problems: [] });

  await configure(project, ['--preset', 'other']);
  replace(project, 'out/dev/_deps/dep-src/note.txt', 'one', 'mine');
  expect(await patch('dep', options('--preset', 'dev'))).toMatchObject({
    action: 'created',
    problems: [{ code: 'ignored-by-git', message: expect.stringContaining('patches/dep.patch,') }],
  });
  expect((await status(options('-B', 'out/dev'))).sources).toMatchObject([{ state: 'clean', note: undefined }]);
  expect((await status(options('out/other'))).sources[0].note).toContain('patches at its next configure');
  await configure(project, ['--preset', 'other']);
  expect((await status(options('out/other'))).sources).toMatchObject([{ state: 'clean', note: undefined }]);

  project.write({ 'bin/cmake': `#!/bin/sh\ntouch '${project.dir}/ran'` });
  const command = (path: string) => `CMAKE_COMMAND:INTERNAL=${path}`;
  const cache = 'out/dev/CMakeCache.txt';
  project.write({
    [cache]: project.read(cache).replace(new RegExp(command('.*')), command(`${project.dir}/bin/cmake`)),
  });
  expect([(await status(options('out/dev'))).problems.length, project.has('ran')]).toEqual([1, false]);
});
