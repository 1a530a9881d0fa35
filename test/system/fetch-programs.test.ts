// Needs subversion, mercurial, git-lfs and openssl.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { isLfsObject } from '../../src/fetch/git/lfs-object.js';
import { checkCheckout } from '../../src/fetch/team/check-checkout.js';
import type { Pin, Source } from '../../src/lock/source.js';
import { scanTree } from '../../src/store/scan-tree.js';
import { copyOf, env, newFetcher, newServer, populate, problemOf, read, snapshot } from '../fetch/support.js';
import { cmakes } from '../support/cmakes.js';
import { type Files, tempDir, writeFiles } from '../support/files.js';
import { TestProject } from '../support/project.js';
import { Repository } from '../support/repository.js';

const name = 'lib';
const runIn = (cwd: string, line: string, extra = {}) =>
  execFileSync('sh', ['-ec', line], { cwd, env: { ...env, ...extra }, encoding: 'utf8', stdio: 'pipe' }).trim();

async function expectPinning(latest: Source, older: Source, declaration: string, advance: () => void) {
  const parent = tempDir();
  await populate(cmakes[0], { lib: `${declaration} SOURCE_DIR ${parent}/src` });
  // For Subversion, CMake adds a hash to the folder's name.
  const reference = join(parent, readdirSync(parent)[0]);
  expect(snapshot(copyOf((await newFetcher().obtain(older, { name })).tree))).toEqual(snapshot(reference));
  const first = await newFetcher().obtain(latest, { name });
  advance();
  const again = await newFetcher().obtain(latest, { name, pin: first.pin });
  expect([again.tree.id, read(again.tree.dir, 'a')]).toEqual([first.tree.id, 'two\n']);
  expect((await problemOf(newFetcher().obtain({ ...latest, ref: '99' } as Source, { name }))).code).toBe('unknown-ref');
  return again;
}

test('Subversion is pinned to a revision', async () => {
  const dir = tempDir();
  const url = `file://${dir}/repo`;
  const commit = (text: string) =>
    runIn(join(dir, 'work'), `echo ${text} > a; svn add --force a; svn commit -m change`);
  runIn(dir, `svnadmin create repo; svn checkout ${url} work`);
  commit('one');
  commit('two');
  const latest: Source = { type: 'svn', url };
  const { pin, tree } = await expectPinning(
    latest,
    { ...latest, ref: '-r1' },
    `SVN_REPOSITORY ${url} SVN_REVISION -r1`,
    () => commit('three'),
  );
  expect(pin).toEqual({ ...latest, revision: '2' });
  expect(runIn(copyOf(tree), 'svnversion')).toBe('2');
});

test('Mercurial is pinned to a changeset', async () => {
  const url = tempDir();
  const commit = (text: string) => runIn(url, `echo ${text} > a; hg commit -A -u test -m change`);
  runIn(url, 'hg init');
  commit('one');
  commit('two');
  const revision = runIn(url, 'hg log -r tip -T {node}');
  const latest: Source = { type: 'hg', url };
  const { pin, tree } = await expectPinning(
    latest,
    { ...latest, ref: 'tip~1' },
    `HG_REPOSITORY ${url} HG_TAG tip~1`,
    () => commit('three'),
  );
  expect(pin).toEqual({ ...latest, revision });
  expect(runIn(copyOf(tree), 'hg status; hg log -r . -T {node}')).toBe(revision);
});

test("Mercurial's settings hold as in CMake's clone, and for nobody else", async () => {
  const url = tempDir({ b: 'b\n' });
  runIn(url, 'hg init; hg commit -A -u test -m add');
  const user = { HGRCPATH: join(tempDir({ hgrc: '[decode]\nb = tr a-z A-Z\n' }), 'hgrc') };
  const clones = await populate(cmakes[0], { lib: `HG_REPOSITORY ${url}` }, user);
  const cacheDir = tempDir();
  const obtain = (more: object, options = {}, pin?: Pin) =>
    newFetcher({ cacheDir, env: { ...env, ...more }, ...options }).obtain({ type: 'hg', url }, { name, pin });
  const { pin, tree } = await obtain(user);
  const others = [await obtain(user, { style: 'standard' }, pin), await obtain({}, {}, pin)];
  const folders = [clones(name), tree.dir, ...others.map(({ tree }) => tree.dir)];
  expect(folders.map((dir) => read(dir, 'b'))).toEqual(['B\n', 'B\n', 'b\n', 'b\n']);
});

