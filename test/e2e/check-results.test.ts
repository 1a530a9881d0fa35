import { readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cmakes } from '../support/cmakes.js';
import { shown, succeeded, TestProject } from '../support/project.js';

const MAIN = 'int main(void) { return 0; }\n';
const needs = (condition: string) => `#if !(${condition})\n#error unmet\n#endif\n${MAIN}`;

/** The compiler notes each source that CMake itself has it build. */
const NOTING_COMPILER = `#!/bin/sh
case $PWD in */build/CMakeFiles/CMake[ST]*) for word; do case $word in *.c) echo "\${word##*/}" >> "$BUILT";; esac; done;; esac
exec cc "$@"
`;

/**
 * `REAL` is set in real CMake alone, so each use of it is a way in which tsdeps could have misread a project. It writes
 * only below `CMakeFiles`, since any other write leaves all later checks of a wrapped compiler to CMake.
 */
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

if(COMMAND _tsdeps_serve_checks)
  set(REAL 1)
else()
  set(REAL 0)
endif()
macro(check name)
  try_compile(\${name} \${CMAKE_BINARY_DIR} \${CMAKE_SOURCE_DIR}/\${name}.c \${ARGN})
  show(\${name})
endmacro()

set(plain hidden)
check(plain)
check(examined OUTPUT_VARIABLE output)
string(REGEX MATCH "Building C object" made "\${output}")
show(made)

file(WRITE \${CMAKE_BINARY_DIR}/CMakeFiles/include/value.h "#define VALUE \${REAL}\\n")
check(header CMAKE_FLAGS -DINCLUDE_DIRECTORIES=\${CMAKE_BINARY_DIR}/CMakeFiles/include)
add_library(lib INTERFACE IMPORTED)
if(REAL)
  set_property(TARGET lib PROPERTY INTERFACE_COMPILE_DEFINITIONS VALUE)
endif()
check(target LINK_LIBRARIES lib)
function(in_function)
  set(CMAKE_C_FLAGS -DVALUE=\${REAL})
  set(flags hidden)
  check(flags COPY_FILE \${CMAKE_BINARY_DIR}/CMakeFiles/config.h/copy COPY_FILE_ERROR fault)
  string(REGEX MATCH "Cannot copy" fault "\${fault}")
  show(fault)
endfunction()
in_function()
set(CMAKE_C_FLAGS_DEBUG -DVALUE)
set(CMAKE_TRY_COMPILE_CONFIGURATION Debug)
if(REAL)
  cmake_policy(SET CMP0066 OLD)
endif()
try_compile(policy \${CMAKE_BINARY_DIR} \${CMAKE_SOURCE_DIR}/policy.c)
show(policy HAVE_STDIO HAVE_ABSENT SHORT HAS_FLAG)
`;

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

describe.each(cmakes)('the results of compile checks under CMake $version', (cmake) => {
  test('are taken only where the call and its inputs are equal, and leave the same files', async () => {
    const project = projectFor(cmake);
    const [build, aside] = ['build', 'aside'].map((name) => join(project.dir, name));
    const rerun = await configure(project, ['--rerun-checks']);
    renameSync(build, aside);
    const reused = await configure(project);

    expect(rerun.built).toHaveLength(13);
    expect(reused.built).toEqual(['examined.c', 'header.c', 'target.c', 'flags.c', 'policy.c']);
    expect(shown(reused.result)).toEqual(shown(rerun.result));
    expect(shown(reused.result)).toEqual(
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
    expect(reused.result.stderr).toBe(rerun.result.stderr);
    expect(generatedFiles(build)).toEqual(generatedFiles(aside));
  });
});

test('a project that wraps try_compile, and a configure that tsdeps did not start, build their own checks', async () => {
  const call = 'try_compile(plain ${CMAKE_BINARY_DIR} ${CMAKE_SOURCE_DIR}/plain.c)\n';
  const project = projectFor(cmakes[0], `cmake_minimum_required(VERSION 3.24)\nproject(app C)\n${call}`);
  expect((await configure(project)).built).toEqual([]);
  await project.configure();
  expect(project.read('built')).toContain('plain.c');

  project.edit(call, `macro(try_compile)\n_try_compile(\${ARGV})\nendmacro()\n${call}`);
  rmSync(join(project.dir, 'build'), { recursive: true });
  expect((await configure(project)).built).toEqual(['plain.c']);
});

test('a result of an earlier run is built again, and a check that does more than build is left to CMake', async () => {
  const call = (name: string, more = '') =>
    `try_compile(${name} \${CMAKE_BINARY_DIR} \${CMAKE_SOURCE_DIR}/${name}.c ${more})\nshow(${name})\n`;
  const calls = [
    call('flags'),
    call('plain', 'LINK_OPTIONS -Wl,-Map=${CMAKE_BINARY_DIR}/map'),
    call('examined', 'COPY_FILE a b'),
  ];
  const head = 'cmake_minimum_required(VERSION 3.24)\nproject(app C)\ninclude(show.cmake)\n';
  const project = projectFor(cmakes[0], head + calls.join(''));
  // tsdeps cannot know that the launcher reads this file.
  project.write({ launcher: `#!/bin/sh\nexec "$@" $(cat ${project.dir}/more-flags)\n`, 'more-flags': '' });
  project.env.CMAKE_C_COMPILER_LAUNCHER = join(project.dir, 'launcher');
  expect(shown((await configure(project)).result)).toContain('flags=[FALSE]');
  expect(project.has('build/map')).toBe(true);

  project.write({ 'more-flags': '-DVALUE' });
  const { result, built } = await configure(project, ['--fresh']);
  expect(shown(result)).toContain('flags=[TRUE]');
  expect(built).toEqual(['plain.c', 'examined.c']);
  expect(result.stderr).toContain('Unknown arguments');
});
