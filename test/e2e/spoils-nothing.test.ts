// The commands that only evaluate leave the user's files as they were, whatever the project's processes do.
import { chmodSync, lstatSync, readdirSync, readFileSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { type CMake, cmakes } from '../support/cmakes.js';
import { type Files, tempDir, writeFiles } from '../support/files.js';
import { shown, succeeded, TestProject, topList } from '../support/project.js';
import { git } from '../support/repository.js';

const FATAL = 'COMMAND_ERROR_IS_FATAL ANY';
const OURS = /^app\/(?:tsdeps\.lock|build|build\/_tsdeps(?:\/.*)?)$|^cache(?:\/|$)/;

/** All files in and beside the project, apart from those that tsdeps is meant to write. */
function filesOf({ dir }: TestProject) {
  const paths = readdirSync(join(dir, '..'), { recursive: true, encoding: 'utf8' }).filter((path) => !OURS.test(path));
  return Object.fromEntries(
    paths.map((path) => {
      const whole = join(dir, '..', path);
      const stats = lstatSync(whole);
      return [path, stats.isFile() ? `${stats.mtimeMs} ${readFileSync(whole, 'latin1')}` : ''];
    }),
  );
}

function commitAll(dir: string): string {
  git(dir, 'init', '-q', '-b', 'main');
  git(dir, 'add', '.');
  git(dir, 'commit', '-qm', 'first');
  return dir;
}

function projectOf(cmake: CMake, body: string, files: Files = {}): TestProject {
  const project = new TestProject({ 'CMakeLists.txt': topList(body), ...files }, cmake);
  for (const name of Object.keys(files)) if (/\.sh$|conan$/.test(name)) chmodSync(join(project.dir, name), 0o755);
  return project;
}

async function plain(project: TestProject, args: string[] = []) {
  return shown(succeeded(await project.runCMake(['-S', '.', '-B', 'build', ...args])));
}

/** Resolves, and then expects the same files as before, and that plain CMake shows what the evaluation showed. */
async function expectNothingSpoiled(project: TestProject, args: string[] = []) {
  const before = filesOf(project);
  const { complete, problems, stderr } = await project.resolve(['-B', 'build', '--log-level=STATUS', ...args]);
  expect([complete, problems]).toEqual([true, []]);
  expect(filesOf(project)).toEqual(before);
  const expected = await plain(project, args);
  expect(shown({ status: 0, stdout: stderr, stderr })).toEqual(expected);
  return expected;
}

describe.each(cmakes)('as CMake $version', (cmake) => {
  test.each(['mkdir', 'env mkdir'])('folders that %s makes and the script removes, here and beside', async (mkdir) => {
    const project = projectOf(
      cmake,
      `foreach(folder \${CMAKE_SOURCE_DIR}/scratch $ENV{HOME}/scratch \${CMAKE_SOURCE_DIR}/../beside relative)
        execute_process(COMMAND ${mkdir} \${folder} ${FATAL})
        file(GLOB made \${folder})
        file(REMOVE_RECURSE \${folder})
        execute_process(COMMAND ${mkdir} \${folder} ${FATAL})
        file(REMOVE_RECURSE \${folder})
        show(made)
      endforeach()`,
    );
    succeeded(await project.tsdeps('tree'));
    await expectNothingSpoiled(project);
  });

  test.each(['', 'env'])('links and files that "%s" and a file tool change', async (prefix) => {
    const project = projectOf(
      cmake,
      `foreach(command "rm;\${CMAKE_SOURCE_DIR}/system" "cp;a;link" "mv;sub/b;\${CMAKE_BINARY_DIR}" "ln;-s;\${CMAKE_SOURCE_DIR}/sub;new")
        execute_process(COMMAND ${prefix} \${command} ${FATAL})
      endforeach()
      file(GLOB left system new/* build/b)
      file(READ sub/c text)
      file(READ_SYMLINK \${CMAKE_SOURCE_DIR}/new target)
      show(left text target)`,
      { a: 'a', 'sub/b': 'b', 'sub/c': 'c' },
    );
    symlinkSync('/dev/null', join(project.dir, 'system'));
    symlinkSync(join(project.dir, 'sub/c'), join(project.dir, 'link'));
    expect(await expectNothingSpoiled(project)).toContain('text=[a]');
  });

  test('a clone that the script completes, and an edit that the cache guards, in a repository', async () => {
    const upstream = commitAll(tempDir({ 'lib.h.in': '@PROJECT_NAME@' }));
    const project = projectOf(
      cmake,
      `if(NOT EXISTS \${CMAKE_SOURCE_DIR}/ext)
        execute_process(COMMAND git clone -q ${upstream} ext ${FATAL})
        configure_file(ext/lib.h.in \${CMAKE_SOURCE_DIR}/ext/lib.h)
      endif()
      if(NOT MOVED)
        execute_process(COMMAND git mv old.txt new.txt ${FATAL})
        set(MOVED ON CACHE BOOL "")
      endif()
      file(READ ext/lib.h text)
      show(text)`,
      { 'old.txt': '' },
    );
    commitAll(project.dir);
    expect(await expectNothingSpoiled(project)).toEqual(['text=[app\n]']);
  });

  test.each(['${CMAKE_BINARY_DIR}', '${CMAKE_SOURCE_DIR}', '$ENV{HOME}'])(
    'the edits of a dependency that a nested project has put in %s',
    async (folder) => {
      const project = projectOf(
        cmake,
        `file(WRITE \${CMAKE_BINARY_DIR}/get/CMakeLists.txt "cmake_minimum_required(VERSION 3.24)
          project(get NONE)
          include(ExternalProject)
          ExternalProject_Add(dep GIT_REPOSITORY ${commitAll(tempDir({ 'lib.h': '' }))} GIT_TAG main SOURCE_DIR ${folder}/dep
            CONFIGURE_COMMAND \\"\\" BUILD_COMMAND \\"\\" INSTALL_COMMAND \\"\\")")
        execute_process(COMMAND \${CMAKE_COMMAND} . WORKING_DIRECTORY \${CMAKE_BINARY_DIR}/get ${FATAL})
        execute_process(COMMAND \${CMAKE_COMMAND} --build . WORKING_DIRECTORY \${CMAKE_BINARY_DIR}/get ${FATAL})
        message(STATUS "<<<${folder}>>>")`,
      );
      const [place] = await plain(project);
      writeFiles(place, { 'dep/mine.h': 'edit' });
      await expectNothingSpoiled(project);
      expect(readdirSync(join(place, 'dep')).sort()).toEqual(['.git', 'lib.h', 'mine.h']);
    },
  );

  test('a script that reads and writes paths which its command line does not name', async () => {
    const project = projectOf(
      cmake,
      `file(WRITE \${CMAKE_BINARY_DIR}/in/one 1)
      file(WRITE \${CMAKE_SOURCE_DIR}/two 2)
      execute_process(COMMAND \${CMAKE_SOURCE_DIR}/tools/gen.sh WORKING_DIRECTORY / ${FATAL})
      file(READ tools/made/text text)
      file(READ build/out built)
      file(READ linked/log log)
      file(REMOVE_RECURSE tools/made)
      show(text built log)`,
      { 'tools/gen.sh': '', '../beside/log': 'a', 'build/out': 'old' },
    );
    symlinkSync('../beside', join(project.dir, 'linked'));
    project.write({
      'tools/gen.sh': `#!/bin/sh -e\ncd "$(dirname "$0")"\nmkdir made\ncat ../build/in/one ../two > made/text
        printf new >> ${project.dir}/build/out\nprintf b >> ../linked/log`,
    });
    expect(await expectNothingSpoiled(project)).toEqual(['text=[12]', 'built=[oldnew]', 'log=[ab]']);
  });

  test('a toolchain file and a package manager that install packages', async () => {
    const install = '#!/bin/sh -e\nmkdir "$1"\necho "set(VALUE $2)" > "$1/found.cmake"';
    const project = projectOf(
      cmake,
      `show(VALUE)
      if(NOT EXISTS \${CMAKE_BINARY_DIR}/conan.stamp)
        execute_process(COMMAND conan generated conan WORKING_DIRECTORY \${CMAKE_BINARY_DIR} ${FATAL})
        file(TOUCH \${CMAKE_BINARY_DIR}/conan.stamp)
      endif()
      include(\${CMAKE_BINARY_DIR}/generated/found.cmake)
      show(VALUE)`,
      {
        '../bin/conan': install,
        '../manager/install.sh': install,
        '../manager/toolchain.cmake': `if(NOT EXISTS \${CMAKE_BINARY_DIR}/stamp)
            execute_process(COMMAND \${CMAKE_CURRENT_LIST_DIR}/install.sh \${CMAKE_BINARY_DIR}/installed toolchain ${FATAL})
            file(TOUCH \${CMAKE_BINARY_DIR}/stamp)
          endif()
          include(\${CMAKE_BINARY_DIR}/installed/found.cmake)`,
      },
    );
    project.env.PATH += `:${project.env.HOME}/bin`;
    const args = [`--toolchain=${project.env.HOME}/manager/toolchain.cmake`];
    expect(await expectNothingSpoiled(project, args)).toEqual(['VALUE=[toolchain]', 'VALUE=[conan]']);
  });

  test('the program of a check that writes a file, which the script removes', async () => {
    const project = projectOf(
      cmake,
      `enable_language(C)
      try_run(exit built \${CMAKE_BINARY_DIR} \${CMAKE_SOURCE_DIR}/write.c)
      file(READ answer text)
      file(REMOVE answer)
      show(exit text)`,
      { 'write.c': '#include <stdio.h>\nint main(void) { return fputs("42", fopen("answer", "w")) < 0; }' },
    );
    expect(await expectNothingSpoiled(project)).toEqual(['exit=[0]', 'text=[42]']);
  });

  test('a process that is left running, and that the script waits for', async () => {
    const project = projectOf(
      cmake,
      `execute_process(COMMAND sh -c "(sleep 0.2; touch ready) >/dev/null 2>&1 &")
      while(NOT EXISTS \${CMAKE_SOURCE_DIR}/ready)
        execute_process(COMMAND \${CMAKE_COMMAND} -E sleep 0.1)
      endwhile()`,
    );
    await expectNothingSpoiled(project);
  });
});

test('a linked work tree, evaluated from a subfolder and for a build folder with a blank in its name', async () => {
  const main = tempDir({ 'sub/old.txt': '', 'sub/CMakeLists.txt': '' });
  const project = new TestProject({}, cmakes[0], 'unused');
  const tree = join(project.dir, '../linked');
  git(commitAll(main), 'worktree', 'add', '-q', tree);
  writeFiles(tree, {
    'sub/CMakeLists.txt': `cmake_minimum_required(VERSION 3.24)\nproject(sub NONE)
      execute_process(COMMAND sh -c "cd \${CMAKE_SOURCE_DIR} && git mv old.txt new.txt && git tag v1" ${FATAL})
      file(READ new.txt text)`,
  });
  expect(await project.resolve(['-S', `${tree}/sub`, '-B', 'my build'])).toMatchObject({ complete: true });
  expect([git(main, 'tag'), git(tree, 'diff', '--cached', '--stat')]).toEqual(['', '']);
  expect(readdirSync(join(tree, 'sub'))).toContain('old.txt');
});

test('where there is too much to copy, only what needs no copy of the project runs', async () => {
  const asks =
    'execute_process(COMMAND git describe --always COMMAND cut -c1-4 OUTPUT_VARIABLE id COMMAND_ERROR_IS_FATAL ANY)';
  const project = new TestProject(`${asks}\nexecute_process(COMMAND mkdir small ${FATAL})`);
  commitAll(project.dir);
  project.write({ large: '' });
  truncateSync(join(project.dir, 'large'), 2 ** 31);
  expect(await project.resolve()).toMatchObject({ complete: true, problems: [] });
  project.edit(asks, `${asks}\nexecute_process(COMMAND env touch made ${FATAL})`);
  expect(await project.resolve()).toMatchObject({
    complete: false,
    problems: [{ code: 'unsupported', severity: 'warning', file: 'CMakeLists.txt', line: 6 }],
  });
  expect(project.has('made')).toBe(false);
});

test.each([`${FATAL})`, 'RESULT_VARIABLE failed)\nif(failed)\nmessage(FATAL_ERROR "no luck")\nendif()'])(
  'the error that follows a failed process has its standard error: %j',
  async (end) => {
    const project = new TestProject(`execute_process(COMMAND sh -c "echo the reason >&2 && exit 3" ${end}`);
    const { status, stderr } = await project.tsdeps('resolve');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/"sh" failed, and said:\s+the reason/)]);
  },
);
