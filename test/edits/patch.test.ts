import { chmodSync, cpSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { diff } from '../../src/index.js';
import { scanTree } from '../../src/store/scan-tree.js';
import { cmakes } from '../support/cmakes.js';
import { colleagueOf, configure, contentsOf, json, NOTE, noted, replace, timesOf } from '../support/edits.js';
import { tempDir, writeFiles } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { PACKAGE_MANAGER } from '../support/package-manager.js';
import { NO_NODE, succeeded, TestProject, topList } from '../support/project.js';
import { git } from '../support/repository.js';
import { run } from '../support/run.js';

const SRC = 'build/_deps/dep-src';
const OWN_PATCH = '--- a/note.txt\n+++ b/note.txt\n@@ -8,2 +8,2 @@\n eight\n-nine\n+NINE\n';
const fix = (word: string) => `--- a/note.txt\n+++ b/note.txt\n@@ -1,2 +1,2 @@\n-one\n+${word}\n two\n`;
const listing = (name = 'dep') => JSON.stringify({ patches: { [name]: ['fix.patch'] } });
const codes = ({ problems }) => problems.map(({ code }) => code);

test.each(['git', 'archive'] as const)('every kind of edit to a %s source reaches a colleague', async (kind) => {
  const files = {
    ...noted('dep', NOTE, 'configure_file(note.txt ${CMAKE_CURRENT_SOURCE_DIR}/made.h)'),
    '.gitignore': '*.o\n',
    'gone.txt': 'gone\n',
    'data.bin': Buffer.from([0, 1, 2]),
    'run.sh': 'echo\n',
    'dos "é".txt': 'a\r\nb\r\n',
    'resaved.txt': 'a\n',
    'latin.txt': Buffer.from('caf\xe9', 'latin1'),
  };
  const dep = (await startOrigin())[kind]('dep', files);
  const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)`);
  project.write({ 'tsdeps.json': '{\n  // Ours.\n  "unpinned": [],\n}\n', 'patches/dep.patch': 'not yours' });
  await configure(project);
  const dir = join(project.dir, SRC);
  const pristine = tempDir();
  cpSync(dir, pristine, { recursive: true });
  const lock = project.read('tsdeps.lock');

  replace(project, `${SRC}/note.txt`, 'one', 'first');
  if (kind === 'git') git(dir, 'commit', '--all', '--message=Mine');
  writeFiles(dir, {
    'sub/new.txt': 'new',
    empty: '',
    'x.o': 'ignored',
    'out/CMakeCache.txt': '',
    'data.bin': Buffer.from([0, 255]),
    'dos "é".txt': 'a\r\nc\r\n',
    'resaved.txt': 'a\r\n',
    'latin.txt': Buffer.from('th\xe9', 'latin1'),
  });
  rmSync(join(dir, 'gone.txt'));
  chmodSync(join(dir, 'run.sh'), 0o755);
  symlinkSync('note.txt', join(dir, 'link'));
  const edited = [
    'data.bin',
    'dos "é".txt',
    'empty',
    'gone.txt',
    'latin.txt',
    'link',
    'note.txt',
    'run.sh',
    'sub/new.txt',
  ];
  const skipped = [
    { file: 'made.h', reason: 'generated' },
    { file: 'out/CMakeCache.txt', reason: 'generated' },
    { file: 'resaved.txt', reason: 'line-ends' },
    { file: 'x.o', reason: 'ignored' },
  ];
  const kept = (folder: string) =>
    Object.entries(contentsOf(folder)).filter(([path]) => !skipped.some(({ file }) => file === path));

  const shown = await diff('DEP', { cwd: project.dir, env: project.env });
  expect(shown).toMatchObject({ files: edited, skipped, problems: [] });
  git(pristine, 'apply', join(tempDir({ edits: Buffer.from(shown.diff) }), 'edits'));
  expect(kept(pristine)).toEqual(kept(dir));

  const times = timesOf(dir);
  expect(await json(project, 'patch', ['dep'])).toMatchObject({ action: 'created', file: 'patches/dep-2.patch' });
  expect(project.read('patches/dep.patch')).toBe('not yours');
  expect(project.read('tsdeps.json')).toContain('// Ours.');
  expect(project.pins).toMatchObject([{ patches: [{ file: 'patches/dep-2.patch', saved: true }] }]);
  expect(succeeded(await project.tsdeps('diff', ['dep', '--exit-code'])).stdout).toBe('');
  expect(timesOf(dir)).toEqual(times);

  // A second edit of the same line, with no configure between.
  replace(project, `${SRC}/note.txt`, 'first', 'second');
  expect(await json(project, 'patch', ['dep'])).toMatchObject({ action: 'updated', files: ['note.txt'] });
  const isSource = (item) => item[0] !== 'made.h';
  const [saved, before] = [project.read('tsdeps.lock'), timesOf(dir).filter(isSource)];
  expect(await configure(project)).toEqual(['second']);
  expect(timesOf(dir).filter(isSource)).toEqual(before);
  expect(project.read('tsdeps.lock')).toBe(saved);
  expect(await project.configure([], NO_NODE)).toEqual(['second']);

  const colleague = colleagueOf(project);
  expect(await colleague.configure(['-DTSDEPS_LOCKED=ON'])).toEqual(['second']);
  expect(kept(join(colleague.dir, SRC))).toEqual(kept(dir));

  colleague.write({ 'tsdeps.json': '{}' });
  expect(await colleague.configure(['-UTSDEPS_LOCKED'])).toEqual(['one']);
  expect(colleague.read('tsdeps.lock')).toBe(lock);
});

test('an existing build follows a new and a changed patch, and one that no longer applies loses nothing', async () => {
  const dep = (await startOrigin()).git('dep', noted('dep'));
  dep.repository.commit({ 'note.txt': 'other\n' }, 'v2');
  const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)`, cmakes.at(-1));
  await project.configure();
  project.write({ 'tsdeps.json': listing('Dep'), 'fix.patch': fix('new') });
  expect((await json(project, 'status')).lock.state).toBe('outdated');
  expect((await project.tryResolve(['--locked'])).problems[0].message).toContain('the patch fix.patch is new');
  expect(codes(await json(project, 'patch', ['dep']))).toEqual(['edits-unknown']);
  expect(await project.configure()).toEqual(['new']);
  project.write({ 'fix.patch': fix('changed') });
  succeeded(await project.tsdeps('update'));
  expect(await project.configure([], NO_NODE)).toEqual(['changed']);
  expect(project.pins).toHaveLength(1);

  // A patch that the user wrote stays as it is, and edits that undo tsdeps's own remove that.
  const lock = project.read('tsdeps.lock');
  replace(project, `${SRC}/note.txt`, 'five', 'FIVE');
  expect(await json(project, 'patch', ['dep'])).toMatchObject({ action: 'created', file: 'patches/dep.patch' });
  expect(JSON.parse(project.read('tsdeps.json'))).toEqual({ patches: { Dep: ['fix.patch', 'patches/dep.patch'] } });
  replace(project, `${SRC}/note.txt`, 'FIVE', 'five');
  expect(await json(project, 'patch', ['dep'])).toMatchObject({ action: 'removed' });
  expect([project.has('patches/dep.patch'), project.read('tsdeps.lock')]).toEqual([false, lock]);

  project.edit('v1', 'v2');
  replace(project, `${SRC}/note.txt`, 'six', 'unsaved');
  const { problems } = await json(project, 'configure');
  expect(problems).toMatchObject([{ code: 'patch-failed', hint: expect.stringContaining('apply --reject') }]);
  expect(project.read(`${SRC}/note.txt`)).toMatch(/^changed.*unsaved/s);
  expect(project.read('tsdeps.lock')).toBe(lock);
});

