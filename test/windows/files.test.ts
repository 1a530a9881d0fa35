import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rawTar, rawZip, type TarEntry } from '../fetch/raw-archives.js';
import { snapshot } from '../fetch/support.js';
import { writeFiles } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { library, succeeded } from '../support/project.js';
import { DIRECT, WindowsProject, windowsPath } from '../support/windows.js';

const files = (...paths: string[]): TarEntry[] => paths.map((path) => ({ path }));
const sourcesIn = (project: WindowsProject, build: string, name: string) =>
  snapshot(join(project.dir, build, `_deps/${name}-src`));

test('archives with links and odd names give what cmake.exe gives', async () => {
  const archives = {
    symbolic: rawTar([...files('t/a', 't/z'), { path: 't/link', type: 'SymbolicLink', linkpath: 'a' }]),
    plain: rawTar([
      ...files('t/a', 't/A', 't/D/x', 't/d/y', 't\\back\\slash', 't/aux.c', 't/NUL', 't/longfilename', 't/LONGFI~1'),
      { path: 't/hard', type: 'Link', linkpath: 't/D/x' },
      { path: 't/tool', mode: 0o555 },
    ]),
    changed: rawTar(files('t/a.', 't/d./x', 't/a:stream', 't/c*?"<>|', 'C:drive', 't/\u00e9', 't/e\u0301')),
    zip: rawZip([{ name: 't/a:b' }, { name: 't/c\\d' }, { name: 't/\u00fc', flags: 0x800 }]),
  };
  const origin = await startOrigin();
  const names = Object.keys(archives);
  writeFiles(origin.root, { ...Object.fromEntries(names.map((name) => [`${name}.tar`, archives[name]])), get: 'data' });
  const project = new WindowsProject(`
    ${names.map((name) => `FetchContent_Declare(${name} URL ${origin.url}/${name}.tar)`).join('\n')}
    FetchContent_MakeAvailable(${names.join(' ')})
    file(DOWNLOAD ${origin.url}/get?id=a:b \${CMAKE_BINARY_DIR}/got.txt)
    file(READ \${CMAKE_BINARY_DIR}/got.txt got)
    if(NOT got STREQUAL data)
      message(FATAL_ERROR "Got \${got}")
    endif()`);
  await project.plain(DIRECT);
  await project.resolve([...DIRECT, '--link']);
  for (const name of names) expect(sourcesIn(project, 'build', name), name).toEqual(sourcesIn(project, 'plain', name));
  expect(sourcesIn(project, 'build', 'changed')).toHaveProperty(['t/a_stream']);

  succeeded(await project.tsdeps('cache', ['verify']));
  const trees = join(project.dir, '../cache/v1/trees');
  expect(readdirSync(trees)).toHaveLength(5);
  succeeded(await project.tsdeps('cache', ['prune', '--max-size', '0']));
  expect(readdirSync(trees)).toEqual([]);
});

test('an archive that would leave its folder is refused, also if it is left to CMake', async () => {
  const project = new WindowsProject(
    `FetchContent_Declare(a URL \${CMAKE_SOURCE_DIR}/a.tar)\nFetchContent_MakeAvailable(a)`,
  );
  project.write({ 'a.tar': rawTar(files('a:b', '.../.../.../escaped')) });
  expect((await project.tryResolve()).problems).toMatchObject([{ code: 'unsafe-archive' }]);
  expect(readdirSync(join(project.dir, '..'), { recursive: true }).join()).not.toContain('escaped');
});

test("a checkout is git's own, and an update keeps the user's files", async () => {
  const origin = await startOrigin();
  const dep = origin.git('dep', { 'tool.sh': '#!/bin/sh\n\0', 'Name.h': 'old\n', 'a.txt': 'one\n' });
  const project = new WindowsProject(`${dep.declare('GIT_TAG v1 GIT_SUBMODULES ""')}\nFetchContent_MakeAvailable(dep)`);
  // `long` has less than 260 characters in the build folder, and more in the cache.
  project.env.TSDEPS_CACHE_DIR += `/${'c'.repeat(60)}`;
  const long = `${'d'.repeat(80)}/${'f'.repeat(60)}`;
  const blob = dep.repository.git('rev-parse', 'HEAD:a.txt');
  for (const entry of [`120000,${blob},link`, `100644,${blob},twin`, `100644,${blob},TWIN`])
    dep.repository.git('update-index', '--add', '--cacheinfo', entry);
  dep.repository.commit({ [long]: '' }, 'v1');
  dep.repository.git('mv', 'Name.h', 'name.h');
  dep.repository.commit({ 'a.txt': 'two\n' }, 'v2');
  dep.repository.commit({ 'notes.txt': 'theirs\n' }, 'v3');
  project.write({ gitconfig: '[core]\nautocrlf = true\nsymlinks = false\n' });
  project.env.GIT_CONFIG_GLOBAL = `${project.path}/gitconfig`;

  await project.plain(DIRECT);
  await project.resolve(DIRECT);
  expect(sourcesIn(project, 'build', 'dep')).toEqual(sourcesIn(project, 'plain', 'dep'));
  expect(sourcesIn(project, 'build', 'dep')).toMatchObject({ 'a.txt': 'one\r\n', [long]: '' });

  project.write({ 'build/_deps/dep-src/tool.sh': 'edited\0', 'build/_deps/dep-src/Notes.txt': 'mine' });
  project.edit('v1', 'v2');
  expect((await project.resolve(DIRECT)).problems).toEqual([]);
  expect(sourcesIn(project, 'build', 'dep')).toMatchObject({ 'a.txt': 'two\r\n', 'name.h': 'old\r\n' });
  expect(project.read('build/_deps/dep-src/tool.sh')).toBe('edited\0');

  project.edit('v2', 'v3');
  expect((await project.resolve(DIRECT)).problems).toMatchObject([{ code: 'edits-moved' }]);
  expect(project.read('build/_deps/dep-src.saved-1/Notes.txt')).toBe('mine');
  expect(lstatSync(join(project.dir, 'build/_deps/dep-src/notes.txt')).isFile()).toBe(true);
});

test('a mirror and `fetch --from` take Windows paths', async () => {
  const origin = await startOrigin();
  const [cloned, packed] = [
    origin.git('the é/cloned', library('cloned')),
    origin.archive('the é/packed', library('packed')),
  ];
  await origin.stop();
  const folder = windowsPath(join(origin.root, 'the é')).replaceAll('/', '\\');
  const project = new WindowsProject(`
    FetchContent_Declare(cloned GIT_REPOSITORY ${origin.url}/cloned GIT_TAG v1)
    FetchContent_Declare(packed URL ${origin.url}/packed.tar.gz)
    FetchContent_MakeAvailable(cloned packed)`);
  project.write({ 'tsdeps.json': JSON.stringify({ mirrors: { [origin.url]: folder }, mirrorsOnly: true }) });
  await project.resolve();
  expect(project.pins).toMatchObject([{ commit: cloned.commit }, { sha256: packed.sha256 }]);
  project.write({ 'tsdeps.json': '{}' });
  project.emptyCache();
  succeeded(await project.tsdeps('fetch', ['--offline', '--from', folder]));
});
