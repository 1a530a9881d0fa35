import { rmSync } from 'node:fs';
import { machine } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { type CMake, cmakes } from '../support/cmakes.js';
import { checkoutOf } from '../support/externals.js';
import { writeFiles } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { shown, succeeded, TestProject, topList } from '../support/project.js';
import { hashOf } from '../support/repository.js';

const script = (version: number) => ({ 'tools.cmake': `message(STATUS "<<<tools ${version}>>>")` });
const FILE = '${CMAKE_BINARY_DIR}/tools.cmake';

/** `early` starts on line 2. */
function startingWith(early: string, cmake?: CMake): TestProject {
  return new TestProject({ 'CMakeLists.txt': topList('').replace('project(', () => `${early}\nproject(`) }, cmake);
}

async function originOfScript() {
  const origin = await startOrigin();
  writeFiles(origin.root, script(1));
  return { origin, download: `file(DOWNLOAD ${origin.url}/tools.cmake ${FILE})` };
}

async function expectRefusal(project: TestProject, text: RegExp): Promise<void> {
  const result = await project.tsdeps('configure', ['--locked']);
  expect(result).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(text) });
}

describe.each(cmakes)('as CMake $version', (cmake) => {
  test('downloads with a hash, or that a file in place replaces, get their pins', async () => {
    const { origin, download } = await originOfScript();
    writeFiles(origin.root, { 'paper.bs': 'Revision: 7', hashed: 'hashed', 'old.cmake': 'set(old 1)' });
    const project = startingWith(
      `if(NOT EXISTS ${FILE})\n${download}\nendif()\ninclude(${FILE})
      if(NOT EXISTS \${CMAKE_BINARY_DIR}/paper.bs)
        message(STATUS "Downloading")
        file(DOWNLOAD ${origin.url}/paper.bs \${CMAKE_BINARY_DIR}/paper.bs STATUS status)
        list(GET status 0 code)
        if(code)
          file(REMOVE \${CMAKE_BINARY_DIR}/paper.bs)
          message(FATAL_ERROR "failed")
        endif()
      endif()
      file(READ \${CMAKE_BINARY_DIR}/paper.bs paper)
      file(DOWNLOAD ${origin.url}/hashed \${CMAKE_SOURCE_DIR}/hashed EXPECTED_HASH SHA256=${hashOf(join(origin.root, 'hashed'))})
      set(place \${CMAKE_BINARY_DIR}/cmake/old.cmake)
      function(get_old)
        file(DOWNLOAD ${origin.url}/old.cmake \${place})
      endfunction()
      if(NOT (EXISTS \${place}))
        get_old()
      else()
        file(READ \${place} check)
        if("\${check}" STREQUAL "")
          get_old()
        endif()
      endif()
      include(\${place})
      message(STATUS "<<<\${paper} \${old}>>>")`,
      cmake,
    );
    expect(succeeded(await project.tsdeps('configure')).stderr).not.toContain('not-pinned');
    writeFiles(origin.root, { ...script(2), 'paper.bs': 'Revision: 8' });
    origin.requests.length = 0;
    const checkout = checkoutOf(project);
    const pinned = ['tools 1', 'Revision: 7 1'];
    expect(shown(succeeded(await checkout.tsdeps('configure', ['--locked', '--offline'])))).toEqual(pinned);
    expect(origin.requests).toEqual([]);

    checkout.write({ 'build/paper.bs': 'edited' });
    await expectRefusal(checkout, /error\[not-pinned\]: .*paper.bs is not the pinned/);
    expect(checkout.read('build/paper.bs')).toBe('edited');
    const plain = await checkout.tryConfigure(['-B', 'plain', '-DTSDEPS_LOCKED=ON']);
    expect(plain).toMatchObject({ status: 1, stderr: expect.stringContaining('tools.cmake is not the pinned') });

    rmSync(join(project.dir, 'tsdeps.lock'));
    expect(shown(succeeded(await project.tsdeps('configure')))).toEqual(['tools 2', 'Revision: 8 1']);
  });

  test('any other download is a warning, and with --locked an error before CMake runs', async () => {
    const { download } = await originOfScript();
    const project = startingWith(`${download}\ninclude(${FILE})`, cmake);
    const named = /\[not-pinned\]: CMakeLists.txt:2: tools.cmake is downloaded before project/;
    expect(succeeded(await project.tsdeps('configure')).stderr).toMatch(named);
    await expectRefusal(project, named);
    expect(await project.tryResolve(['--locked'])).toMatchObject({ status: 1, problems: [{ code: 'not-pinned' }] });
    expect(await project.tryConfigure([], { TSDEPS_LOCKED: 'ON' })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(named),
    });
    project.write({ 'tsdeps.json': '{ "unpinned": ["Tools.*"] }' });
    expect(succeeded(await project.tsdeps('configure', ['--locked'])).stderr).not.toContain('not-pinned');
  });

  test('a nested CMake is held to the same', async () => {
    const { download } = await originOfScript();
    const project = new TestProject(
      'execute_process(COMMAND ${CMAKE_COMMAND} -S ${CMAKE_SOURCE_DIR}/inner -B ${CMAKE_BINARY_DIR}/inner OUTPUT_QUIET ERROR_QUIET)',
      cmake,
    );
    project.write({
      'inner/CMakeLists.txt': 'cmake_minimum_required(VERSION 3.24)\ninclude(get.cmake)\nproject(inner NONE)',
      'inner/get.cmake': download,
    });
    expect(succeeded(await project.tsdeps('configure')).stderr).toMatch(/warning\[not-pinned\].*tools.cmake/);
    expect(await project.tsdeps('configure', ['--locked'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/error\[not-pinned\].*tools.cmake/),
    });
  });
});