test.each([
  ['patch files', 'git apply ${CMAKE_SOURCE_DIR}/own.patch'],
  ['a script', 'grep -q NINE note.txt || sed -i s/nine/NINE/ note.txt'],
  ['a script that starts afresh', 'git checkout . && git apply ${CMAKE_SOURCE_DIR}/own.patch'],
])('a PATCH_COMMAND with %s comes first, and is no edit', async (_, command) => {
  const dep = (await startOrigin()).git('dep', noted('dep'));
  const body = `${dep.declare(`GIT_TAG v1 PATCH_COMMAND ${command}`)}\nFetchContent_MakeAvailable(dep)`;
  const project = new TestProject({ 'CMakeLists.txt': topList(body), 'own.patch': OWN_PATCH });
  await configure(project);
  replace(project, `${SRC}/note.txt`, 'eight', 'EIGHT');
  succeeded(await project.tsdeps('patch', ['dep']));
  expect(project.read('patches/dep.patch')).toContain('\n-eight\n+EIGHT\n NINE\n');
  const times = timesOf(join(project.dir, SRC));
  await configure(project, ['--locked']);
  expect(timesOf(join(project.dir, SRC)).join().replace(/\.\d+/g, '')).toBe(times.join().replace(/\.\d+/g, ''));
  expect(await json(project, 'diff', ['dep'])).toMatchObject({ diff: '', problems: [] });

  const colleague = colleagueOf(project);
  expect((await colleague.resolve(['--locked', '-B', 'resolved'])).problems).toEqual([]);
  succeeded(await colleague.runCMake(['-S', '.', '-B', 'build']));
  await colleague.configure();
  expect(colleague.read(`${SRC}/note.txt`)).toBe(NOTE.replace('eight\nnine', 'EIGHT\nNINE'));
});