/** A repository with one file in LFS, and the environment of a user who has LFS. */
function makeLfsRepository() {
  const settings = { GIT_CONFIG_GLOBAL: join(tempDir(), 'config') };
  const { dir } = new Repository();
  writeFiles(dir, { 'data.bin': 'large content' });
  runIn(dir, 'git lfs install; git lfs track "*.bin"; git add .; git commit -m data', settings);
  expect(runIn(dir, 'git show HEAD:data.bin')).toContain('oid sha256:');
  return { dir, settings };
}

test("LFS files come through git's own filter", async () => {
  const { dir, settings } = makeLfsRepository();
  const fetcher = newFetcher({ env: { ...env, ...settings } });
  const refs = ['main', runIn(dir, 'git rev-parse HEAD')];
  const results = await Promise.all(
    refs.map((ref) => fetcher.obtain({ type: 'git', url: `file://${dir}`, ref }, { name })),
  );
  rmSync(dir, { recursive: true });
  for (const { tree } of results) {
    const copy = copyOf(tree);
    expect([read(copy, 'data.bin'), runIn(copy, 'git status --porcelain', settings)]).toEqual(['large content', '']);
  }

  // The team cache's check knows them by their pointers.
  const [{ pin, tree }] = results;
  const job = { name, transport: {}, baseDir: dir, env: { ...env, ...settings }, signal: new AbortController().signal };
  const check = (files: Files) => {
    const copy = join(tempDir(), 'files');
    cpSync(tree.dir, copy, { recursive: true });
    writeFiles(copy, files);
    return checkCheckout(pin, copy, { entries: scanTree(copy) }, job);
  };
  await check({});
  await expect(check({ 'data.bin': 'other content' })).rejects.toThrow('at data.bin');
  const object = scanTree(tree.dir).find(isLfsObject).path;
  await expect(check({ [object]: 'other content' })).rejects.toThrow('does not match its hash');
});

test.each(cmakes)('a run that skips LFS leaves no pointer file to the next, as with CMake $version', async (cmake) => {
  const { dir, settings } = makeLfsRepository();
  const source: Source = { type: 'git', url: `file://${dir}`, ref: 'main' };
  const skipping = { ...settings, GIT_LFS_SKIP_SMUDGE: '1' };
  const excluding = {
    ...settings,
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: 'lfs.fetchExclude',
    GIT_CONFIG_VALUE_0: '*',
  };
  const cacheDir = tempDir();
  const obtain = (more: object, options = {}, pin?: Pin) =>
    newFetcher({ cacheDir, env: { ...env, ...more }, ...options }).obtain(source, { name, pin });
  const contents = [];
  for (const user of [skipping, settings, excluding]) {
    const clones = await populate(cmake, { lib: `GIT_REPOSITORY ${source.url} GIT_TAG main` }, user);
    expect(snapshot((await obtain(user)).tree.dir)).toEqual(snapshot(clones(name)));
    contents.push(read(clones(name), 'data.bin').split(' ')[0]);
  }
  expect(contents).toEqual(['version', 'large', 'version']);

  // The cache now has the large file, for a checkout that is the same for everybody.
  const { pin } = await obtain(skipping);
  rmSync(dir, { recursive: true });
  for (const user of [skipping, {}]) {
    expect(read((await obtain(user, { style: 'standard' }, pin)).tree.dir, 'data.bin')).toBe('large content');
  }
});

test('offline, an LFS file that the cache lacks is a miss, and no server is asked', async () => {
  const { dir, settings } = makeLfsRepository();
  const server = await newServer({ root: dirname(dir) });
  const source: Source = { type: 'git', url: `${server.url}/${basename(dir)}`, ref: 'main' };
  const options = { cacheDir: tempDir(), env: { ...env, ...settings } };
  await newFetcher({ ...options, env: { ...options.env, GIT_LFS_SKIP_SMUDGE: '1' } }).obtain(source, { name });
  server.requests.length = 0;
  const problem = await problemOf(newFetcher({ ...options, offline: true }).obtain(source, { name }));
  expect([problem.code, server.requests]).toEqual(['offline-miss', []]);
});

