import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Case, expectSameByCase, plant, scenarioOf, seed } from '../find/generated.js';
import { itemCases } from '../find/item-cases.js';
import { searchCase } from '../find/package-cases.js';
import type { Files } from '../support/files.js';
import { projectOf } from '../support/oracle.js';
import { installed, shown, succeeded } from '../support/project.js';
import { WindowsProject } from '../support/windows.js';
import { addToRegistry, uniqueName } from './registry.js';

const CASES = Number(process.env.TSDEPS_TEST_CASES ?? 4);
const TRY = `function(try command)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "")
  cmake_language(CALL \${command} result \${given_UNPARSED_ARGUMENTS} NO_CACHE)
  message(STATUS "<<<\${ARGV}: \${result}>>>")
endfunction()
function(refuse verdict item)
  show(item)
  set(\${verdict} OFF PARENT_SCOPE)
endfunction()`;

/** A script that can use `try` and `refuse`. Backslashes stay as they are, and `#{` stands for `${`. */
const cmake = (parts: TemplateStringsArray, ...values: string[]) =>
  TRY + String.raw(parts, ...values).replaceAll('#{', '${');
const empty = (...paths: string[]): Files => Object.fromEntries(paths.map((path) => [path, '']));

/** What the project shows under cmake.exe, and under `tsdeps resolve`. */
async function runBoth(project: WindowsProject, env = {}) {
  const { stderr } = await project.resolve(['--log-level=STATUS'], env);
  const real = shown(succeeded(await project.runCMake(['-S', '.', '-B', 'build'], env)));
  return { real, ours: shown({ stdout: stderr }) };
}