test("a patch never gets into CPM's cache", async () => {
  const dep = (await startOrigin()).git('dep', noted('dep'));
  // As CPM does, take the folder from FetchContent's variable, which is in lower case.
  const cpm = PACKAGE_MANAGER.replace('TRUE)', 'TRUE)\nset(Dep_SOURCE_DIR ${dep_SOURCE_DIR})');
  const project = new TestProject(`${cpm}\nCPMAddPackage(Dep ${dep.url})`);
  const [warm, cold] = [tempDir(), tempDir()];
  await configure(project, [`-DCPM_SOURCE_CACHE=${warm}`]);
  writeFiles(warm, { 'Dep/note.txt': NOTE.replace('one', 'mine') });
  const shared = scanned(warm);
  const result = await json(project, 'patch', ['Dep']);
  expect([result.action, ...codes(result)]).toEqual(['created', 'cpm-cache-differs']);
  expect(await json(project, 'diff', ['dep'])).toMatchObject({
    diff: '',
    sourceDir: expect.stringContaining('_tsdeps/cpm'),
  });
  expect(await configure(project, ['--locked'])).toEqual(['mine']);
  expect(scanned(warm)).toEqual(shared);

  const colleague = colleagueOf(project);
  expect(await colleague.configure([`-DCPM_SOURCE_CACHE=${cold}`, '-DTSDEPS_LOCKED=ON'])).toEqual(['mine']);
  expect(await colleague.configure([], NO_NODE)).toEqual(['mine']);
  await colleague.resolve(['-B', 'resolved', `-DCPM_SOURCE_CACHE=${cold}`]);
  expect(await colleague.configure(['-B', 'resolved', `-DCPM_SOURCE_CACHE=${cold}`], NO_NODE)).toEqual(['mine']);
  expect(readdirSync(cold)).toEqual([]);
});

