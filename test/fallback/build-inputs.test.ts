import { cpSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { cmakes } from '../support/cmakes.js';
import { type Files, tempDir, writeFiles } from '../support/files.js';
import { NO_NODE, TestProject } from '../support/project.js';
import { appWith, builds, compiled, HERE, testListedInputs, within } from './compiled.js';
import { installable, settings } from './support.js';

describe.each(cmakes)('under CMake $version, a build follows', (cmake) => {
  testListedInputs(cmake, 'Unix Makefiles');

  test('what its configure and its toolchain file read', async () => {
    const outside = tempDir({ 'own.txt': 'a', 'sdk/flags': 'a', 'sdk/parts/': '' });
    const more = `file(READ ${outside}/own.txt own)\nset(FLAVOUR " \${own} $ENV{MODE} \${TOOLS}")`;
    const project = new TestProject(
      'if(PLAIN)\nadd_subdirectory(foo)\nelse()\nfind_package(foo REQUIRED)\nendif()',
      cmake,
    );
    project.write({
      ...within('foo', installable('foo', '1.0', { more: `${more}\nmessage(STATUS "<<<foo 1.0\${FLAVOUR}>>>")` })),
      ...settings({ packages: { foo: { url: 'foo' } } }),
      'tools.cmake': `set(sdk ${outside}/sdk)\ninclude(\${sdk}/board.cmake)`,
    });
    const write = (files: Files) => writeFiles(outside, files);
    write({
      'sdk/board.cmake': `file(STRINGS ${HERE}/flags flags)\nfile(GLOB parts RELATIVE ${HERE}/parts ${HERE}/parts/*)
        set(kind BOARD)\nset(TOOLS "\${flags}-\${parts}-\${\${kind}_NAME}")
        if(EXISTS ${HERE}/extra)\nstring(APPEND TOOLS +)\nendif()`,
    });
    const args = ['--toolchain', 'tools.cmake'];
    const expectBuilt = async (flavour: string) => {
      expect(await project.configure(args)).toEqual([`foo 1.0 ${flavour}`]);
      expect(await project.plain([...args, '-DPLAIN=ON'])).toEqual([`foo 1.0 ${flavour}`]);
    };
    await expectBuilt('a  a--');
    await project.configure([], NO_NODE);
    write({ 'own.txt': 'b' });
    await expectBuilt('b  a--');
    project.env.MODE = 'fast';
    await expectBuilt('b fast a--');
    write({ 'sdk/flags': 'b' });
    await expectBuilt('b fast b--');
    write({ 'sdk/parts/x': '' });
    await expectBuilt('b fast b-x-');
    args.push('-DBOARD_NAME=uno');
    await expectBuilt('b fast b-x-uno');
    write({ 'sdk/extra': '' });
    await expectBuilt('b fast b-x-uno+');
  });
});

test("a build follows a process's output, and is made in each run if a compiler left no list", async () => {
  const more = 'execute_process(COMMAND sh -c "cat $HOME/value" OUTPUT_VARIABLE FLAVOUR)';
  const project = new TestProject('find_package(foo REQUIRED)');
  const source = (code: string) => within('foo', installable('foo', '1.0', { more: code }));
  project.write({ ...source(more), ...settings({ packages: { foo: { url: 'foo' } } }), '../value': 'a' });
  expect(await project.configure()).toEqual(['foo 1.0a']);
  expect(await builds(project, [])).toBe(0);
  project.write({ '../value': 'b' });
  expect(await project.configure()).toEqual(['foo 1.0b']);

  project.write(source('add_custom_target(own ALL gcc -c -xc /dev/null -o own.o)'));
  expect([await builds(project, []), await builds(project, [])]).toEqual([1, 1]);
});

describe('a copied cache', () => {
  /** Two projects with equal files, the second with a copy of the cache in which the first has built. */
  async function secondProject(files: Files, args: (dir: string) => string[], env = {}) {
    const [first, second] = [appWith(files, cmakes[0]), appWith(files, cmakes[0])];
    expect(await builds(first.project, args(first.project.dir), env)).toBe(1);
    cpSync(first.project.env.TSDEPS_CACHE_DIR, second.project.env.TSDEPS_CACHE_DIR, { recursive: true });
    return second;
  }
  const TOOLCHAIN = ['--toolchain', 'tools.cmake'];

  test('serves a project whose toolchain file reads equal files', async () => {
    const tools = { 'tools.cmake': `file(STRINGS ${HERE}/flags f)\nadd_compile_options(\${f})`, flags: '-DVALUE=1' };
    const { project } = await secondProject({ ...compiled('#include <stdio.h>'), ...tools }, () => TOOLCHAIN);
    expect(await builds(project, TOOLCHAIN)).toBe(0);
  });

  test("does not serve one whose equal toolchain file leads to that project's own header", async () => {
    const tools = { 'tools.cmake': `include_directories(${HERE}/board)`, 'board/board.h': '#define VALUE 1\n' };
    const second = await secondProject({ ...compiled('#include <board.h>'), ...tools }, () => TOOLCHAIN);
    second.project.write({ 'board/board.h': '#define VALUE 2\n' });
    await second.project.configure(TOOLCHAIN);
    expect(await second.valueIn('build')).toBe(2);
  });

  test.each([
    ['-march=native', 1],
    ['-mtune=native', 1],
    ['-O1', 0],
  ])('with %s in the package has another processor build %i times', async (flag, times) => {
    // The compiler takes `native` for the processor that the environment names.
    const cc = `#!/bin/sh\nfor word; do shift; case $word in *=native) word=-DCPU=$CPU;; esac; set -- "$@" "$word"; done\nexec gcc "$@"\n`;
    const args = [`-DCMAKE_C_COMPILER=${tempDir({ cc })}/cc`];
    const files = compiled('#define VALUE 1', `target_compile_options(foo PRIVATE ${flag})`);
    const { project } = await secondProject(files, () => args, { CPU: 'old' });
    expect(await builds(project, args, { CPU: 'old' })).toBe(0);
    expect(await builds(project, args, { CPU: 'new' })).toBe(times);
  });
});

test('a build follows a file that a compiler wrapper reads', async () => {
  const cc = '#!/bin/sh\nexec gcc $(cat "${0%/*}/flags") "$@"\n';
  const { project, valueIn } = appWith({ ...compiled(''), cc, flags: '-DVALUE=1' }, cmakes[0]);
  await project.configure([`-DCMAKE_C_COMPILER=${project.dir}/cc`]);
  project.write({ flags: '-DVALUE=2' });
  await project.configure();
  expect(await valueIn('build')).toBe(2);
});

test('a build follows a file that a custom command reads, and not one that it or the configure only writes', async () => {
  const outside = tempDir({ 'value.h': '#define VALUE 1\n', log: '' });
  const more = `add_custom_command(OUTPUT value.h COMMAND cat ${outside}/value.h > value.h COMMAND echo >> ${outside}/log)
    target_sources(foo PRIVATE value.h)\ntarget_include_directories(foo PRIVATE \${PROJECT_BINARY_DIR})
    file(APPEND ${outside}/log configured)`;
  const { project, valueIn } = appWith(compiled('#include <value.h>', more), cmakes[0]);
  expect([await builds(project, []), await builds(project, [])]).toEqual([1, 0]);
  writeFiles(outside, { 'value.h': '#define VALUE 2\n' });
  await project.configure();
  expect(await valueIn('build')).toBe(2);
});
