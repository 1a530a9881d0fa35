import { cpSync, readdirSync, renameSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cmakes } from '../support/cmakes.js';
import { writeFiles } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { library, NO_NODE, shown, succeeded, TestProject, topList } from '../support/project.js';
import { git } from '../support/repository.js';
import { populationModes, Twins } from '../support/twins.js';

const SOURCE = 'build/_deps/dep-src';
const LINES = 'one\ntwo\nthree\nfour\nfive\nsix\nseven\n';
const using = (declaration: string) => `${declaration}\nFetchContent_MakeAvailable(dep)`;
const timesIn = (folder: string, names: string[]) => names.map((name) => statSync(join(folder, name)).mtimeMs);

describe.each(populationModes(cmakes))('as CMake $title', (mode) => {
  test.each(['/include', ''])(
    'a file that is not unpacked joins the files in ${CMAKE_SOURCE_DIR}%s',
    async (folder) => {
      const origin = await startOrigin();
      writeFiles(origin.root, { '1/x.h': 'first', '1/y.h': 'other', '2/x.h': 'second' });
      const declare = (name: string) =>
        `FetchContent_Declare(${name} URL ${origin.url}/1/${name}.h DOWNLOAD_NO_EXTRACT TRUE SOURCE_DIR \${CMAKE_SOURCE_DIR}${folder} SOURCE_SUBDIR none)`;
      const list = topList(`${declare('x')}\n${declare('y')}\nFetchContent_MakeAvailable(x y)`);
      const twins = new Twins({ 'CMakeLists.txt': list, 'include/mine.h': 'mine' }, mode);
      const inFolder = (name: string) => join('.', folder, name);
      const files = () => twins.sameFiles('.', /^(?:build|other)\/|^tsdeps\.lock$/);
      await twins.configure();
      expect(files()).toMatchObject({ 'include/mine.h': 'mine', [inFolder('x.h')]: 'first' });
      await twins.ours.configure([], NO_NODE);

      twins.write({ [inFolder('y.h')]: 'edited' });
      await twins.configure([], 'provider');
      expect(files()[inFolder('y.h')]).toBe(mode.isDirect ? 'other' : 'edited');
      if (mode.isDirect) expect(twins.ours.read('build/_tsdeps/saved/y.h.saved-1')).toBe('edited');

      twins.edit('1/x.h', '2/x.h');
      expect((await twins.configure()).stderr).not.toContain('edits-moved');
      expect(files()[inFolder('x.h')]).toBe('second');
    },
  );

  test('DOWNLOAD_DIR gets the download, and one that is there spares the network', async () => {
    const origin = await startOrigin();
    writeFiles(origin.root, { 'x.h': 'header' });
    const dep = origin.archive('dep');
    const header = `FetchContent_Declare(x URL ${origin.url}/x.h DOWNLOAD_NO_EXTRACT TRUE DOWNLOAD_DIR \${CMAKE_BINARY_DIR}/include/lib)`;
    const archive = dep.declare(`URL_HASH SHA256=${dep.sha256} DOWNLOAD_DIR \${CMAKE_SOURCE_DIR}/downloads`);
    const twins = new Twins(`${header}\n${archive}\nFetchContent_MakeAvailable(dep x)`, mode);
    await twins.configure();
    expect(twins.sameFiles('build/include')).toEqual(mode.isDirect ? {} : { 'lib/x.h': 'header' });
    expect(Object.keys(twins.sameFiles('downloads'))).toEqual(mode.isDirect ? [] : ['dep.tar.gz']);
    expect(twins.sameFiles('build/_deps/x-src')).toEqual({ 'x.h': 'header' });
    await twins.ours.configure([], NO_NODE);
    if (mode.isDirect) return;
    rmSync(join(origin.root, 'dep.tar.gz'));
    twins.ours.emptyCache();
    expect((await twins.configure(['-B', 'other'])).shown).toEqual(['dep 1.0']);
  });

  test('build folders that share their sources leave them as they are', async () => {
    const origin = await startOrigin();
    const writes = 'file(APPEND ${CMAKE_CURRENT_SOURCE_DIR}/made.h "")';
    const declarations = [
      origin.git('a', library('a', '1.0', writes)),
      origin.archive('b', library('b', '1.0', writes)),
    ];
    const twins = new Twins(
      `${declarations.map(({ declare }) => declare()).join('\n')}\nFetchContent_MakeAvailable(a b)`,
      mode,
    );
    const configureIn = (folder: string) => twins.configure(['-B', folder, '-DFETCHCONTENT_BASE_DIR=<dir>/deps']);
    const times = () => timesIn(join(twins.ours.dir, 'deps'), ['a-src/CMakeLists.txt', 'b-src/CMakeLists.txt']);
    await configureIn('one');
    const before = times();
    for (const folder of ['two', 'one']) expect((await configureIn(folder)).stderr).not.toContain('edits-moved');
    await twins.ours.configure(['-B', 'two'], NO_NODE);
    expect([times(), twins.saved()]).toEqual([before, []]);
  });

  test('a new commit keeps the times of unchanged files, and every edit, branch and stash', async () => {
    const origin = await startOrigin();
    const [inner, added] = [origin.git('inner', { 'in.c': LINES }), origin.git('added', { 'new.c': '' })];
    const dep = origin.git('dep', { ...library('dep'), 'a.c': 'a', 'b.c': LINES, 'c.c': 'c', 'old/gone.c': '' });
    const { repository } = dep;
    repository.addSubmodule('inner', '../inner', inner.commit);
    repository.commit({}, 'v1');
    repository.commit({ 'a.c': 'a2' }, 'v2');
    repository.git('rm', '-r', '--quiet', 'old');
    repository.addSubmodule('inner', '../inner', inner.repository.commit({ 'in.c': LINES.replace('one', '1') }));
    repository.addSubmodule('added', '../added', added.commit);
    repository.commit({ 'b.c': LINES.replace('one', '1'), 'new/d.c': 'd' }, 'v3');
    const twins = new Twins(using(dep.declare()), mode);
    const source = join(twins.ours.dir, SOURCE);
    await twins.configure();
    const [a, ...others] = timesIn(source, ['a.c', 'b.c', 'c.c']);
    twins.edit('GIT_TAG v1', 'GIT_TAG v2');
    await twins.configure();
    expect(timesIn(source, ['b.c', 'c.c'])).toEqual(others);
    expect(timesIn(source, ['a.c'])[0]).toBeGreaterThan(a);

    twins.write({ [`${SOURCE}/c.c`]: 'stashed' });
    twins.each(({ dir }) => [git(join(dir, SOURCE), 'stash'), git(join(dir, SOURCE), 'branch', 'mine')]);
    twins.write({
      [`${SOURCE}/b.c`]: `${LINES}eight\n`,
      [`${SOURCE}/notes/mine`]: 'notes',
      [`${SOURCE}/inner/mine`]: '',
    });
    const [untouched] = timesIn(source, ['a.c']);
    twins.edit('GIT_TAG v2', 'GIT_TAG v3');
    await twins.configure([], 'provider');
    expect(twins.sameFiles(SOURCE)).toMatchObject({ 'b.c': `${LINES.replace('one', '1')}eight\n`, 'added/new.c': '' });
    for (const question of ['describe --tags', 'status --porcelain', 'stash list --format=%T', 'branch --list mine']) {
      const [expected, found] = twins.each(({ dir }) => git(join(dir, SOURCE), ...question.split(' ')));
      expect(found).toBe(expected);
    }
    expect([timesIn(source, ['a.c']), twins.saved()]).toEqual([[untouched], []]);
  });

  test('a build folder that plain CMake filled is taken over with its edits', async () => {
    const origin = await startOrigin();
    const [a, b] = [origin.git('a'), origin.archive('b')];
    a.repository.commit({ more: '' }, 'v2');
    const twins = new Twins(`${a.declare()}\n${b.declare()}\nFetchContent_MakeAvailable(a b)`, mode);
    for (const project of [twins.plain, twins.ours]) succeeded(await project.runCMake(['-B', 'build']));
    for (const name of ['a', 'b'])
      twins.write({ [`build/_deps/${name}-src/CMakeLists.txt`]: library(name, '1.1')['CMakeLists.txt'] });
    expect((await twins.configure()).shown).toEqual(['a 1.1', 'b 1.1']);
    await twins.ours.configure([], NO_NODE);
    twins.edit('GIT_TAG v1', 'GIT_TAG v2');
    await twins.configure();
    expect(twins.sameFiles('build/_deps/a-src')).toHaveProperty('more');
    // And CMake can take it back.
    expect(shown(await twins.ours.runCMake(['build', '-UCMAKE_PROJECT_TOP_LEVEL_INCLUDES']))).toEqual([
      'a 1.1',
      'b 1.1',
    ]);
    expect(twins.saved()).toEqual([]);
  });

  test('edits outlast a restored _deps, a deleted cache, and a move behind a link', async () => {
    const origin = await startOrigin();
    const twins = new Twins(
      `${origin.git('a').declare()}\n${origin.archive('b').declare()}\nFetchContent_MakeAvailable(a b)`,
      mode,
    );
    await twins.configure();
    twins.each((project) => {
      const at = (path: string) => join(project.dir, path);
      cpSync(at('build/_deps'), at('kept'), { recursive: true, preserveTimestamps: true });
      rmSync(at('build/_deps'), { recursive: true });
      renameSync(at('kept'), at('build/_deps'));
      for (const name of ['a', 'b']) {
        renameSync(at(`build/_deps/${name}-src`), at(name));
        symlinkSync(at(name), at(`build/_deps/${name}-src`));
        project.write({ [`${name}/CMakeLists.txt`]: library(name, '1.1')['CMakeLists.txt'] });
      }
    });
    twins.ours.emptyCache();
    expect((await twins.configure()).shown).toEqual(['a 1.1', 'b 1.1']);
    expect(twins.saved()).toEqual([]);
  });

  test("commits on the declared branch stay in the build when that branch's pin moves", async () => {
    const dep = (await startOrigin()).git('dep');
    const twins = new Twins(using(dep.declare('GIT_TAG main')), mode);
    await twins.configure();
    twins.write({ [`${SOURCE}/mine`]: 'mine' });
    twins.each(({ dir }) => [git(join(dir, SOURCE), 'add', 'mine'), git(join(dir, SOURCE), 'commit', '-m', 'Mine')]);
    dep.repository.commit({ theirs: '' });
    succeeded(await twins.ours.tsdeps('update'));
    // Without a sub-build, CMake updates only when the declaration changes.
    twins.edit('GIT_TAG main', 'GIT_TAG origin/main');
    twins.ours.edit('GIT_TAG origin/main', 'GIT_TAG main');
    await twins.configure();
    expect(twins.sameFiles(SOURCE)).toMatchObject({ mine: 'mine', theirs: '' });
    expect(git(join(twins.ours.dir, SOURCE), 'log', '-1', '--format=%s', 'main')).toBe('Mine');
  });
});

