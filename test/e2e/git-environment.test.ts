import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { releases, settings } from '../fallback/support.js';
import { snapshot } from '../fetch/support.js';
import { cmakes } from '../support/cmakes.js';
import { tempDir, writeFiles } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { library, shown, succeeded, TestProject } from '../support/project.js';

const realGit = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
const CRLF = { GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: 'core.autocrlf', GIT_CONFIG_VALUE_0: 'true' };
const SHOW_BYTES = 'file(READ ${lib_SOURCE_DIR}/a.txt bytes HEX)\nmessage(STATUS "<<<${bytes}>>>")';
const [WITH_LF, WITH_CRLF] = ['610a', '610d0a'].map((bytes) => ['lib 1.0', bytes]);

/** git takes an address like `company:lib` for SSH, so a fetch without the right settings fails here at once. */
const use = (name = 'lib') =>
  `FetchContent_Declare(${name} GIT_REPOSITORY company:${name} GIT_TAG v1)\nFetchContent_MakeAvailable(${name})`;
const NO_SSH = { GIT_SSH_COMMAND: 'false' };
const setEnv = (env: object) => Object.entries(env).map(([name, value]) => `set(ENV{${name}} "${value}")\n`);

async function publish() {
  const origin = await startOrigin();
  const lib = origin.git('lib', { ...library('lib'), 'a.txt': 'a\n' });
  return { origin, lib, rule: `[url "${origin.url}/"]\ninsteadOf = company:\n` };
}

function program(name: string, line: string): string {
  const dir = tempDir({ [name]: `#!/bin/sh\n${line}\n` });
  chmodSync(join(dir, name), 0o755);
  return join(dir, name);
}

/** Each way to run tsdeps starts with no build folder and an empty cache, and shows what plain CMake shows. */
async function expectAsPlain(project: TestProject, expected: string[]) {
  const startOver = () => {
    rmSync(join(project.dir, 'build'), { recursive: true, force: true });
    project.emptyCache();
  };
  expect(await project.plain()).toEqual(expected);
  expect((await project.resolve()).problems).toEqual([]);
  startOver();
  expect(shown(succeeded(await project.tsdeps('configure', ['--locked'])))).toEqual(expected);
  startOver();
  expect(await project.configure()).toEqual(expected);
}

describe.each(cmakes)('CMake $version', (cmake) => {
  const newProject = (body: string, folder?: string) => {
    const project = new TestProject(body, cmake, folder);
    Object.assign(project.env, NO_SSH, { GIT_CONFIG_GLOBAL: undefined });
    return project;
  };

  test('git gets the environment that the script has at each fetch', async () => {
    const { origin, rule } = await publish();
    const first = origin.git('first');
    for (const name of ['ssh', 'home', 'path']) origin.git(name);
    const ssh = program('ssh', `cd ${origin.root}; for last; do :; done; eval "$last"`);
    const wrapper = program('git', `exec ${realGit} -c url.${origin.url}/.insteadOf=company: "$@"`);
    const rewrite = { GIT_CONFIG_KEY_1: `url.${origin.url}/.insteadOf`, GIT_CONFIG_VALUE_1: 'company:' };
    const lines = [
      // While this one is fetched, the lock's other pins are tried without the script's environment.
      `${first.declare()}\nFetchContent_MakeAvailable(first)\n`,
      ...setEnv({ ...CRLF, ...rewrite, GIT_CONFIG_COUNT: 2 }),
      `${use()}\n${SHOW_BYTES}\nunset(ENV{GIT_CONFIG_COUNT})\n`,
      ...setEnv({ GIT_SSH_COMMAND: ssh }),
      `${use('ssh')}\n`,
      `file(WRITE \${CMAKE_BINARY_DIR}/home/.gitconfig [[${rule}]])\n`,
      ...setEnv({ ...NO_SSH, HOME: '${CMAKE_BINARY_DIR}/home' }),
      `${use('home')}\n`,
      ...setEnv({ HOME: tempDir() }),
      `set(GIT_EXECUTABLE ${wrapper})\n${use('path')}`,
    ];
    await expectAsPlain(newProject(lines.join('')), ['first 1.0', ...WITH_CRLF, 'ssh 1.0', 'home 1.0', 'path 1.0']);
  });

  test('includeIf holds as it would in the build folder', async () => {
    const { rule } = await publish();
    const project = newProject(`${use()}\n${SHOW_BYTES}`, 'work/app');
    writeFiles(project.env.HOME, {
      '.gitconfig': '[includeIf "gitdir:~/work/"]\npath = .work\n[includeIf "gitdir:**/staging/"]\npath = .cache\n',
      '.work': `${rule}[includeIf "gitdir:_deps/lib-src/"]\npath = .lib\n`,
      '.lib': '[core]\nautocrlf = true\n',
      '.cache': '[core]\nautocrlf = false\n',
    });
    await expectAsPlain(project, WITH_CRLF);
    project.emptyCache();
    succeeded(await project.tsdeps('fetch'));
  });

  test('a changed setting holds for new build folders, offline, and leaves the copies in old ones', async () => {
    const { origin, lib } = await publish();
    const patched = origin.git('patched', { 'a.txt': 'a\n' });
    const project = newProject(
      [
        lib.declare(),
        patched.declare('GIT_TAG v1 UPDATE_DISCONNECTED ON PATCH_COMMAND git apply ${CMAKE_SOURCE_DIR}/add.patch'),
        'FetchContent_MakeAvailable(lib patched)',
        SHOW_BYTES,
      ].join('\n'),
    );
    project.write({ 'add.patch': '--- /dev/null\n+++ b/new.txt\n@@ -0,0 +1 @@\n+new\n' });
    expect([await project.plain([], CRLF), await project.configure([], CRLF)]).toEqual([WITH_CRLF, WITH_CRLF]);
    const lock = project.read('tsdeps.lock');
    expect(await project.plain()).toEqual(WITH_CRLF);
    await origin.stop();
    const configure = async (folder: string) =>
      shown(succeeded(await project.tsdeps('configure', ['--offline', '-B', folder])));
    expect(await configure('other')).toEqual(WITH_LF);
    for (const folder of ['build', 'plain']) {
      expect(await configure(folder), folder).toEqual(WITH_CRLF);
      expect(readdirSync(join(project.dir, folder, '_deps')).join()).not.toContain('lib-src.saved');
    }
    expect(project.read('build/_deps/patched-src/new.txt')).toBe('new\r\n');
    expect(project.read('tsdeps.lock')).toBe(lock);
  });
});