test('a checkout for everybody says when it needs git-lfs', async () => {
  const { dir } = makeLfsRepository();
  const PATH = tempDir();
  for (const program of ['git', 'sh']) symlinkSync(runIn(dir, `command -v ${program}`), join(PATH, program));
  const fetcher = newFetcher({ env: { ...env, PATH }, style: 'standard' });
  const problem = await problemOf(fetcher.obtain({ type: 'git', url: `file://${dir}`, ref: 'main' }, { name }));
  expect(problem).toMatchObject({ code: 'program-missing', hint: expect.stringContaining('Install git-lfs') });
});

test.each(cmakes)("svn and hg get the script's environment, as under CMake $version", async (cmake) => {
  const dir = tempDir({ 'files/CMakeLists.txt': 'message(STATUS "<<<fetched>>>")\n' });
  runIn(
    dir,
    `svnadmin create svn; svn import files file://${dir}/svn -m add; cd files; hg init; hg commit -Aqu t -m add`,
  );
  const lines = [
    `file(WRITE \${CMAKE_BINARY_DIR}/hgrc "[extensions]\\nschemes =\\n[schemes]\\ncompany = file://${dir}/\\n")`,
    'set(ENV{HGRCPATH} ${CMAKE_BINARY_DIR}/hgrc)',
    `set(ENV{SVN_SSH} "sh -c 'svnserve --tunnel'")`,
    'FetchContent_Declare(a HG_REPOSITORY company://files)',
    `FetchContent_Declare(b SVN_REPOSITORY svn+ssh://127.0.0.1${dir}/svn)`,
    'FetchContent_MakeAvailable(a b)',
  ];
  const project = new TestProject(lines.join('\n'), cmake);
  project.env.SVN_SSH = 'false';
  expect([await project.plain(), await project.configure()]).toEqual(Array(2).fill(['fetched', 'fetched']));
  expect(Object.keys(project.pins)).toHaveLength(2);
});

/** A server for the file `a`, with a certificate of its own making. */
async function newTlsServer(more = {}) {
  const root = tempDir({ a: 'content' });
  runIn(
    root,
    'openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1',
  );
  const caFile = join(root, 'cert');
  const tls = { key: readFileSync(join(root, 'key')), cert: readFileSync(caFile), ...more };
  return { server: await newServer({ root, tls }), caFile };
}

test.each(cmakes)('git follows TLS_VERSION and TLS_VERIFY as under CMake $version', async (cmake) => {
  const { server } = await newTlsServer({ maxVersion: 'TLSv1.2' });
  new Repository(join(server.root, name)).commit({ a: '' });
  const cases: [string, boolean][] = [['TLS_VERIFY ON GIT_CONFIG http.sslVerify=false', !cmake.since('3.26')]];
  if (cmake.since('3.30'))
    cases.push(['TLS_VERIFY OFF TLS_VERSION 1.2', true], ['TLS_VERIFY OFF TLS_VERSION 1.3', false]);
  for (const [options, works] of cases) {
    const declaration = `FetchContent_Declare(lib GIT_REPOSITORY ${server.url}/lib GIT_TAG main ${options})`;
    const project = new TestProject(`${declaration}\nFetchContent_MakeAvailable(lib)`, cmake);
    const results = await Promise.all([project.runCMake(['-B', 'plain']), project.tryResolve()]);
    expect(
      results.map(({ status }) => status === 0),
      options,
    ).toEqual([works, works]);
  }
});

test('TLS is verified unless the project says otherwise', async () => {
  const { server, caFile } = await newTlsServer();
  const obtain = (transport: object, extra = {}) =>
    newFetcher({ env: extra }).obtain({ type: 'file', urls: [`${server.url}/a`] }, { name, transport });
  expect((await problemOf(obtain({}))).code).toBe('tls-failure');
  for (const accepted of [obtain({ caFile }), obtain({ tlsVerify: false }), obtain({}, { SSL_CERT_FILE: caFile })]) {
    expect(read((await accepted).tree.dir, 'a')).toBe('content');
  }
});
