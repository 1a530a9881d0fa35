import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outcomeOf, publishDependencies, startTsdeps } from '../support/faults.js';
import { tempDir } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { library, TestProject, topList } from '../support/project.js';
import { RECURSION } from '../support/recursion.js';
import { runSeededKills } from '../support/seeded-kills.js';

test('16 resolves on one empty cache all succeed', async () => {
  const newProject = publishDependencies(await startOrigin());
  const cache = tempDir();
  const projects = Array.from({ length: 16 }, newProject);
  const results = await Promise.all(projects.map((project) => project.resolve([], { TSDEPS_CACHE_DIR: cache })));
  expect(results.flatMap(({ problems }) => problems)).toEqual([]);
  for (const project of projects) expect(outcomeOf(project)).toEqual(outcomeOf(projects[0]));
  expect(readdirSync(join(cache, 'v1/trees'))).toHaveLength(4);
  expect(readdirSync(join(cache, 'v1/staging'))).toEqual([]);
});

// `npm run test:kills` does 200.
test('a kill in a build, a copy or the lock leaves the next run correct', () => runSeededKills([0, 1, 8]));

/** A zombie has ended too: in a container, nothing may be there to collect it. */
function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0) && !(existsSync('/proc') && / Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')));
  } catch {
    return false;
  }
}

const HANG = 'execute_process(COMMAND ${CMAKE_SOURCE_DIR}/hang)';

test.each([
  ["a project's own process", 'SIGINT', () => HANG, []],
  ["a project's own process", 'SIGKILL', () => HANG, []],
  ['a probe of the compiler', 'SIGINT', (hang) => `set(CMAKE_C_COMPILER ${hang})\nenable_language(C)`, []],
  ['a check', 'SIGINT', () => 'try_compile(ok ${CMAKE_BINARY_DIR}/t ${CMAKE_SOURCE_DIR}/check check)', []],
  ['a patch', 'SIGTERM', (hang) => `FetchContent_Populate(x URL \${CMAKE_SOURCE_DIR}/dep PATCH_COMMAND ${hang})`, []],
  ['CMake', 'SIGINT', () => `if(CMAKE_PROJECT_TOP_LEVEL_INCLUDES)\n${HANG}\nendif()`, ['configure']],
] as const)(
  '%s ends with tsdeps on %s, and its temporary folder goes',
  async (_what, signal, body, [command = 'resolve']) => {
    const project = new TestProject({ 'dep/file': '' });
    const [hang, pidFile] = [join(project.dir, 'hang'), join(tempDir(), 'pid')];
    project.write({
      hang: `#!/bin/sh\nsleep 100 &\necho $! > ${pidFile}\nwait\n`,
      'check/CMakeLists.txt': library('check', '1.0', `execute_process(COMMAND ${hang})`)['CMakeLists.txt'],
      'CMakeLists.txt': topList(body(hang)),
    });
    project.env.TMPDIR = tempDir();
    const tsdeps = startTsdeps(project, command, '--cmake', project.cmake.path);
    await expect.poll(() => readFileSync(pidFile, 'utf8'), { timeout: 60_000 }).toMatch(/\n/);
    const pid = Number(readFileSync(pidFile, 'utf8'));
    expect(isRunning(pid)).toBe(true);
    tsdeps.kill(signal);
    expect(await once(tsdeps, 'close')).toEqual([null, signal]);
    await expect.poll(() => isRunning(pid), { timeout: 20_000 }).toBe(false);
    expect(project.has('tsdeps.lock')).toBe(false);
    await expect.poll(() => readdirSync(project.env.TMPDIR), { timeout: 5000 }).toEqual([]);
  },
);

test('dependencies that need each other are each added once, as in CMake', async () => {
  const origin = await startOrigin();
  const needs = (name: string) =>
    `FetchContent_Declare(${name} URL ${origin.url}/${name}.tar.gz)\nFetchContent_MakeAvailable(${name})`;
  origin.archive('hen', library('hen', '1.0', needs('egg')));
  origin.archive('egg', library('egg', '1.0', needs('hen')));
  const project = new TestProject(needs('hen'));
  expect((await project.resolve()).packages.map(({ name }) => name)).toEqual(['egg', 'hen']);
  expect(await project.configure()).toEqual(['hen 1.0', 'egg 1.0']);
});

test('installed packages that load each other are refused with the place', async () => {
  const project = new TestProject('find_package(hen REQUIRED)');
  project.write({ 'p/henConfig.cmake': 'find_package(egg)', 'p/eggConfig.cmake': 'find_package(hen)' });
  const { problems } = await project.tryResolve([`-DCMAKE_PREFIX_PATH=${project.dir}/p`]);
  expect(problems[0]).toMatchObject({ severity: 'error', file: expect.stringMatching(/Config.cmake$/), line: 1 });
});

test('a recursion may go as deep as in CMake, and no deeper', async () => {
  const project = new TestProject(RECURSION);
  await project.plain(['-DDEPTH=990']);
  expect(await project.resolve(['-DDEPTH=990'])).toMatchObject({ complete: true, problems: [] });
  const { status, problems } = await project.tryResolve(['-DDEPTH=1010']);
  expect([status, problems]).toMatchObject([1, [{ message: 'calls are nested more than 1000 deep' }]]);
});

test('a call that asks for something new in every round is refused with its place', async () => {
  const origin = await startOrigin({ intercept: (_request, response) => response.end('x') });
  const project = new TestProject(`file(READ /proc/sys/kernel/random/uuid id LIMIT 8)
    string(STRIP "\${id}" id)
    file(DOWNLOAD ${origin.url}/\${id} \${CMAKE_BINARY_DIR}/x)`);
  const { problems } = await project.tryResolve();
  expect(problems).toMatchObject([{ code: 'evaluation-limit', file: 'CMakeLists.txt', line: 7 }]);
});
