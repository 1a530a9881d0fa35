import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cmakes } from '../support/cmakes.js';
import { tempDir } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { library, NO_NODE, shown, succeeded, TestProject, topList } from '../support/project.js';
import { git } from '../support/repository.js';

const DEP = { ...library('dep', '1.0', 'file(STRINGS value.txt value)\nshow(value)'), 'value.txt': 'original\n' };
const patchTo = (text: string) => `--- a/value.txt\n+++ b/value.txt\n@@ -1 +1 @@\n-original\n+${text}\n`;
const using = (declaration: string) => topList(`${declaration}\nFetchContent_MakeAvailable(dep)`);

describe.each(cmakes)('as CMake $version', (cmake) => {
  test("a patch applies once, inside the project's git work tree, and an edit takes effect on the next build", async () => {
    const origin = await startOrigin();
    const declaration = origin.archive('dep', DEP).declare('PATCH_COMMAND git apply ${CMAKE_SOURCE_DIR}/fix.patch');
    const project = new TestProject({ 'CMakeLists.txt': using(declaration), 'fix.patch': patchTo('first') }, cmake);
    git(project.dir, 'init');
    project.env.TSDEPS_CACHE_DIR = `${project.dir}/.cache`;
    await project.resolve();
    await origin.stop();
    for (const _run of [1, 2]) expect(await project.configure([], NO_NODE)).toContain('value=[first]');
    const [{ patches }] = project.pins;
    expect(patches).toMatchObject([{ file: 'fix.patch' }]);

    project.write({ 'fix.patch': patchTo('second') });
    expect((await project.tryResolve(['--locked'])).problems).toMatchObject([{ code: 'lockfile-outdated' }]);
    expect(shown(succeeded(await project.runCMake(['--build', 'build'])))).toContain('value=[second]');
    expect(project.pins[0].patches).not.toEqual(patches);
  });

  test.each([
    ['a redirection and &&', 'git apply < ${CMAKE_SOURCE_DIR}/fix.patch && echo more >> value.txt'],
    [
      'several commands',
      '${CMAKE_COMMAND} -E copy_directory ${CMAKE_SOURCE_DIR}/overlay <SOURCE_DIR> COMMAND sh -c "echo more >> value.txt"',
    ],
    [
      'a generated file and the real folder',
      '${CMAKE_COMMAND} -E copy ${CMAKE_BINARY_DIR}/made.txt ${FETCHCONTENT_BASE_DIR}/dep-src/value.txt',
    ],
    ['a script that has the real folder in it', 'sh ${CMAKE_BINARY_DIR}/made.sh'],
    ['a relative path', 'git apply ../../../fix.patch'],
    ['escapes', 'sed -i "s/\\\\\\\\(orig\\\\\\\\)inal/\\\\\\\\1/" value.txt'],
  ])('a command with %s does what it does under CMake', async (_, command) => {
    const dep = (await startOrigin()).git('dep', DEP);
    const list = using(
      `file(WRITE \${CMAKE_BINARY_DIR}/made.txt made)\nfile(WRITE \${CMAKE_BINARY_DIR}/made.sh "cp \${CMAKE_BINARY_DIR}/made.txt \${FETCHCONTENT_BASE_DIR}/dep-src/value.txt")\n${dep.declare(`GIT_TAG v1 PATCH_COMMAND ${command}`)}`,
    );
    const project = new TestProject(
      { 'CMakeLists.txt': list, 'fix.patch': patchTo('fixed'), 'overlay/value.txt': 'over\n' },
      cmake,
    );
    const expected = await project.plain();
    expect(expected).not.toContain('value=[original]');
    await project.resolve();
    expect(await project.configure([], NO_NODE)).toEqual(expected);
  });
});

test('a patch that fails is an error with its output, and leaves no lock', async () => {
  const dep = (await startOrigin()).git('dep', { ...DEP, 'value.txt': 'other\n' });
  const project = new TestProject({
    'CMakeLists.txt': using(dep.declare('GIT_TAG v1 PATCH_COMMAND git apply ${CMAKE_SOURCE_DIR}/fix.patch')),
    'fix.patch': patchTo('x'),
  });
  expect((await project.tryResolve()).problems).toMatchObject([
    { code: 'patch-failed', message: expect.stringContaining('value.txt'), line: 5 },
  ]);
  expect(project.has('tsdeps.lock')).toBe(false);
});

test('a file that a patch command writes to is no part of the patch', async () => {
  const dep = (await startOrigin()).archive('dep', DEP);
  const log = join(tempDir(), 'log');
  const project = new TestProject({ 'CMakeLists.txt': using(dep.declare(`PATCH_COMMAND echo ran >> ${log}`)) });
  await project.resolve();
  await project.resolve(['--locked']);
  expect(readFileSync(log, 'utf8')).toBe('ran\n');
});

test('a patch that the configure generates takes effect in the configure that changes it', async () => {
  const dep = (await startOrigin()).archive('dep', DEP);
  const list = using(
    `configure_file(fix.patch.in fix.patch)\n${dep.declare('PATCH_COMMAND git apply ${CMAKE_BINARY_DIR}/fix.patch')}`,
  );
  const project = new TestProject({ 'CMakeLists.txt': list, 'fix.patch.in': patchTo('@TEXT@') });
  await project.resolve(['-DTEXT=first']);
  for (const _run of [1, 2]) expect(await project.configure(['-DTEXT=first'], NO_NODE)).toContain('value=[first]');
  expect(await project.configure(['-DTEXT=second'])).toContain('value=[second]');
});

test('a patch that writes the build folder into the sources writes its true path', async () => {
  const dep = (await startOrigin()).archive('dep', DEP);
  const command = 'PATCH_COMMAND ${CMAKE_COMMAND} -DPLACE=${CMAKE_BINARY_DIR} -P ${CMAKE_SOURCE_DIR}/fix.cmake';
  const files = { 'CMakeLists.txt': using(dep.declare(command)), 'fix.cmake': 'file(WRITE value.txt ${PLACE})' };
  const project = new TestProject(files);
  await project.resolve();
  expect(await project.configure([], NO_NODE)).toEqual(await project.plain());
});
