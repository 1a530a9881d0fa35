import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cmakes } from '../support/cmakes.js';
import type { Files } from '../support/files.js';
import { shown, succeeded, TestProject, topList } from '../support/project.js';

const CHECK = `try_compile(ok \${CMAKE_BINARY_DIR} \${CMAKE_SOURCE_DIR}/check.c)
show(ok CMAKE_C_STANDARD_COMPUTED_DEFAULT)
find_package(seen_\${ok}_\${CMAKE_C_STANDARD_COMPUTED_DEFAULT} QUIET)`;
const SOURCE = { 'check.c': '#ifndef BOARD\n#error no board\n#endif\nint main(void) { return 0; }\n' };
const HERE = '${CMAKE_CURRENT_LIST_DIR}';
const FROM_FILE = `file(STRINGS ${HERE}/board.flags f)\nadd_compile_options(\${f})`;
const TOOLCHAIN = ['--toolchain', 'tools.cmake'];

interface Case {
  files: Files;
  args: (dir: string) => string[];
  /** What makes the check pass. By default it also changes what the detection of the compiler finds. */
  change?: Files;
}

const CASES: Record<string, Case> = {
  'a file that the toolchain file reads': { files: { 'tools.cmake': FROM_FILE }, args: () => TOOLCHAIN },
  "a process's output and a glob in the toolchain file": {
    files: {
      'tools.cmake': `file(GLOB all ${HERE}/*.flags)
        execute_process(COMMAND cat \${all} OUTPUT_VARIABLE f)
        string(REPLACE "\\n" " " CMAKE_C_FLAGS_INIT "\${f}")`,
    },
    args: () => TOOLCHAIN,
    change: { 'more.flags': '-DBOARD -std=c99' },
  },
  'a file that a rules override reads': {
    files: { 'rules.cmake': FROM_FILE },
    args: (dir) => [`-DCMAKE_USER_MAKE_RULES_OVERRIDE=${dir}/rules.cmake`],
  },
  'a file that a compiler wrapper reads': {
    files: { cc: '#!/bin/sh\nexec gcc $(cat "${0%/*}/board.flags") "$@"\n' },
    args: (dir) => [`-DCMAKE_C_COMPILER=${dir}/cc`],
  },
  'a response file': { files: {}, args: (dir) => [`-DCMAKE_C_FLAGS=@${dir}/board.flags`] },
  'a spec file': {
    files: { 'board.specs': '*cc1:\n+ -DOTHER\n\n' },
    args: (dir) => ['-DCMAKE_C_COMPILER=gcc', `-DCMAKE_C_FLAGS=-specs=${dir}/board.specs`],
    change: { 'board.specs': '*cc1:\n+ -DBOARD -std=c99\n\n' },
  },
};

describe.each(cmakes)('under CMake $version, resolve and configure notice a change in', (cmake) => {
  test.each(Object.entries(CASES))('%s', async (_name, { files, args, change }) => {
    const list = { 'CMakeLists.txt': topList(CHECK, 'C'), 'board.flags': '-DOTHER\n' };
    const project = new TestProject({ ...list, ...SOURCE, ...files }, cmake);
    const options = args(project.dir);
    const seen = async () => (await project.resolve(options)).packages.map(({ name }) => name);
    expect(await seen()).toEqual(['seen_FALSE_17']);

    project.write(change ?? { 'board.flags': '-DBOARD\n-std=c99\n' });
    const plain = await project.plain(options);
    expect(plain[0]).toBe('ok=[TRUE]');
    expect(await seen()).toEqual([`seen_TRUE_${/\d+/.exec(plain[1])}`]);
    expect(shown(succeeded(await project.tsdeps('configure', options)))).toEqual(plain);
  });

  test.each(
    ['the toolchain file', 'a rules override', 'a compiler wrapper'].map((reader) => `a file that ${reader} reads`),
  )('%s, which the configure itself writes between two equal checks', async (name) => {
    const { files, args } = CASES[name];
    const body = `${CHECK}\nfile(WRITE \${CMAKE_SOURCE_DIR}/board.flags -DBOARD)\n${CHECK}`;
    const start = { 'CMakeLists.txt': topList(body, 'C'), 'board.flags': '-DOTHER\n', ...SOURCE, ...files };
    const project = new TestProject(start, cmake);
    const plain = await project.plain(args(project.dir));
    expect(plain.filter((text) => text.startsWith('ok'))).toEqual(['ok=[FALSE]', 'ok=[TRUE]']);
    project.write(start);
    if (!('cc' in files)) expect((await project.resolve(args(project.dir))).complete).toBe(false);
    rmSync(join(project.dir, 'build'), { recursive: true, force: true });
    expect(shown(succeeded(await project.tsdeps('configure', args(project.dir))))).toEqual(plain);
  });
});