test('generated searches go as in cmake.exe', async () => {
  const forWindows = ({ files, script }: Case): Case => ({
    files,
    script: script.map((text) => text.replace(/^set\(ENV.*/gm, (line) => line.replaceAll(':', ';'))),
  });
  const cases = [...itemCases(CASES, true), ...fc.sample(searchCase, { seed, numRuns: 3 * CASES, unbiased: true })].map(
    forWindows,
  );
  const project = new WindowsProject(scenarioOf(cases).files);
  for (const [index, { files }] of cases.entries()) {
    // Wine would show two names that differ only in case, which Windows cannot have.
    const spellings = new Map<string, string>();
    const spell = (path: string) =>
      path.split('/').reduce((folder, name) => {
        const key = `${folder}/${name}`.toLowerCase();
        return spellings.get(key) ?? spellings.set(key, `${folder}/${name}`).get(key);
      }, '.');
    const here = `${project.path.slice('C:'.length)}/${index}`;
    const named = Object.entries(files).map(([path, text]) => [spell(path.replace('@', here)), text]);
    plant(join(project.dir, `${index}`), Object.fromEntries(named), {});
  }
  const { real, ours } = await runBoth(project);
  expectSameByCase(cases, real, ours);
  expect(real.filter((line) => /^(?:RESULT|Pkg_CONFIG)=\[\w:/.test(line)).length).toBeGreaterThan(CASES);
});

test('names, lists, drives and system prefixes are treated as by cmake.exe', async () => {
  const script = cmake`
    show(CMAKE_SYSTEM_PREFIX_PATH CMAKE_SYSTEM_LIBRARY_PATH)
    try(find_program cmd)
    try(find_program notepad NO_SYSTEM_ENVIRONMENT_PATH)
    string(TOLOWER "#{CMAKE_SOURCE_DIR}" here)
    string(REPLACE / \\ native "#{here}")
    macro(try_all)
      foreach(name head.H sub/deep.h)
        try(find_path #{name})
        try(find_file #{name})
      endforeach()
      foreach(name zed zed.lib ZED.Lib ay bee cee)
        try(find_library #{name})
      endforeach()
      foreach(name tool tool.exe TOOL.Exe run run.bat both plain sdk/bin/tool)
        try(find_program #{name})
      endforeach()
      foreach(name foobar Win)
        unset(#{name}_DIR CACHE)
        find_package(#{name} QUIET)
        show(#{name}_DIR #{name}_CONFIG #{name}_CONSIDERED_CONFIGS)
      endforeach()
    endmacro()
    function(with name value)
      set(before "$ENV{PATH}")
      set(#{name} "#{value}")
      try_all()
      unset(#{name})
      set(ENV{PATH} "#{before}")
    endfunction()
    foreach(folder "#{here}/sdk" "#{native}\\sdk\\")
      with(CMAKE_PREFIX_PATH "#{folder}")
      with(ENV{cmake_prefix_path} "#{here}/none;;#{folder}")
      with(ENV{Path} "#{folder}\\bin;#{folder}/LIB")
      with(ENV{Include} "#{folder}\\include")
      with(ENV{Lib} ";#{folder}\\lib")
      with(ENV{FOOBAR_ROOT} "#{folder}")
    endforeach()
    set(CMAKE_FIND_LIBRARY_PREFIXES lib "")
    set(CMAKE_FIND_LIBRARY_SUFFIXES .dll.a .a .lib .dll)
    with(CMAKE_PREFIX_PATH #{here}/sdk)
    set(CMAKE_PREFIX_PATH Q:/sdk /sdk)
    with(CMAKE_FIND_ROOT_PATH #{here})
    set(CMAKE_PREFIX_PATH #{CMAKE_SOURCE_DIR}/Sdk)
    foreach(kind INCLUDE LIBRARY PROGRAM PACKAGE)
      set(CMAKE_FIND_ROOT_PATH_MODE_#{kind} ONLY)
    endforeach()
    with(CMAKE_FIND_ROOT_PATH #{here})
    with(CMAKE_IGNORE_PREFIX_PATH #{here}/sdk)
    foreach(path #{here}/sdk/none/X sdk/lib/../BIN "#{native}\\SDK\\")
      get_filename_component(absolute "#{path}" ABSOLUTE)
      get_filename_component(real "#{path}" REALPATH)
      show(absolute real)
    endforeach()
    set(ENV{PKG_CONFIG_PATH} "#{here}/none;#{native}\\sdk\\lib\\pkgconfig")
    cmake_pkg_config(EXTRACT zed)
    show(CMAKE_PKG_CONFIG_VERSION CMAKE_PKG_CONFIG_INCLUDES)`;
  const files = {
    ...empty('Sdk/Include/Head.h', 'Sdk/Include/Sub/Deep.h', 'Head.h', 'Zed.lib'),
    ...empty(...['Zed.LIB', 'libAy.dll.a', 'Bee.dll', 'Cee.lib', 'libcee.a'].map((name) => `Sdk/Lib/${name}`)),
    ...empty(...['Tool.EXE', 'Run.bat', 'Both.com', 'Both.exe', 'Plain'].map((name) => `Sdk/Bin/${name}`)),
    ...empty('Sdk/Lib/CMake/FooBar/FOOBARconfig.cmake', 'Sdk/WIN 2.0/CMake/WinConfig.cmake'),
    'Sdk/Lib/pkgconfig/zed.pc': 'Name: z\r\nDescription: z\r\nVersion: 1.2\r\nCflags: -I${pcfiledir}/../../include\r\n',
  };
  const project = new WindowsProject(projectOf(script, { files }));
  const { real, ours } = await runBoth(project);
  expect(ours).toEqual(real);
  expect(real).toContain(`find_library;zed: ${project.path}/Sdk/Lib/Zed.LIB`);
});

test('registry queries and package registries are read as by cmake.exe', async () => {
  const name = uniqueName();
  const script = cmake`
    set(key HKLM/Software/${name})
    set(long HKEY_LOCAL_MACHINE\\SOFTWARE\\${name})
    foreach(size "" 4 8)
      unset(CMAKE_SIZEOF_VOID_P)
      set(CMAKE_SIZEOF_VOID_P #{size})
      foreach(policy OLD NEW)
        cmake_policy(SET CMP0134 #{policy})
        foreach(view "" 32 64 32_64 64_32 HOST TARGET BOTH)
          string(REGEX REPLACE ".+" "REGISTRY_VIEW;\\0" option "#{view}")
          show(size policy view)
          find_file(none x.exe PATHS "[#{key};Dir]" #{option} NO_DEFAULT_PATH VALIDATOR refuse)
          find_program(none x HINTS "[#{key};Dir]" #{option} NO_DEFAULT_PATH VALIDATOR refuse)
          find_package(Foo 9 QUIET PATHS "[#{key};Dir]" #{option} NO_DEFAULT_PATH)
          show(Foo_CONSIDERED_CONFIGS)
        endforeach()
      endforeach()
      foreach(value Dir Only32 Only64 Bits Many Expand Binary "" "(default)" None Größe)
        get_filename_component(path "[#{long};#{value}]" ABSOLUTE)
        find_file(none x.exe PATHS "[#{key};#{value}]" "v[#{long};#{value}]" NO_DEFAULT_PATH VALIDATOR refuse)
        show(value path)
      endforeach()
      foreach(option "" NO_CMAKE_PACKAGE_REGISTRY NO_CMAKE_SYSTEM_PACKAGE_REGISTRY NO_DEFAULT_PATH)
        find_package(${name} 9 QUIET #{option} HINTS hint PATHS last)
        show(${name}_CONSIDERED_VERSIONS)
      endforeach()
    endforeach()
    find_file(none x.exe NO_DEFAULT_PATH VALIDATOR refuse REGISTRY_VIEW BOTH PATHS
      "[{|}#{key}|dir]" "[#{key}]" "[#{key}/Ünder;Dir]" "[HKCU/Software/${name}/;Top]/v[#{key};Bits]"
      "[#{key}/none/deeper;Dir]" "[HKCU/Software/${name};Top]/*/lib/..")
    set(CMAKE_FIND_USE_SYSTEM_PACKAGE_REGISTRY OFF)
    find_package(${name} 9 QUIET)
    cmake_host_system_information(RESULT subkeys QUERY WINDOWS_REGISTRY #{key} SUBKEYS)
    cmake_host_system_information(RESULT data QUERY WINDOWS_REGISTRY #{key} VALUE Größe VIEW 64)
    show(${name}_CONSIDERED_VERSIONS subkeys data)`;
  const files = {
    ...empty('v32/x.exe', 'v64/x.exe', 'é/x.exe'),
    ...installed('v32', 'Foo'),
    ...installed('v64', 'Foo'),
    ...Object.assign(
      {},
      ...['hint', 'user', 'machine32', 'machine64', 'last'].map((at, index) => installed(at, name, `${index}`)),
    ),
  };
  const project = new WindowsProject(projectOf(script, { files }));
  const at = (folder: string) => `${project.path}/${folder}`;
  const wide = (type: number, text: string) =>
    `hex(${type}):${Buffer.from(text, 'utf16le').toString('hex').match(/../g)}`;
  const packages = `Kitware/CMake/Packages/${name}`;
  await addToRegistry(project, {
    [`HKLM/Software/${name}`]: {
      '': at('é/'),
      Dir: at('v64'),
      Only64: at('v64'),
      Größe: at('é'),
      Bits: 'dword:00000040',
      Many: wide(7, `${at('v64')}\0\0`),
      Expand: wide(2, '%HERE%\\v32\0'),
      Binary: 'hex:01',
    },
    [`HKLM/Software/${name}/Ünder`]: { Dir: at('é') },
    [`HKLM/Software/Wow6432Node/${name}`]: { Dir: at('v32'), Only32: at('v32') },
    [`HKCU/Software/${name}`]: { Top: project.path },
    [`HKCU/Software/${packages}`]: { a: at(`user/lib/cmake/${name}/${name}Config.cmake`), b: 'dword:00000001' },
    [`HKLM/Software/${packages}`]: { a: at(`machine64/lib/cmake/${name}`), gone: at('gone') },
    [`HKLM/Software/Wow6432Node/${packages}`]: { a: at('machine32') },
  });
  const { real, ours } = await runBoth(project, { HERE: project.path });
  expect(ours).toEqual(real);
  expect(real).toContain(`${name}_CONSIDERED_VERSIONS=[0;1;3;2;4]`);
});

test('why names the registry, which is read afresh and never changed', async () => {
  const name = uniqueName();
  const project = new WindowsProject(
    `find_package(${name} REQUIRED)\nfind_package(Foo REQUIRED PATHS "[HKCU/Software/${name};Dir]")`,
  );
  project.write({ ...installed('one', name, '1'), ...installed('two', name, '2'), ...installed('one', 'Foo') });
  const key = `HKCU/Software/Kitware/CMake/Packages/${name}`;
  const [one, two, gone] = ['one', 'two', 'gone'].map((folder) => `${project.path}/${folder}`);
  await addToRegistry(project, { [key]: { gone, kept: one }, [`HKCU/Software/${name}`]: { Dir: one } });
  const why = async (asked: string) => succeeded(await project.tsdeps('why', [asked])).stdout;
  expect(await why(name)).toContain(
    `led by    the package registry, in HKEY_CURRENT_USER\\Software\\Kitware\\CMake\\Packages\\${name}`,
  );
  expect(await why('Foo')).toContain(`from the registry query [HKCU/Software/${name};Dir]), set at CMakeLists.txt`);

  await project.resolve();
  expect((await project.resolve()).named[name].version).toBe('1');
  await addToRegistry(project, { [key]: { kept: two } });
  expect((await project.resolve()).named[name].version).toBe('2');
  expect(succeeded(await project.run('reg', ['query', key.replaceAll('/', '\\')])).stdout).toContain('gone');
});

test('why names settings in any case, and its flags make cmake.exe find the package', async () => {
  const project = new WindowsProject(
    'find_package(foo)\nfind_package(Bar)\nfind_package(ZLIB)\nshow(Bar_FOUND ZLIB_FOUND)',
  );
  project.write({
    ...installed('Sdk', 'Foo'),
    ...installed('Program Files/Some Vendor/Bar 2', 'Bar'),
    ...empty('Third/Z/Lib/ZLIB.lib'),
    'Third/Z/Include/Zlib.h': '#define ZLIB_VERSION "1.3.1"\r\n',
  });
  const native = project.path.replaceAll('/', '\\').toLowerCase();
  project.edit('find_package(Bar)', `set(ENV{ProgramFiles} "${project.path}/Program Files")\nfind_package(Bar)`);
  const env = { Foo_Root: `${native}\\sdk`, Zlib_Root: `${native}\\third` };
  const why = async (name: string) => JSON.parse((await project.tsdeps('why', [name, '--json'], env)).stdout);
  const [foo, bar, zlib] = [await why('foo'), await why('Bar'), await why('ZLIB')].map(
    (result) => result.explanation ?? result,
  );
  expect(foo.setting).toMatchObject({ kind: 'environment', name: 'foo_ROOT', setBy: 'environment' });
  expect(bar.diagnoses.map(({ cause }) => cause)).toEqual(['not-searched']);
  expect(zlib.diagnoses.map(({ cause }) => cause)).toEqual(['prefix-too-high']);

  const pasted = [bar, zlib].map(({ diagnoses: [{ fix }] }) => fix.replace('Configure with ', '')).join(' ');
  project.write({ 'pasted.bat': `@cmake -S . -B plain ${pasted}\r\n` });
  expect(shown(succeeded(await project.run('cmd', ['/c', 'pasted.bat'], env)))).toEqual(
    expect.arrayContaining(['Bar_FOUND=[1]', 'ZLIB_FOUND=[TRUE]']),
  );
});