test('a dependency of a dependency is patched from its root, also as a link, vendored and exported', async () => {
  const origin = await startOrigin();
  const inner = origin.archive('dep', {
    'lib/CMakeLists.txt': noted('dep')['CMakeLists.txt'],
    'lib/note.txt': NOTE,
    README: '',
  });
  const fetches = `include(FetchContent)\n${inner.declare('SOURCE_SUBDIR lib')}\nFetchContent_MakeAvailable(dep)`;
  const outer = origin.git('outer', { 'CMakeLists.txt': fetches });
  const project = new TestProject(`${outer.declare()}\nFetchContent_MakeAvailable(outer)`);
  await configure(project);
  succeeded(await project.tsdeps('vendor', ['old']));
  replace(project, `${SRC}/lib/note.txt`, 'one', 'deep');
  succeeded(await project.tsdeps('patch', ['dep']));
  const lock = project.read('tsdeps.lock');
  expect(await configure(project, ['-B', 'linked', '--link', '--locked'])).toEqual(['deep']);
  succeeded(await project.tsdeps('update'));
  expect(project.read('tsdeps.lock')).toBe(lock);

  const from = (folder: string) => [
    '-B',
    `with-${folder}`,
    `-DCMAKE_PROJECT_TOP_LEVEL_INCLUDES=${project.dir}/${folder}/provider.cmake`,
  ];
  expect((await project.tryConfigure(from('old'))).stderr).toMatch(/other\s+patches\s+from\s+tsdeps.json/);
  succeeded(await project.tsdeps('vendor', ['new']));
  expect(await project.configure(from('new'), NO_NODE)).toEqual(['deep']);

  // flatpak-builder runs these in the unpacked source, which may be inside a git work tree.
  const exported = succeeded(await project.tsdeps('export', ['--format', 'flatpak'])).stdout;
  const [, command] = /"([^"]*patches\/dep.patch)"/.exec(exported);
  const dest = 'sources/dep';
  git(project.dir, 'init');
  project.write({ [`${dest}/lib/note.txt`]: NOTE });
  succeeded(await run('sh', ['-c', command], { cwd: join(project.dir, dest), env: project.env }));
  expect(project.read(`${dest}/lib/note.txt`)).toBe(NOTE.replace('one', 'deep'));
  for (const format of ['nix', 'yocto', 'cyclonedx'])
    expect(succeeded(await project.tsdeps('export', ['--format', format])).stdout, format).toContain(
      'patches/dep.patch',
    );
});

test.each(cmakes)('under CMake $version a vendor folder with other patches is refused', async (cmake) => {
  const dep = (await startOrigin()).git('dep', noted('dep'));
  const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)`, cmake);
  const vendored = ['-B', 'offline', `-DCMAKE_PROJECT_TOP_LEVEL_INCLUDES=${project.dir}/ext/vendor/provider.cmake`];
  const expectRefusal = async () => {
    const { status, stderr } = await project.tryConfigure(vendored);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/vendored.*\spatch.*tsdeps vendor/s)]);
  };
  await configure(project);
  succeeded(await project.tsdeps('vendor', ['ext/vendor']));
  expect(await project.configure(vendored)).toEqual(['one']);
  project.write({ 'tsdeps.json': listing(), 'fix.patch': fix('new') });
  await expectRefusal();
  project.write({ 'tsdeps.json': '{}' });

  replace(project, `${SRC}/note.txt`, 'one', 'mine');
  expect((await json(project, 'patch', ['dep'])).problems).toMatchObject([
    { code: 'patch-not-applied', hint: expect.stringContaining('tsdeps vendor ext/vendor') },
  ]);
  await expectRefusal();
  succeeded(await project.tsdeps('vendor', ['ext/vendor']));
  replace(project, 'tsdeps.json', '{', '{ // Ours.\n"unpinned": [],');
  expect(await project.configure(vendored)).toEqual(['mine']);

  // The lock stays as it is in all of these.
  replace(project, 'patches/dep.patch', 'mine', 'ours');
  await expectRefusal();
  replace(project, 'patches/dep.patch', 'ours', 'mine');
  project.write({ 'tsdeps.json': '{}' });
  await expectRefusal();
  rmSync(join(project.dir, 'tsdeps.json'));
  await expectRefusal();
});

test('a patch that is not applied is reported, with the cause', async () => {
  const origin = await startOrigin();
  const [dep, ext] = ['dep', 'ext'].map((name) => origin.git(name, noted(name)));
  const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)
    include(ExternalProject)\nExternalProject_Add(ext GIT_REPOSITORY ${ext.url} GIT_TAG v1)`);
  const patches = { dep: ['fix.patch'], ext: ['fix.patch'], typo: ['fix.patch'] };
  project.write({ 'tsdeps.json': JSON.stringify({ patches }), 'fix.patch': fix('new') });
  await project.resolve();
  const override = `-DFETCHCONTENT_SOURCE_DIR_DEP=${tempDir(noted('dep'))}`;
  for (const command of ['resolve', 'configure']) {
    const { problems } = await json(project, command, [override]);
    expect(
      problems.map(({ message }) => message),
      command,
    ).toEqual([
      expect.stringMatching(/^fix.patch is not applied to dep: tsdeps does not fill its source folder/),
      'fix.patch is not applied to ext: it comes from ExternalProject_Add.',
      'fix.patch is not applied to typo: this configuration fetches nothing of that name.',
    ]);
  }
  expect(succeeded(await project.tryConfigure([], NO_NODE)).stderr).toMatch(/not applied to dep/);
  for (const name of ['dep', 'ext']) expect(codes(await json(project, 'patch', [name]))).toEqual(['not-patchable']);
  expect(codes(await json(project, 'diff', ['typo']))).toEqual(['unknown-package']);
});

