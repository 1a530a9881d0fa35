import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { CMake } from '../support/cmakes.js';
import type { Files } from '../support/files.js';
import { NO_NODE, succeeded, TestProject, topList } from '../support/project.js';
import { run } from '../support/run.js';
import { resolveHere, settings } from './support.js';

export const HERE = '${CMAKE_CURRENT_LIST_DIR}';
export const within = (folder: string, files: Files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

/** A library that gives the number `VALUE`, with `code` before its function and `more` after its target. */
export function compiled(code: string, more = ''): Files {
  return within('foo', {
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.24)\nproject(foo C)\nadd_library(foo foo.c)\n${more}
      install(TARGETS foo EXPORT foo)\ninstall(EXPORT foo FILE fooConfig.cmake DESTINATION share/foo)`,
    'foo.c': `${code}\nint foo(void) { return VALUE; }\n`,
  });
}

/** Under plain CMake, the project adds the sources of `foo` itself. */
export function appWith(files: Files, cmake: CMake, buildOnce = false) {
  const request = buildOnce
    ? 'FetchContent_Declare(foo URL ${CMAKE_SOURCE_DIR}/foo)\nFetchContent_MakeAvailable(foo)'
    : 'if(PLAIN)\nadd_subdirectory(foo)\nelse()\nfind_package(foo REQUIRED)\nendif()';
  const project = new TestProject(
    {
      'CMakeLists.txt': topList(`${request}\nadd_executable(app app.c)\ntarget_link_libraries(app foo)`, 'C'),
      'app.c': 'int foo(void);\nint main(void) { return foo(); }\n',
      ...settings({ packages: { foo: buildOnce ? { buildOnce } : { url: 'foo' } } }),
      ...files,
    },
    cmake,
  );
  const valueIn = async (folder: string) => {
    succeeded(await project.runCMake(['--build', folder]));
    return (await run(join(project.dir, folder, 'app'), [])).status;
  };
  const plainValue = async (args: string[]) => {
    rmSync(join(project.dir, 'plain'), { recursive: true, force: true });
    await project.plain([...args, '-DPLAIN=ON']);
    return valueIn('plain');
  };
  return { project, valueIn, plainValue };
}

export async function builds(project: TestProject, cmakeArgs: string[], env = {}) {
  const { problems, built } = await resolveHere(project, { cmakeArgs, env: { ...project.env, ...env } });
  expect(problems).toEqual([]);
  return built.length;
}

/** Each generator keeps the lists of the compiler and the linker in its own way. */
export function testListedInputs(cmake: CMake, generator: string): void {
  test.each([false, true])('a header of a package that it found (buildOnce: %s)', async (buildOnce) => {
    const header = (value: number) => ({ 'é sdk/include/bar/inner.h': `#define VALUE ${value}\n` });
    const files = {
      ...compiled('#include <bar.h>', 'find_package(bar REQUIRED)\ntarget_include_directories(foo PRIVATE ${BAR})'),
      'é sdk/barConfig.cmake': `set(BAR "${HERE}/include")`,
      'é sdk/include/bar.h': '#include <bar/inner.h>\n',
      ...header(1),
    };
    const { project, valueIn, plainValue } = appWith(files, cmake, buildOnce);
    const args = ['-G', generator, `-DCMAKE_PREFIX_PATH=${project.dir}/é sdk`];
    expect(await builds(project, args)).toBe(1);
    await project.configure(args, NO_NODE);
    expect(await valueIn('build')).toBe(1);

    project.write(header(2));
    await project.configure();
    expect([await valueIn('build'), await plainValue(args)]).toEqual([2, 2]);
    project.write(header(3));
    succeeded(await project.tsdeps('configure'));
    expect(await valueIn('build')).toBe(3);
    project.write(header(1));
    expect(await builds(project, [...args, '-B', 'new'])).toBe(0);
    // The build itself notices, and configures again.
    expect(await valueIn('build')).toBe(1);
  });

  test('a library that the linker read, and a header that comes to hide another', async () => {
    const more = 'target_link_libraries(foo PRIVATE bar)';
    const { project, valueIn, plainValue } = appWith(
      {
        ...compiled('#include <bar.h>\nint bar(void);\n#define VALUE BASE + bar()', more),
        'first/': '',
        'second/bar.h': '#define BASE 10\n',
      },
      cmake,
    );
    const { dir } = project;
    const makeLibrary = async (value: number) => {
      const script = `echo "int bar(void) { return ${value}; }" | gcc -fPIC -xc -c - -o b.o && ar rc libbar.a b.o`;
      succeeded(await run('sh', ['-c', script], { cwd: join(dir, 'second') }));
    };
    const flags = `-DCMAKE_C_FLAGS=-I${dir}/first -I${dir}/second -L${dir}/second`;
    const args = ['-G', generator, '-DBUILD_SHARED_LIBS=ON', flags];
    const value = async () => (await project.configure(args)) && valueIn('build');
    await makeLibrary(1);
    expect(await value()).toBe(11);
    await makeLibrary(2);
    expect(await value()).toBe(12);
    project.write({ 'first/bar.h': '#define BASE 20\n' });
    expect([await value(), await plainValue(args)]).toEqual([22, 22]);
  });
}
