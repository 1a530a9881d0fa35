import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build, external, installing } from '../support/externals.js';
import { startOrigin } from '../support/origin.js';
import { library, succeeded, TestProject, topList } from '../support/project.js';
import { hashOf, Repository } from '../support/repository.js';

const PATCH = '--- a/a.txt\n+++ b/a.txt\n@@ -1 +1 @@\n-one\r\n+two\r\n';

async function patchedProject() {
  const dep = (await startOrigin()).archive('dep', { ...library('dep'), 'a.txt': 'one\r\n' });
  const declaration = dep.declare(`PATCH_COMMAND git apply \${CMAKE_SOURCE_DIR}/fix.patch`);
  const project = new TestProject(`${declaration}\nFetchContent_MakeAvailable(dep)`);
  project.write({ 'fix.patch': PATCH });
  await project.resolve();
  return project;
}

test('a lock that has the exact hash of a patch with CRLF passes unchanged, until it is updated', async () => {
  const project = await patchedProject();
  const current = project.read('tsdeps.lock');
  const older = current.replace(project.pins[0].patches[0].sha256, hashOf(join(project.dir, 'fix.patch')));
  expect(older).not.toBe(current);
  project.write({ 'tsdeps.lock': older });
  await project.resolve(['--locked']);
  succeeded(await project.tsdeps('configure', ['-B', 'other']));
  await project.resolve();
  expect(project.read('tsdeps.lock')).toBe(older);
  succeeded(await project.tsdeps('update'));
  expect(project.read('tsdeps.lock')).toBe(current);
});

test('the patched files follow the exact bytes of the patch', async () => {
  const project = await patchedProject();
  expect(project.read('build/_deps/dep-src/a.txt')).toBe('two\r\n');
  project.write({ 'fix.patch': PATCH.replace('two\r', 'two') });
  await project.resolve(['--locked']);
  expect(project.read('build/_deps/dep-src/a.txt')).toBe('two\n');
  project.write({ 'fix.patch': PATCH.replace('two', 'three') });
  expect((await project.tryResolve(['--locked'])).problems).toMatchObject([{ code: 'lockfile-outdated' }]);
});

test('a vendored external project gets its patch as it was committed', async () => {
  const source = (await startOrigin()).archive('a', installing('a', 'old'));
  const patch = '--- a/version.txt\n+++ b/version.txt\n@@ -1 +1 @@\n-old\n+new\n';
  const options = `URL ${source.url} PATCH_COMMAND git --git-dir=none apply \${CMAKE_SOURCE_DIR}/a.patch`;
  const project = new TestProject({ 'CMakeLists.txt': topList(external('a', options)), 'a.patch': patch });
  await project.resolve(['-B', '../resolved']);
  succeeded(await project.tsdeps('vendor', ['vendor']));
  new Repository(project.dir).git('add', 'a.patch');
  project.write({ 'a.patch': patch.replaceAll('\n', '\r\n') });
  const provider = '-DCMAKE_PROJECT_TOP_LEVEL_INCLUDES=vendor/provider.cmake';
  succeeded(await project.runCMake(['-S', '.', '-B', 'build', provider]));
  await build(project);
  expect(project.read('build/out/a.txt')).toBe('new\n');
});
