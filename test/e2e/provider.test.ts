import { rmSync, symlinkSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cmakes } from '../support/cmakes.js';
import { startOrigin } from '../support/origin.js';
import { installed, library, NO_NODE, provider, shown, succeeded, TestProject, topList } from '../support/project.js';

/** Shows every variable and policy that the project has, apart from the one that loads the provider. */
const SHOW_STATE = `get_cmake_property(names VARIABLES)
list(FILTER names EXCLUDE REGEX "^CMAKE_PROJECT_TOP_LEVEL_INCLUDES$")
show(\${names})
foreach(policy IN ITEMS CMP0077 CMP0126 CMP0135)
  cmake_policy(GET \${policy} state)
  show(state)
endforeach()`;

describe.each(cmakes)('as CMake $version', (cmake) => {
  test('works alone, writes the lock that `resolve` writes, and leaves the same variables and policies', async () => {
    const origin = await startOrigin();
    const body = `${origin.git('a').declare()}\n${origin.archive('b').declare()}\nFetchContent_MakeAvailable(a b)\n${SHOW_STATE}`;
    const files = { 'CMakeLists.txt': topList(body).replace('VERSION 3.24', 'VERSION 3.14') };
    const [project, twin] = [new TestProject(files, cmake), new TestProject(files, cmake)];
    const expected = await project.plain();
    expect(await project.configure()).toEqual(expected);
    await twin.resolve();
    expect(project.read('tsdeps.lock')).toBe(twin.read('tsdeps.lock'));
    await origin.stop();
    expect((await project.configure([], NO_NODE)).slice(0, 2)).toEqual(['a 1.0', 'b 1.0']);
  });

  test("is loaded from the project's own CMakeLists, with FetchContent included first", async () => {
    const origin = await startOrigin();
    const list = `cmake_minimum_required(VERSION 3.24)\ninclude(FetchContent)\nset(CMAKE_PROJECT_TOP_LEVEL_INCLUDES "${provider}")\nproject(app NONE)\n${origin.git('dep').declare()}\nFetchContent_MakeAvailable(dep)`;
    const project = new TestProject({ 'CMakeLists.txt': list }, cmake);
    expect((await project.resolve()).problems).toEqual([]);
    await origin.stop();
    expect(shown(succeeded(await project.runCMake(['-B', 'build'], NO_NODE)))).toEqual(['dep 1.0']);
  });

  test('a changed lock, a changed declaration or a lost source wins over the hand-off', async () => {
    const origin = await startOrigin();
    const dep = origin.git('dep');
    const project = new TestProject(`${dep.declare('GIT_TAG main')}\nFetchContent_MakeAvailable(dep)`, cmake);
    await project.resolve();
    const second = dep.repository.commit(library('dep', '2.0'));
    await project.configure();
    project.write({ 'tsdeps.lock': project.read('tsdeps.lock').replace(dep.commit, second) });
    expect(shown(succeeded(await project.runCMake(['--build', 'build'])))).toEqual(['dep 2.0']);
    project.edit('GIT_TAG main', 'GIT_TAG v1');
    expect((await project.tryConfigure([], { TSDEPS_LOCKED: '1' })).stderr).toContain('lockfile-outdated');
    expect(await project.configure()).toEqual(['dep 1.0']);
    expect(project.pins).toMatchObject([{ ref: 'v1' }]);
    rmSync(join(project.dir, 'build/_deps'), { recursive: true });
    expect(await project.configure(['-DTSDEPS_OFFLINE=ON'])).toEqual(['dep 1.0']);
  });

  test('the pin holds after plain CMake has populated the same build folder', async () => {
    const dep = (await startOrigin()).git('dep');
    const project = new TestProject(`${dep.declare('GIT_TAG main')}\nFetchContent_MakeAvailable(dep)`, cmake);
    await project.resolve();
    dep.repository.commit(library('dep', '2.0'));
    expect(shown(await project.runCMake(['-B', 'build']))).toEqual(['dep 2.0']);
    expect(await project.configure()).toEqual(['dep 1.0']);
    expect(await project.configure([], NO_NODE)).toEqual(['dep 1.0']);
  });

  test('edits to a copy stay, and are moved aside when the pin changes', async () => {
    const dep = (await startOrigin()).git('dep');
    dep.repository.commit(library('dep', '2.0'), 'v2');
    const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)`, cmake);
    await project.resolve();
    project.write({ 'build/_deps/dep-src/CMakeLists.txt': library('dep', '1.1')['CMakeLists.txt'] });
    await project.resolve();
    expect(await project.configure()).toEqual(['dep 1.1']);
    project.edit('GIT_TAG v1', 'GIT_TAG v2');
    expect((await project.tryConfigure()).stderr).toContain('edits-moved');
    expect(project.read('build/_deps/dep-src.saved-1/CMakeLists.txt')).toContain('1.1');
  });

  describe('find_package', () => {
    const SEARCH = '--debug-find-pkg=Foo';
    /** The look-ahead runs beside CMake, which would be done first here. */
    const AWAIT_HINTS = `find_package(Starter QUIET)
      get_property(hints GLOBAL PROPERTY _tsdeps_hints_file)
      while(hints AND NOT EXISTS "\${hints}")
        execute_process(COMMAND \${CMAKE_COMMAND} -E sleep 0.1)
      endwhile()\n`;
    const withFoo = (body: string, config = '') =>
      new TestProject(
        { 'CMakeLists.txt': topList(AWAIT_HINTS + body), 'first/': '', ...installed('second', 'Foo', '1.0', config) },
        cmake,
      );
    const prefixes = ({ dir }: TestProject) =>
      `-DCMAKE_PREFIX_PATH=${dir}/first;${dir}/second${Array.from({ length: 40 }, (_, at) => `;${dir}/${at}`).join('')}`;

    test('is spared its search among many prefixes', async () => {
      const project = withFoo('find_package(Foo 1.0 REQUIRED)\nshow(Foo_DIR Foo_VERSION Foo_CONSIDERED_CONFIGS)');
      const searchedFirst = ({ stderr }) => stderr.includes(`${project.dir}/first/Foo`);
      expect(searchedFirst(await project.runCMake(['-B', 'debug', prefixes(project), SEARCH]))).toBe(true);
      const result = succeeded(await project.tsdeps('configure', [prefixes(project), SEARCH]));
      expect(searchedFirst(result)).toBe(availableParallelism() < 2);
      expect(shown(result)).toEqual(await project.plain([prefixes(project)]));
    });

    test('finds what the configure itself has installed after the look-ahead', async () => {
      const install = 'file(COPY ${CMAKE_SOURCE_DIR}/staged/ DESTINATION ${CMAKE_SOURCE_DIR}/first)';
      const project = withFoo(
        'execute_process(COMMAND ${CMAKE_COMMAND} -P ${CMAKE_SOURCE_DIR}/install.cmake)\nfind_package(Foo)',
      );
      project.write({ 'install.cmake': install, ...installed('staged', 'Foo', '2.0') });
      expect(shown(succeeded(await project.tsdeps('configure', [prefixes(project)])))).toEqual(['loaded Foo 2.0']);
    });

    test('searches again when a package was installed since, or a setting differs', async () => {
      const project = withFoo('find_package(Foo 1.0 REQUIRED)');
      await project.resolve([prefixes(project)]);
      project.write(installed('first', 'Foo', '2.0'));
      expect(await project.configure([prefixes(project)])).toEqual(['loaded Foo 2.0']);
      await project.resolve([prefixes(project), '-B', 'other']);
      expect(
        await project.configure([prefixes(project), '-B', 'other'], { Foo_ROOT: `${project.dir}/second` }),
      ).toEqual(['loaded Foo 1.0']);
    });

    test('does not take an earlier answer for a later request, and shows packages what CMake shows them', async () => {
      const body = 'find_package(Foo 1.0)\nfind_package(Foo 1.0)\nfind_package(Foo 9.0 QUIET)\nshow(Foo_FOUND)';
      const project = withFoo(body, 'show(Foo_FOUND)');
      project.write({
        'FindBar.cmake': 'show(Bar_FOUND)\nset(Bar_FOUND 1 CACHE INTERNAL "")',
        'CMakeLists.txt': topList(
          `${AWAIT_HINTS}${body}\nset(CMAKE_MODULE_PATH \${CMAKE_SOURCE_DIR})\nfind_package(Bar)\nfind_package(Bar)\nunset(Bar_FOUND CACHE)\nshow(Bar_FOUND)`,
        ),
      });
      const expected = await project.plain([prefixes(project)]);
      expect(expected).toContain('Foo_FOUND=[0]');
      expect(shown(succeeded(await project.tsdeps('configure', [prefixes(project)])))).toEqual(expected);
    });
  });

  describe("a project's own provider", () => {
    const ownProvider = (declaration: string) => `include(FetchContent)
      macro(own method name)
        if("\${name}" STREQUAL "Dep")
          ${declaration}
          FetchContent_MakeAvailable(dep)
          set(Dep_FOUND TRUE)
        endif()
      endmacro()
      cmake_language(SET_DEPENDENCY_PROVIDER own SUPPORTED_METHODS FIND_PACKAGE)`;

    test.each([
      ['on the command line', '', ['-DCMAKE_PROJECT_TOP_LEVEL_INCLUDES=own.cmake'], []],
      ['in place of any other', 'set(CMAKE_PROJECT_TOP_LEVEL_INCLUDES own.cmake)', [], ['provider-displaced']],
      [
        'unless another is given',
        'if(NOT CMAKE_PROJECT_TOP_LEVEL_INCLUDES)\nset(CMAKE_PROJECT_TOP_LEVEL_INCLUDES own.cmake)\nendif()',
        [],
        [],
      ],
    ])('set %s keeps working, and what it fetches is pinned', async (_, before, args, warnings) => {
      const origin = await startOrigin();
      const list = topList('find_package(Dep REQUIRED)').replace('project(', `${before}\nproject(`);
      const project = new TestProject(
        { 'CMakeLists.txt': list, 'own.cmake': ownProvider(origin.git('dep').declare()) },
        cmake,
      );
      const { packages, problems } = await project.resolve(args);
      expect(packages).toMatchObject([{ name: 'dep', status: 'fetched' }]);
      expect(problems.map(({ code }) => code)).toEqual(warnings);
      await origin.stop();
      for (const _run of [1, 2]) expect(shown(succeeded(await project.tsdeps('configure', args)))).toEqual(['dep 1.0']);
    });
  });

  test('`configure` serves content that is populated before project(), and never after it has changed', async () => {
    const origin = await startOrigin();
    const dep = origin.git('dep', { 'tools.cmake': 'message(STATUS "<<<tools 1>>>")' });
    dep.repository.commit({ 'tools.cmake': 'message(STATUS "<<<tools 2>>>")' }, 'v2');
    const early = `include(FetchContent)\n${dep.declare()}\nFetchContent_MakeAvailable(dep)\ninclude(\${dep_SOURCE_DIR}/tools.cmake)`;
    const project = new TestProject({ 'CMakeLists.txt': topList('').replace('project(', `${early}\nproject(`) }, cmake);
    expect((await project.resolve()).problems).toMatchObject([{ code: 'populated-before-project' }]);
    origin.requests.length = 0;
    expect(shown(succeeded(await project.tsdeps('configure')))).toEqual(['tools 1']);
    expect(await project.configure([], NO_NODE)).toEqual(['tools 1']);
    expect(origin.requests).toEqual([]);
    project.edit('GIT_TAG v1', 'GIT_TAG v2');
    expect(await project.tryConfigure()).toMatchObject({ status: 1, stderr: expect.stringContaining('has changed') });
    expect(shown(succeeded(await project.tsdeps('configure')))).toEqual(['tools 2']);
  });
});

test('a source folder that another build folder has replaced is put back', async () => {
  const dep = (await startOrigin()).git('dep');
  dep.repository.commit(library('dep', '2.0'), 'v2');
  const project = new TestProject(
    `${dep.declare('GIT_TAG ${TAG} SOURCE_DIR ${CMAKE_SOURCE_DIR}/shared/dep')}\nFetchContent_MakeAvailable(dep)`,
  );
  await project.resolve(['-DTAG=v1']);
  const lock = project.read('tsdeps.lock');
  expect(await project.configure(['-DTAG=v1'])).toEqual(['dep 1.0']);
  expect(await project.configure(['-B', 'other', '-DTAG=v2'])).toEqual(['dep 2.0']);
  // As after a return from another branch of the project.
  project.write({ 'tsdeps.lock': lock });
  expect(await project.configure()).toEqual(['dep 1.0']);
  expect(await project.configure([], NO_NODE)).toEqual(['dep 1.0']);
});

test('a project that the shell reached through a link is spelled as CMake spells it', async () => {
  const dep = (await startOrigin()).archive('dep');
  const project = new TestProject(`${dep.declare()}\nFetchContent_MakeAvailable(dep)`);
  const PWD = `${project.dir}-link`;
  symlinkSync(project.dir, PWD);
  expect((await project.resolve([], { PWD })).named.dep.sourceDir).toBe(`${PWD}/build/_deps/dep-src`);
  expect(await project.configure([], { PWD, ...NO_NODE })).toEqual(['dep 1.0']);
});

test("a project's own copy of the FetchContent module is served too", async () => {
  const origin = await startOrigin();
  const project = new TestProject(`file(COPY \${CMAKE_ROOT}/Modules/FetchContent.cmake DESTINATION own)
    file(COPY \${CMAKE_ROOT}/Modules/ExternalProject DESTINATION own)
    include(\${CMAKE_BINARY_DIR}/own/FetchContent.cmake)
    ${origin.archive('dep').declare()}
    FetchContent_MakeAvailable(dep)`);
  await project.resolve();
  await origin.stop();
  expect(await project.configure([], NO_NODE)).toEqual(['dep 1.0']);
});
