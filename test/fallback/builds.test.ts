import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { installed, NO_NODE, repositoryRoot, succeeded, TestProject, topList } from '../support/project.js';
import { run } from '../support/run.js';
import { installable, resolveHere, settings } from './support.js';

const fixtures = join(repositoryRoot, 'registry-fixtures');

test("a compiled package from the fixtures' registry is found by a Find module, and never outlives its flags", async () => {
  const origin = await startOrigin({ root: join(fixtures, 'registry') });
  const project = new TestProject({
    'CMakeLists.txt': topList(
      `set(CMAKE_MODULE_PATH \${PROJECT_SOURCE_DIR})\nfind_package(tally 1 REQUIRED)\nadd_executable(app app.c)
      target_include_directories(app PRIVATE \${TALLY_INCLUDE_DIR})\ntarget_link_libraries(app \${TALLY_LIBRARY})`,
      'C',
    ),
    'Findtally.cmake': `find_path(TALLY_INCLUDE_DIR tally.h)\nfind_library(TALLY_LIBRARY tally)
      include(FindPackageHandleStandardArgs)\nfind_package_handle_standard_args(tally REQUIRED_VARS TALLY_LIBRARY TALLY_INCLUDE_DIR)`,
    'app.c':
      '#include <stdio.h>\n#include <tally.h>\nint main(void) { printf("%s %d", tally_version(), tally_next(0)); }\n',
    // As a toolchain for another system has it.
    'rooted.cmake': `set(CMAKE_SYSTEM_NAME Linux)\nset(CMAKE_FIND_ROOT_PATH \${CMAKE_CURRENT_LIST_DIR}/root)
      set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)\nset(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)\nset(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)`,
    ...settings({ registries: [origin.url] }),
  });
  const output = async () => {
    succeeded(await project.runCMake(['--build', 'build']));
    return (await run(join(project.dir, 'build/app'), [], {})).stdout;
  };
  const cmakeArgs = ['--toolchain', 'rooted.cmake'];
  expect(await resolveHere(project, { cmakeArgs })).toMatchObject({ problems: [], built: ['tally 1.1.0'] });
  await project.configure(cmakeArgs, NO_NODE);
  await project.configure([], NO_NODE);
  expect(await output()).toBe('1.1.0 2');

  await origin.stop();
  await project.configure(['-DBUILD_SHARED_LIBS=ON', '-DCMAKE_C_FLAGS=-UTALLY_STEP -DTALLY_STEP=7']);
  expect(project.read('build/CMakeCache.txt')).toMatch(/^TALLY_LIBRARY:FILEPATH=.*libtally\.so$/m);
  expect(await output()).toBe('1.1.0 7');
});

test('a build is shared by equal toolchains wherever they are, and by no others', async () => {
  const more = 'enable_language(C)';
  // With its compiler declared to work, the package's configure has little to do.
  const options = { CMAKE_C_COMPILER_WORKS: true, CMAKE_C_COMPILER_FORCED: true };
  const { url } = (await startOrigin()).archive('foo', installable('foo', '1.0', { more }));
  const newProject = () => {
    const project = new TestProject('find_package(foo REQUIRED)', undefined, 'é a');
    const tools = { cc: '#!/bin/sh\nexec gcc "$@"\n', 'other/cc': '#!/bin/sh\nexec gcc -DOTHER "$@"\n' };
    project.write({
      ...tools,
      'tools.cmake': 'set(HERE ${CMAKE_CURRENT_LIST_DIR})\nset(TOOLS ${HERE}/tools)',
      ...settings({ packages: { foo: { url, options } } }),
    });
    return project;
  };
  const builds = async (project: TestProject, more: string[] = [], env = {}) => {
    const cmakeArgs = [`-DCMAKE_C_COMPILER=${project.dir}/cc`, '--toolchain', 'tools.cmake', ...more];
    const { problems, built } = await resolveHere(project, { cmakeArgs, env: { ...project.env, ...env } });
    expect(problems).toEqual([]);
    return built.length;
  };
  const [first, second] = [newProject(), newProject()];
  expect(await builds(first)).toBe(1);
  second.env.TSDEPS_CACHE_DIR = tempDir();
  cpSync(first.env.TSDEPS_CACHE_DIR, second.env.TSDEPS_CACHE_DIR, { recursive: true });
  expect(await builds(second)).toBe(0);
  expect(second.read('build/_tsdeps/packages/foo/lib/cmake/foo/fooConfig.cmake')).not.toContain(
    first.env.TSDEPS_CACHE_DIR,
  );

  expect(await builds(first, [`-DCMAKE_C_COMPILER=${first.dir}/other/cc`])).toBe(1);
  expect(await builds(first, [], { CFLAGS: '-O1' })).toBe(1);
  expect(await builds(first, ['-DCMAKE_BUILD_TYPE=Debug'])).toBe(1);
  first.write({ 'tools.cmake': 'add_compile_options(-fno-common)' });
  expect(await builds(first)).toBe(1);
});