test.each([
  ['writes a file', 'file(WRITE ${CMAKE_BINARY_DIR}/first "")', ''],
  [
    'sets a variable for later',
    'set(is_first TRUE)',
    'if(is_first)\nfile(WRITE ${CMAKE_BINARY_DIR}/first "")\nendif()',
  ],
])('a branch that also %s is not skipped', async (_, inside, after) => {
  const { download } = await originOfScript();
  const project = startingWith(`if(NOT EXISTS ${FILE})\n${download}\n${inside}\nendif()\n${after}`);
  succeeded(await project.tsdeps('configure'));
  expect(project.has('build/first')).toBe(true);
  await expectRefusal(checkoutOf(project), /tools.cmake is downloaded before project/);
});

test('content that cannot be served passes --locked only with a hash', async () => {
  const { url, sha256 } = (await startOrigin()).archive('dep');
  const project = startingWith(`include(FetchContent)\nFetchContent_Populate(dep URL ${url} QUIET)`);
  await project.resolve();
  await expectRefusal(project, /error\[populated-before-project\]: dep .*\n.*"dep" to "unpinned"/);
  expect((await project.tryResolve(['--locked'])).status).toBe(1);
  project.edit('QUIET', `URL_HASH SHA256=${sha256}`);
  await project.resolve();
  succeeded(await project.tsdeps('configure', ['--locked']));
});

test('processes that download are named, and with --locked none of them runs', async () => {
  const origin = await startOrigin();
  const dep = origin.git('dep');
  const project = startingWith(`execute_process(COMMAND git clone ${dep.url} \${CMAKE_BINARY_DIR}/dep)
    execute_process(COMMAND sh -c "cd build && curl -O ${origin.url}/data.txt")
    file(WRITE \${CMAKE_BINARY_DIR}/get/CMakeLists.txt "ExternalProject_Add(inner URL ${origin.url}/inner.zip)")
    execute_process(COMMAND \${CMAKE_COMMAND} . WORKING_DIRECTORY \${CMAKE_BINARY_DIR}/get)
    execute_process(COMMAND git clone ${dep.url} \${CMAKE_BINARY_DIR}/exact)
    execute_process(COMMAND git -C \${CMAKE_BINARY_DIR}/exact checkout ${dep.commit})
    execute_process(COMMAND git submodule update --init)
    execute_process(COMMAND python3 -m pip install --no-deps ${origin.url}/tool.whl)
    file(WRITE \${CMAKE_BINARY_DIR}/get.sh "wget ${origin.url}/model.bin")
    execute_process(COMMAND sh get.sh WORKING_DIRECTORY \${CMAKE_BINARY_DIR})`);
  const { problems } = JSON.parse((await project.tsdeps('configure', ['--locked', '--json'])).stdout);
  expect(problems.map(({ severity, message }) => `${severity} ${message.split(' before')[0]}`)).toEqual([
    'error dep is downloaded by git',
    'error data.txt is downloaded by curl',
    'error inner is downloaded by cmake',
    'warning dep is downloaded by git',
    'error tool.whl is downloaded by pip install',
    'error model.bin is downloaded by wget',
  ]);
  expect(origin.requests).toEqual([]);
});