test("a stored patch result follows each user's settings, as `git apply` does under CMake", async () => {
  const packed = (await startOrigin()).archive('lib', { ...library('lib'), 'a.txt': 'b\n' });
  const declaration = packed.declare('PATCH_COMMAND git apply ${CMAKE_SOURCE_DIR}/a.patch');
  const project = new TestProject(`${declaration}\nFetchContent_MakeAvailable(lib)\n${SHOW_BYTES}`, cmakes.at(-1));
  project.write({ 'a.patch': '--- a/a.txt\n+++ b/a.txt\n@@ -1 +1 @@\n-b\n+a\n' });
  expect([await project.plain([], CRLF), await project.configure([], CRLF)]).toEqual([WITH_CRLF, WITH_CRLF]);
  expect(await project.configure(['-B', 'other'])).toEqual(WITH_LF);
});

test("a package that was built from one user's checkout is not served to another", async () => {
  const origin = await startOrigin();
  const { repository, git } = releases(origin, 'lib', [['1.0', { more: 'install(FILES a.txt DESTINATION .)' }]]);
  repository.commit({ 'a.txt': 'a\n' }, 'v1.0');
  const project = new TestProject(
    `find_package(lib REQUIRED)\nset(lib_SOURCE_DIR \${lib_DIR}/../../..)\n${SHOW_BYTES}`,
  );
  project.write(settings({ packages: { lib: { git } } }));
  expect([await project.configure([], CRLF), await project.configure(['-B', 'other'])]).toEqual([WITH_CRLF, WITH_LF]);
});

test('a warm run asks git for its settings once, and follows a script that changes them', async () => {
  const { origin, lib } = await publish();
  const others = ['b', 'c'].map((name) => `${origin.git(name).declare()}\nFetchContent_MakeAvailable(${name})\n`);
  const project = new TestProject(`${others.join('')}${lib.declare()}\nFetchContent_MakeAvailable(lib)\n${SHOW_BYTES}`);
  const wrapper = program('git', `echo "$*" >> ${project.dir}/calls\nexec ${realGit} "$@"`);
  project.env.PATH = `${dirname(wrapper)}:${project.env.PATH}`;
  await project.resolve();
  project.write({ calls: '' });
  await project.resolve(['--locked']);
  expect(project.read('calls').match(/^(?!--version).+/gm)).toEqual([expect.stringMatching(/^config /)]);

  project.edit('FetchContent_MakeAvailable(lib)', `${setEnv(CRLF).join('')}FetchContent_MakeAvailable(lib)`);
  expect(await project.configure(['-B', 'other'])).toEqual(['b 1.0', 'c 1.0', ...WITH_CRLF]);
});

test("the Nix export and a vendor folder do not depend on the user's settings", async () => {
  const { lib } = await publish();
  const [usual, odd] = await Promise.all(
    [{}, CRLF].map(async (env) => {
      const project = new TestProject(`${lib.declare()}\nFetchContent_MakeAvailable(lib)`);
      await project.resolve([], env);
      succeeded(await project.tsdeps('vendor', ['vendor', '--offline'], env));
      const { stdout } = succeeded(await project.tsdeps('export', ['--format', 'nix', '--offline'], env));
      return [stdout, project.read('tsdeps.lock'), snapshot(join(project.dir, 'vendor/sources'))];
    }),
  );
  expect(odd).toEqual(usual);
  expect(usual[2]).toMatchObject({ 'lib/a.txt': 'a\n' });
});