describe.each(cmakes)('with CMake $version, the provider outlasts', (cmake) => {
  const other = (project: TestProject) => `-DCMAKE_C_COMPILER=${project.dir}/other-cc`;
  const fails = 'if(FAILS)\nmessage(FATAL_ERROR "")\nendif()';

  async function editedBuild(before = '') {
    const dep = (await startOrigin()).git('dep');
    const list = topList(`${using(dep.declare('GIT_TAG main'))}\n${fails}`, 'C').replace(
      'project(',
      `${before}\nproject(`,
    );
    const project = new TestProject(
      { 'CMakeLists.txt': list, 'other-cc': '#!/bin/sh\nexec cc "$@"', 'own.cmake': '' },
      cmake,
    );
    succeeded(await project.tsdeps('configure', ['-DCMAKE_C_COMPILER=cc']));
    dep.repository.commit(library('dep', '2.0'));
    project.write({ [`${SOURCE}/mine`]: '' });
    return project;
  }

  test.each(['', 'set(CMAKE_PROJECT_TOP_LEVEL_INCLUDES own.cmake)'])(
    'each reset of the cache, after "%s"',
    async (before) => {
      const project = await editedBuild(before);
      const resets = [
        () => project.tsdeps('configure', ['--locked', other(project)]),
        () => project.runCMake(['build', '-DCMAKE_C_COMPILER=cc']),
        () => project.runCMake(['-B', 'build', '--fresh']),
        async () => {
          expect((await project.runCMake(['build', other(project), '-DFAILS=ON'])).status).toBe(1);
          return project.runCMake(['-B', 'build']);
        },
        () => {
          rmSync(join(project.dir, 'build/CMakeCache.txt'));
          return project.runCMake(['-B', 'build']);
        },
      ];
      for (const reset of resets) {
        expect(new Set(shown(succeeded(await reset())))).toEqual(new Set(['dep 1.0']));
        expect(project.has(`${SOURCE}/mine`)).toBe(true);
      }
    },
  );

  test('a changed compiler with TSDEPS_LOCKED, until it is taken out', async () => {
    const project = await editedBuild();
    succeeded(await project.runCMake(['build', '-DTSDEPS_LOCKED=ON', other(project)]));
    expect(project.read('build/CMakeCache.txt')).toMatch(/^TSDEPS_LOCKED:\w+=ON$/m);
    succeeded(await project.runCMake(['build', '-UCMAKE_PROJECT_TOP_LEVEL_INCLUDES']));
    expect(shown(await project.runCMake(['-B', 'build', '--fresh']))).toEqual(['dep 2.0']);
  });
});

test('edits that conflict with a new commit are kept beside the folder', async () => {
  const dep = (await startOrigin()).git('dep', { ...library('dep'), 'a.c': 'old' });
  dep.repository.commit({ 'a.c': 'new' }, 'v2');
  const project = new TestProject(using(dep.declare()));
  await project.resolve();
  project.write({ [`${SOURCE}/a.c`]: 'mine' });
  project.edit('GIT_TAG v1', 'GIT_TAG v2');
  expect((await project.resolve()).problems).toMatchObject([{ code: 'edits-moved' }]);
  expect([project.read(`${SOURCE}/a.c`), project.read(`${SOURCE}.saved-1/a.c`)]).toEqual(['new', 'mine']);
});

test.each(['${CMAKE_SOURCE_DIR}', '${CMAKE_SOURCE_DIR}/..', '${CMAKE_BINARY_DIR}'])(
  'an archive that would replace %s is refused',
  async (folder) => {
    const project = new TestProject(using((await startOrigin()).archive('dep').declare(`SOURCE_DIR ${folder}`)));
    expect((await project.tryConfigure()).stderr).toContain('bad-declaration');
    expect(readdirSync(project.dir).sort()).toEqual(['CMakeLists.txt', 'build', 'show.cmake']);
  },
);