test('each configuration gets its own build, whose files know where they lie', async () => {
  const { url } = (await startOrigin()).archive('foo', {
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.24)\nproject(foo C)\nadd_library(foo foo.c)
      target_compile_definitions(foo PRIVATE CONFIG="$<CONFIG>" DATA="\${CMAKE_INSTALL_PREFIX}/share/data")
      configure_file(foo.h.in foo.h)\nconfigure_file(foo.sh.in foo.sh)
      install(TARGETS foo EXPORT foo INCLUDES DESTINATION include)\ninstall(EXPORT foo FILE fooConfig.cmake DESTINATION share/foo)
      install(FILES data DESTINATION share)\ninstall(FILES \${PROJECT_BINARY_DIR}/foo.h DESTINATION include)
      install(PROGRAMS \${PROJECT_BINARY_DIR}/foo.sh DESTINATION bin)`,
    'foo.c': 'const char *config = CONFIG, *data = DATA;\n',
    'foo.h.in': 'extern const char *config, *data;\n#define HOME "@CMAKE_INSTALL_PREFIX@"\n',
    'foo.sh.in': '#!/bin/sh\necho "@CMAKE_INSTALL_PREFIX@"\n',
    data: 'read',
  });
  const project = new TestProject({
    'CMakeLists.txt': topList(
      `find_package(foo REQUIRED)\nadd_executable(app app.c)\ntarget_link_libraries(app foo)
      execute_process(COMMAND \${foo_DIR}/../../bin/foo.sh OUTPUT_VARIABLE home OUTPUT_STRIP_TRAILING_WHITESPACE)
      if(NOT home MATCHES "^\${PROJECT_BINARY_DIR}/_tsdeps/packages/foo$")\nmessage(FATAL_ERROR "\${home}")\nendif()`,
      'C',
    ),
    'app.c': `#include <stdio.h>\n#include <foo.h>
      int main(void) { char text[9]; printf("%s %s %s", config, HOME, fgets(text, 9, fopen(data, "r"))); }\n`,
    ...settings({ packages: { foo: { url } } }),
  });
  const cmakeArgs = ['-G', 'Ninja Multi-Config', '-DCMAKE_CONFIGURATION_TYPES=Release;Debug'];
  expect(await resolveHere(project, { cmakeArgs })).toMatchObject({ problems: [], built: ['foo'] });
  await project.configure(cmakeArgs, NO_NODE);
  for (const config of ['Debug', 'Release']) {
    succeeded(await project.runCMake(['--build', 'build', '--config', config]));
    const { stdout } = await run(join(project.dir, 'build', config, 'app'), []);
    expect(stdout).toBe(`${config} ${project.dir}/build/_tsdeps/packages/foo read`);
  }
});

test("a build follows the toolchain file's variables and the user's prefixes, and installs nowhere else", async () => {
  const outside = join(tempDir(), 'outside');
  const more = `string(APPEND FLAVOUR " \${CHIP} \${bar_KIND}")\ninstall(FILES config.in DESTINATION ${outside})`;
  const { url } = (await startOrigin()).archive('foo', installable('foo', '1.0', { needs: 'bar', more }));
  const project = new TestProject('find_package(foo REQUIRED)');
  project.write({
    ...settings({ packages: { foo: { url } } }),
    ...installed('a', 'bar', '1.0', 'set(bar_KIND a)'),
    ...installed('b', 'bar', '1.0', 'set(bar_KIND b)'),
    'tools.cmake': `set(CMAKE_STAGING_PREFIX ${outside})\ninclude(\${CMAKE_CURRENT_LIST_DIR}/board.cmake)`,
    'board.cmake': `set(CHIP chip-\${BOARD})`,
  });
  const built = async (...args: string[]) => (await project.configure(args)).at(-1);
  const prefix = (name: string) => `-DCMAKE_PREFIX_PATH=${project.dir}/${name}`;
  expect(await built('--toolchain', 'tools.cmake', '-DBOARD=1', prefix('a'))).toBe('foo 1.0 chip-1 a on 1.0');
  expect(await built('-DBOARD=2')).toBe('foo 1.0 chip-2 a on 1.0');
  expect(await built('-Ubar_DIR', prefix('b'))).toBe('foo 1.0 chip-2 b on 1.0');
  expect(existsSync(outside)).toBe(false);
});

test('a source is fetched only when its build is not stored', async () => {
  const origin = await startOrigin();
  const project = new TestProject('find_package(foo REQUIRED)');
  project.write(settings({ packages: { foo: { url: origin.archive('foo', installable('foo', '1.0')).url } } }));
  await resolveHere(project);
  const trees = join(project.env.TSDEPS_CACHE_DIR, 'v1/trees');
  const drop = (file: string) => {
    const ids = readdirSync(trees).filter((id) => existsSync(join(trees, id, 'files', file)));
    expect(ids).toHaveLength(1);
    rmSync(join(trees, ids[0]), { recursive: true });
  };
  drop('config.in');
  expect(await resolveHere(project, { locked: true })).toMatchObject({ problems: [], built: [] });
  expect(origin.requests).toHaveLength(1);
  drop('lib');
  expect(await resolveHere(project, { locked: true })).toMatchObject({ problems: [], built: ['foo'] });
  expect(origin.requests).toHaveLength(2);
});

test('a run that is killed while a package installs leaves nothing that counts as built', async () => {
  // The package's last install step tells the server that it has come so far, and the server kills tsdeps.
  let victim: ChildProcess | undefined;
  const origin = await startOrigin({ intercept: ({ url }) => url === '/installing' && victim?.kill('SIGKILL') });
  const files = installable('foo', '1.0');
  files['CMakeLists.txt'] += `install(CODE "file(DOWNLOAD ${origin.url}/installing)")`;
  const project = new TestProject('find_package(foo REQUIRED)');
  project.write(settings({ packages: { foo: { url: origin.archive('foo', files).url } } }));
  victim = spawn(process.execPath, [join(repositoryRoot, 'bin/tsdeps.js'), 'resolve'], {
    cwd: project.dir,
    env: project.env,
    stdio: 'ignore',
  });
  expect(await once(victim, 'close')).toEqual([null, 'SIGKILL']);
  victim = undefined;
  expect(await resolveHere(project)).toMatchObject({ problems: [], built: ['foo'] });
});

test("the registry's archives hold the sources beside them", async () => {
  const { versions } = JSON.parse(readFileSync(join(fixtures, 'registry/tally.json'), 'utf8'));
  for (const { version, url } of versions) {
    const cwd = tempDir();
    succeeded(await run('tar', ['xf', join(fixtures, 'registry', url)], { cwd }));
    succeeded(
      await run('git', ['diff', '--no-index', `tally-${version}`, join(fixtures, `packages/tally-${version}`)], {
        cwd,
      }),
    );
  }
});
