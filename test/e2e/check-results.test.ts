import { readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { proofOf } from '../../src/provider/checks/recipes.js';
import { cmakes } from '../support/cmakes.js';
import { NO_NODE, shown, succeeded, TestProject, topList } from '../support/project.js';

const MAIN = 'int main(void) { return 0; }\n';
const needs = (condition: string) => `#if !(${condition})\n#error unmet\n#endif\n${MAIN}`;

/** The compiler notes each source that CMake itself has it build. */
const NOTING_COMPILER = `#!/bin/sh
case $PWD in */build/CMakeFiles/CMake[ST]*) for word; do case $word in *.c) echo "\${word##*/}" >> "$BUILT";; esac; done;; esac
exec cc "$@"
`;

const LIST = `cmake_minimum_required(VERSION 3.10)
project(app C)
include(show.cmake)
include(CheckIncludeFile)
include(CheckTypeSize)
include(CheckCCompilerFlag)
check_include_file(stdio.h HAVE_STDIO)
check_include_file(absent.h HAVE_ABSENT)
check_type_size(short SHORT)
check_c_compiler_flag(-Wnon-virtual-dtor HAS_FLAG)
configure_file(config.h.in CMakeFiles/config.h)

macro(check name)
  try_compile(\${name} \${CMAKE_BINARY_DIR} \${CMAKE_SOURCE_DIR}/\${name}.c \${ARGN})
  show(\${name})
endmacro()

set(plain hidden)
check(plain)
check(examined OUTPUT_VARIABLE output)
string(REGEX MATCH "Building C object" made "\${output}")
show(made)

file(WRITE \${CMAKE_BINARY_DIR}/CMakeFiles/include/value.h "#define VALUE 1\\n")
check(header CMAKE_FLAGS -DINCLUDE_DIRECTORIES=\${CMAKE_BINARY_DIR}/CMakeFiles/include)
add_library(lib INTERFACE IMPORTED)
set_property(TARGET lib PROPERTY INTERFACE_COMPILE_DEFINITIONS VALUE)
check(target LINK_LIBRARIES lib)
function(in_function)
  set(CMAKE_C_FLAGS -DVALUE=1)
  set(flags hidden)
  check(flags COPY_FILE \${CMAKE_BINARY_DIR}/CMakeFiles/config.h/copy COPY_FILE_ERROR fault)
  string(REGEX MATCH "Cannot copy" fault "\${fault}")
  show(fault)
endfunction()
in_function()
set(CMAKE_C_FLAGS_DEBUG -DVALUE)
set(CMAKE_TRY_COMPILE_CONFIGURATION Debug)
cmake_policy(SET CMP0066 OLD)
try_compile(policy \${CMAKE_BINARY_DIR} \${CMAKE_SOURCE_DIR}/policy.c)
show(policy HAVE_STDIO HAVE_ABSENT SHORT HAS_FLAG)
`;

/** With `AWAITS`, goes on once the compiler has been at the first check that is built ahead. */
const AWAIT_BUILD = `get_property(session GLOBAL PROPERTY _tsdeps_session)
if(AWAITS)
  execute_process(COMMAND sh -c "until [ -s $0 ]; do sleep 0.1; done" \${session}/checks-0/read0
    TIMEOUT 30 COMMAND_ERROR_IS_FATAL ANY)
endif()`;

function projectFor(cmake, list = LIST) {
  const project = new TestProject(
    {
      'CMakeLists.txt': list,
      'noting-cc': NOTING_COMPILER,
      'config.h.in': '#cmakedefine HAVE_STDIO\n#cmakedefine HAVE_ABSENT\n@SHORT_CODE@\n',
      'plain.c': MAIN,
      'examined.c': MAIN,
      'header.c': `#include <value.h>\n${needs('VALUE')}`,
      ...Object.fromEntries(['target', 'flags', 'policy'].map((name) => [`${name}.c`, needs('VALUE')])),
    },
    cmake,
  );
  Object.assign(project.env, { CC: join(project.dir, 'noting-cc'), BUILT: join(project.dir, 'built') });
  return project;
}

/** The result of a first configure, and the sources that CMake built in it. */
async function configure(project: TestProject, args: string[] = []) {
  project.write({ built: '' });
  const result = succeeded(await project.tsdeps('configure', args));
  const built = project.read('built').split('\n');
  return { result, built: built.filter((name) => name !== '' && name !== 'CMakeCCompilerABI.c') };
}

/** Logs, and the programs of checks, have the random names of CMake's scratch folders in them. */
function generatedFiles(build: string) {
  const names = readdirSync(build, { recursive: true, encoding: 'utf8' });
  const isCompared = (name: string) =>
    !/^_tsdeps|\.(?:log|yaml|bin)$/.test(name) && statSync(join(build, name)).isFile();
  return Object.fromEntries(names.filter(isCompared).map((name) => [name, readFileSync(join(build, name), 'latin1')]));
}

describe.each(cmakes)('compile checks under CMake $version', (cmake) => {
  test('are built by tsdeps once CMake has shown their commands, and leave the same files', async () => {
    const project = projectFor(cmake);
    const [build, aside] = ['build', 'aside'].map((name) => join(project.dir, name));
    const rerun = await configure(project, ['--rerun-checks']);
    expect(rerun.built).toHaveLength(13);
    expect(shown(rerun.result)).toEqual(
      expect.arrayContaining([
        'plain=[TRUE]',
        'header=[TRUE]',
        'target=[TRUE]',
        'flags=[TRUE]',
        'fault=[Cannot copy]',
        'policy=[FALSE]',
        'SHORT=[2]',
      ]),
    );
    renameSync(build, aside);

    for (const isFirst of [true, false]) {
      rmSync(build, { recursive: true, force: true });
      const { result, built } = await configure(project);
      // Only CMake can word the error of a copy.
      if (isFirst) expect(built.length).toBeLessThan(13);
      else expect(built).toEqual(['flags.c']);
      expect(shown(result)).toEqual(shown(rerun.result));
      expect(result.stderr).toBe(rerun.result.stderr);
      expect(generatedFiles(build)).toEqual(generatedFiles(aside));
    }
  });

  test('of the last configure are built ahead, and again if the script has changed what they read', async () => {
    const list = topList(
      `${AWAIT_BUILD}
      file(WRITE \${CMAKE_SOURCE_DIR}/\${HEADER} "#define VALUE \${VALUE}")
      try_compile(header \${CMAKE_BINARY_DIR} \${CMAKE_SOURCE_DIR}/header.c
        CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=\${CMAKE_SOURCE_DIR}/first;\${CMAKE_SOURCE_DIR}/second")
      show(header)`,
      'C',
    );
    const source = `#include <sub/value.h>\n${needs('VALUE')}`;
    const project = new TestProject({ 'CMakeLists.txt': list, 'header.c': source, 'first/sub/': '' }, cmake);
    const result = async (header: string, value: number, awaits = availableParallelism() > 1) => {
      const args = ['--fresh', `-DHEADER=${header}/sub/value.h`, `-DVALUE=${value}`, `-DAWAITS=${awaits}`];
      return shown(succeeded(await project.tsdeps('configure', args)));
    };
    for (const _ of [1, 2]) expect(await result('second', 1, false)).toEqual(['header=[TRUE]']);
    expect(await result('second', 0)).toEqual(['header=[FALSE]']);
    expect(await result('second', 1, false)).toEqual(['header=[TRUE]']);
    expect(await result('first', 0)).toEqual(['header=[FALSE]']);
  });

  test.each([
    'file(CREATE_LINK ${CMAKE_SOURCE_DIR}/old ${CMAKE_SOURCE_DIR}/place/new SYMBOLIC)',
    'file(RENAME ${CMAKE_SOURCE_DIR}/old ${CMAKE_SOURCE_DIR}/place/new)',
  ])('that were built ahead are not used after %s', async (change) => {
    const list = `${AWAIT_BUILD}\n${change}\ninclude(CheckIncludeFile)
      set(CMAKE_REQUIRED_INCLUDES \${CMAKE_SOURCE_DIR}/place/new/deep/include)
      check_include_file(mine.h found)
      show(found)`;
    const project = new TestProject({ 'CMakeLists.txt': topList(list, 'C') }, cmake);
    for (const awaits of [false, false, availableParallelism() > 1]) {
      rmSync(join(project.dir, 'place'), { recursive: true, force: true });
      project.write({ 'old/deep/include/mine.h': '', 'place/': '' });
      const result = await project.tsdeps('configure', ['--fresh', `-DAWAITS=${awaits}`]);
      expect(shown(succeeded(result))).toEqual(['found=[1]']);
    }
  });

  test('that CMake refuses give its one error', async () => {
    const list = topList('try_compile(ok ${CMAKE_BINARY_DIR} SOURCES ${CMAKE_SOURCE_DIR}/absent.c)', 'C');
    const project = new TestProject({ 'CMakeLists.txt': list }, cmake);
    const results = [await project.runCMake(['-B', 'plain']), await project.tsdeps('configure')];
    const [expected, found] = results.map(({ status, stderr }) => [status, stderr.match(/CMake Error/g)?.length]);
    expect(found).toEqual(expected);
  });

  test('of a CMake that tsdeps did not start are served too, where Node starts', async () => {
    const calls =
      'foreach(n RANGE 11)\ntry_compile(ok${n} ${CMAKE_BINARY_DIR} ${CMAKE_SOURCE_DIR}/plain.c)\nshow(ok${n})\nendforeach()';
    const project = projectFor(cmake, topList(calls, 'C'));
    const count = async (args: string[], env = {}) => {
      project.write({ built: '' });
      expect(await project.configure(['--fresh', ...args], env)).toEqual(expected);
      return project.read('built').match(/plain/g)?.length;
    };
    const expected = await project.plain();
    expect(await count([])).toBe(6);
    expect(await count([], NO_NODE)).toBe(12);
    expect(await count(['-DTSDEPS_RERUN_CHECKS=ON'])).toBe(12);
    expect(project.has('tsdeps.lock')).toBe(false);
  });
});

test.each(cmakes)(
  'a project that wraps try_compile builds its checks as it would under CMake $version',
  async (cmake) => {
    const call = 'try_compile(plain ${CMAKE_BINARY_DIR} ${CMAKE_SOURCE_DIR}/plain.c)\nshow(plain)\n';
    const wrapper = 'macro(try_compile)\nshow(wrapped)\n_try_compile(${ARGV})\nendmacro()\n';
    const project = projectFor(cmake, topList(wrapper + call + call, 'C'));
    const { result } = await configure(project);
    expect(shown(result)).toEqual(await project.plain());
    expect(shown(result)).toContain('plain=[TRUE]');
  },
);

test.each(cmakes)(
  'no result outlasts a configure, and a check that does more than build is left to CMake $version',
  async (cmake) => {
    const call = (name: string, more = '') =>
      `try_compile(${name} \${CMAKE_BINARY_DIR} \${CMAKE_SOURCE_DIR}/${name}.c ${more})\nshow(${name})\n`;
    const calls = [
      call('flags'),
      call('plain', 'LINK_OPTIONS -Wl,-Map=${CMAKE_BINARY_DIR}/map'),
      call('examined', 'COPY_FILE a b'),
    ];
    const project = projectFor(cmake, topList(calls.join(''), 'C'));
    // tsdeps cannot know that the compiler reads this file.
    const compiler = NOTING_COMPILER.replace('cc "$@"', `cc "$@" $(cat ${project.dir}/more-flags)`);
    project.write({ 'noting-cc': compiler, 'more-flags': '' });
    expect(shown((await configure(project)).result)).toContain('flags=[FALSE]');
    expect(project.has('build/map')).toBe(true);

    project.write({ 'more-flags': '-DVALUE' });
    const { result, built } = await configure(project, ['--fresh']);
    expect(shown(result)).toContain('flags=[TRUE]');
    expect(built).toEqual(['plain.c', 'examined.c']);
    expect(result.stderr).toContain('Unknown arguments');
  },
);

test("the self-test passes only commands that are those of CMake's own build", () => {
  const commands = ['/usr/bin/cc -DA -o cmTC_1.dir/a.o -c sources/a.c', '/usr/bin/cc cmTC_1.dir/a.o -o cmTC_1'];
  const compile = '[1/2] /usr/bin/cc  -DA -MD -MT x.o -MF x.d -o cmTC_f0.dir/a.o -c /b/a.c\n';
  const link = '[2/2] : && /usr/bin/cc cmTC_f0.dir/a.o -o cmTC_f0 && :\n';
  expect(proofOf(commands, compile + link)).toBe('all');
  expect(proofOf(commands, compile)).toBe('part');
  expect(proofOf(commands, compile.replace('-DA', '-DA -fPIE') + link)).toBe('none');
});
