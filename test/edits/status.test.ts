import { expect, test } from 'vitest';
import { status } from '../../src/index.js';
import { scanTree } from '../../src/store/scan-tree.js';
import { configure, json, noted, replace } from '../support/edits.js';
import { tempDir } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { succeeded, TestProject } from '../support/project.js';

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