test('a checkout with CRLF gives the same patch, and a patch with CRLF the same files', async () => {
  const origin = await startOrigin();
  const dep = origin.git('dep', noted('dep'));
  const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)`);
  const autocrlf = { GIT_CONFIG_GLOBAL: join(tempDir({ config: '[core]\nautocrlf = true\n' }), 'config') };
  await configure(project, [], autocrlf);
  expect(project.read(`${SRC}/note.txt`)).toContain('\r\n');
  replace(project, `${SRC}/note.txt`, 'one', 'mine');
  succeeded(await project.tsdeps('patch', ['dep'], autocrlf));
  const patch = project.read('patches/dep.patch');
  expect(patch).not.toContain('\r');

  const colleague = colleagueOf(project);
  colleague.write({ 'patches/dep.patch': patch.replaceAll('\n', '\r\n') });
  await configure(colleague, ['--locked']);
  expect(colleague.read(`${SRC}/note.txt`)).toBe(NOTE.replace('one', 'mine'));
});

test('content before project() is patched by `configure`, and plain CMake says that it is not', async () => {
  const dep = (await startOrigin()).archive('dep', noted('dep'));
  const early = `include(FetchContent)\n${dep.declare(`URL_HASH SHA256=${dep.sha256}`)}\nFetchContent_Populate(dep)\n`;
  const list = topList('add_subdirectory(${dep_SOURCE_DIR} dep)').replace('project(', `${early}project(`);
  const project = new TestProject({ 'CMakeLists.txt': list });
  await configure(project);
  replace(project, `${SRC}/note.txt`, 'one', 'early');
  succeeded(await project.tsdeps('patch', ['dep']));
  expect((await json(project, 'configure', ['-B', 'other', '--locked'])).problems).toEqual([]);
  expect(project.read('other/_deps/dep-src/note.txt')).toMatch(/^early/);
  const plain = await project.tryConfigure(['-B', 'plain', '-DTSDEPS_LOCKED=ON']);
  expect([plain.status, plain.stderr]).toEqual([1, expect.stringContaining('ignores its pin and its patch')]);
});

test('a dependency that is built once is built with its patch', async () => {
  const installs =
    'install(FILES note.txt DESTINATION share)\ninstall(FILES config DESTINATION lib/cmake/dep RENAME depConfig.cmake)';
  const config =
    'file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/../../../share/note.txt words LIMIT_COUNT 1)\nmessage(STATUS "<<<built ${words}>>>")';
  const dep = (await startOrigin()).git('dep', { ...noted('dep', NOTE, installs), config });
  const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)`);
  project.write({ 'tsdeps.json': '{ "packages": { "dep": { "buildOnce": true } } }' });
  expect(await configure(project)).toEqual(['built one']);
  replace(project, `${SRC}/note.txt`, 'one', 'mine');
  succeeded(await project.tsdeps('patch', ['dep']));
  expect(await project.configure(['-DTSDEPS_LOCKED=ON'])).toEqual(['built mine']);
});

function scanned(dir: string) {
  return scanTree(dir).map(({ path, content }) => [path, content]);
}
