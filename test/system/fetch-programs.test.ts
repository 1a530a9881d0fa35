// Needs subversion, mercurial, git-lfs and openssl.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkCheckout } from '../../src/fetch/team/check-checkout.js';
import type { Source } from '../../src/lock/source.js';
import { scanTree } from '../../src/store/scan-tree.js';
import { copyOf, env, newFetcher, newServer, populate, problemOf, read, snapshot } from '../fetch/support.js';
import { cmakes } from '../support/cmakes.js';
import { type Files, tempDir, writeFiles } from '../support/files.js';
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

test("LFS files come through git's own filter", async () => {
  const settings = { GIT_CONFIG_GLOBAL: join(tempDir(), 'config') };
  const { dir } = new Repository();
  writeFiles(dir, { 'data.bin': 'large content' });
  runIn(dir, 'git lfs install; git lfs track "*.bin"; git add .; git commit -m data', settings);
  expect(runIn(dir, 'git show HEAD:data.bin')).toContain('oid sha256:');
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
});

test('TLS is verified unless the project says otherwise', async () => {
  const root = tempDir({ a: 'content' });
  runIn(
    root,
    'openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1',
  );
  const caFile = join(root, 'cert');
  const server = await newServer({ root, tls: { key: readFileSync(join(root, 'key')), cert: readFileSync(caFile) } });
  const obtain = (transport: object, extra = {}) =>
    newFetcher({ env: extra }).obtain({ type: 'file', urls: [`${server.url}/a`] }, { name, transport });
  expect((await problemOf(obtain({}))).code).toBe('tls-failure');
  for (const accepted of [obtain({ caFile }), obtain({ tlsVerify: false }), obtain({}, { SSL_CERT_FILE: caFile })]) {
    expect(read((await accepted).tree.dir, 'a')).toBe('content');
  }
});
