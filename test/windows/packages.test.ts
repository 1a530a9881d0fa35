import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { installable, settings } from '../fallback/support.js';
import { tempDir, writeFiles } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { shown, succeeded, topList } from '../support/project.js';
import { MSVC_STYLE, WindowsProject, windowsPath } from '../support/windows.js';
import { addToRegistry, uniqueName } from './registry.js';

/** A static library and a DLL. Neither needs the C library, which the MSVC-style tools under Wine lack. */
const FOO = {
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.10)
    project(foo C)
    add_library(still STATIC still.c)
    add_library(moving SHARED moving.c)
    target_compile_definitions(moving PRIVATE "HOME=\\"\${CMAKE_INSTALL_PREFIX}/share\\"")
    file(TO_NATIVE_PATH "\${CMAKE_INSTALL_PREFIX}/share" native)
    file(WRITE "\${PROJECT_BINARY_DIR}/home.txt" "\${native}")
    install(FILES "\${PROJECT_BINARY_DIR}/home.txt" DESTINATION share)
    install(TARGETS still moving EXPORT foo RUNTIME DESTINATION bin ARCHIVE DESTINATION lib)
    install(EXPORT foo FILE fooConfig.cmake DESTINATION share/foo)`,
  'still.c': `#include <value.h>
    #if defined(_MSC_VER) && !(defined(_DLL) && defined(_DEBUG))
    #error The project has the runtime library /MDd.
    #endif
    int still(void) { return VALUE; }\n`,
  'moving.c': '__declspec(dllexport) const char *moving(void) { return HOME; }\n',
};
const APP = {
  'CMakeLists.txt': topList(
    `if(PLAIN)
      add_subdirectory(\${PLAIN} foo)
    else()
      find_package(foo REQUIRED)
    endif()
    add_executable(app app.c)
    target_link_libraries(app still moving)
    add_custom_command(TARGET app POST_BUILD COMMAND \${CMAKE_COMMAND} -E copy $<TARGET_RUNTIME_DLLS:app> $<TARGET_FILE_DIR:app>)`,
    'C',
  ),
  'app.c': `int still(void);
    __declspec(dllimport) const char *moving(void);
    int main(void) { return still() + (moving()[1] == ':' ? 10 : 0); }\n`,
};

async function setUp() {
  const { url, sha256 } = (await startOrigin()).archive('foo', FOO);
  const sdk = join(tempDir(), 'é sdk');
  writeFiles(sdk, { 'value.h': '#define VALUE 1\n', 'first/': '' });
  const files = { ...APP, ...settings({ packages: { foo: { url, sha256 } } }) };
  return { sdk, files, project: new WindowsProject(files) };
}

/** Whether the command compiled the package. */
async function builds(project: WindowsProject, command: string, args: string[], env = {}) {
  const { stderr } = succeeded(await project.tsdeps(command, ['--verbose', ...args], env));
  expect(stderr).toMatch(/the build of foo/);
  return /redone: the build of foo/.test(stderr);
}

test('a static library and a DLL are built once for two projects', async () => {
  const { sdk, files, project } = await setUp();
  const args = ['-DCMAKE_BUILD_TYPE=Debug', `-DCMAKE_C_FLAGS=-I"${windowsPath(sdk)}"`];
  expect(await builds(project, 'resolve', args)).toBe(true);

  const second = new WindowsProject(files, 'my café');
  second.env.TSDEPS_CACHE_DIR = project.env.TSDEPS_CACHE_DIR;
  expect(await builds(second, 'configure', args)).toBe(false);
  await second.plain([...args, `-DPLAIN=${windowsPath(tempDir(FOO))}`]);
  expect((await second.buildAndRun('plain', 'app')).status).toBe(11);
  expect((await second.buildAndRun('build', 'app')).status).toBe(11);
  const { conditions } = JSON.parse(second.read('build/_tsdeps/packages/foo/.tsdeps-inputs.json'));
  const read = conditions.flatMap(({ kind, name }) => (kind === 'content' ? basename(name).toLowerCase() : []));
  expect(read).toEqual(expect.arrayContaining(['value.h', expect.stringMatching(/kernel32\.(?:a|lib)$/)]));
  const home = `${second.path}/build/_tsdeps/packages/foo/share`;
  expect(second.read('build/_tsdeps/packages/foo/share/home.txt')).toBe(home.replaceAll('/', '\\'));
  const [dll] = readdirSync(join(second.dir, 'build/_tsdeps/packages/foo/bin'));
  expect(second.read(`build/_tsdeps/packages/foo/bin/${dll}`).replace(/\/+/g, '/').includes(home)).toBe(true);
});

test("with MSVC's options, a build has the project's runtime library, and follows INCLUDE and its headers", async () => {
  const { sdk, project } = await setUp();
  const args = ['-DCMAKE_BUILD_TYPE=Debug', ...MSVC_STYLE];
  const folder = windowsPath(sdk).replaceAll('/', '\\');
  // UseEnv makes Visual Studio heed INCLUDE.
  const env = { INCLUDE: `${folder}\\first;${folder};${process.env.INCLUDE ?? ''}`, UseEnv: 'true' };
  expect(await builds(project, 'resolve', args, env)).toBe(true);
  expect(await builds(project, 'resolve', [...args, '-B', 'other'], env)).toBe(false);
  // A header that hides the one that was read.
  writeFiles(sdk, { 'first/value.h': '#define VALUE 2\n' });
  expect(await builds(project, 'configure', args, env)).toBe(true);
  expect((await project.buildAndRun('build', 'app', env)).status).toBe(12);
});

test('a build follows the registry values that it read, and the SDK headers that Ninja does not list', async () => {
  const key = `Software/${uniqueName()}`;
  const more = `cmake_host_system_information(RESULT one QUERY WINDOWS_REGISTRY HKCU/${key} VALUE One)
    get_filename_component(two [=[[HKEY_CURRENT_USER\\${key.replace('/', '\\')};Two]]=] NAME)
    set(FLAVOUR " \${one} \${two}")`;
  const { url, sha256 } = (await startOrigin()).archive('foo', installable('foo', '1.0', { more }));
  const project = new WindowsProject({
    'CMakeLists.txt': topList('find_package(foo REQUIRED)'),
    'Program Files/Windows Kits/um/a.h': 'old',
    ...settings({ packages: { foo: { url, sha256 } } }),
  });
  Object.assign(project.env, { CMAKE_GENERATOR: 'Ninja', INCLUDE: `${project.path}/Program Files/Windows Kits/um` });
  await addToRegistry(project, { [`HKCU/${key}`]: { One: 'a', Two: 'b' } });
  expect(shown(succeeded(await project.tsdeps('configure')))).toEqual(['foo 1.0 a b']);
  expect(await builds(project, 'resolve', [])).toBe(false);
  await addToRegistry(project, { [`HKCU/${key}`]: { One: 'c' } });
  expect(await project.configure()).toEqual(['foo 1.0 c b']);
  await addToRegistry(project, { [`HKCU/${key}`]: { Two: 'd' } });
  expect(await builds(project, 'resolve', [])).toBe(true);
  project.write({ 'Program Files/Windows Kits/um/a.h': 'updated' });
  expect(await builds(project, 'resolve', [])).toBe(true);
});