describe.each(cmakes)('a toolchain file, with CMake $version', (cmake) => {
  const options = ['--toolchain', 'tools/gcc.cmake'];
  const withToolchain = (text: string) =>
    new TestProject({ 'CMakeLists.txt': topList(''), 'tools/gcc.cmake': text }, cmake);

  test('has its downloads named once, and with --locked none of them runs', async () => {
    const { origin } = await originOfScript();
    const dep = origin.archive('dep');
    const project =
      withToolchain(`file(DOWNLOAD ${origin.url}/\${CMAKE_HOST_SYSTEM_PROCESSOR}.txt \${PROJECT_BINARY_DIR}/a STATUS s)
      include(FetchContent)
      FetchContent_Declare(dep URL ${dep.url} URL_HASH SHA256=${dep.sha256} SOURCE_SUBDIR none)
      FetchContent_MakeAvailable(dep)
      execute_process(COMMAND git clone ${origin.git('sysroot').url} \${CMAKE_BINARY_DIR}/sysroot)`);
    const { problems } = JSON.parse((await project.tsdeps('configure', ['--locked', '--json', ...options])).stdout);
    const brief = ({ severity, file, line, message }) => `${severity} ${file}:${line} ${message.split(',')[0]}`;
    expect(problems.map(brief)).toEqual([
      `error tools/gcc.cmake:1 ${machine()}.txt is downloaded in the toolchain file`,
      'warning tools/gcc.cmake:4 dep is downloaded in the toolchain file',
      'error tools/gcc.cmake:5 sysroot is downloaded by git in the toolchain file',
    ]);
    expect(origin.requests).toEqual([]);
  });

  test('downloads and runs as often as under CMake, and every command says so', async () => {
    const { origin, download } = await originOfScript();
    const project = withToolchain(`${download}\nexecute_process(COMMAND sh -c "echo >> \${CMAKE_SOURCE_DIR}/runs")`);
    await project.plain(options);
    const [requests, runs] = [origin.requests.splice(0), project.read('runs')];
    const named = /\[not-pinned\]: tools.gcc.cmake:1: tools.cmake is downloaded in the toolchain file/;
    expect(succeeded(await project.tsdeps('configure', options)).stderr).toMatch(named);
    expect([origin.requests.length, project.read('runs')]).toEqual([requests.length, runs + runs]);

    expect((await project.resolve(options)).problems).toMatchObject([{ code: 'not-pinned', severity: 'warning' }]);
    expect((await project.tryResolve(['--locked', ...options])).status).toBe(1);
    expect(succeeded(await project.tsdeps('vendor', ['vendor', ...options])).stderr).toMatch(
      /vendor-incomplete.*tools.cmake/,
    );
    const plain = await project.tryConfigure(options, { TSDEPS_LOCKED: 'ON' });
    expect(plain).toMatchObject({ status: 1, stderr: expect.stringMatching(named) });
    project.write({ 'tsdeps.json': '{ "unpinned": ["tools.cmake"] }' });
    expect(succeeded(await project.tsdeps('configure', ['--locked', ...options])).stderr).not.toContain('not-pinned');
  });
});
