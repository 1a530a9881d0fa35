import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Catalog } from '../../src/fetch/catalog.js';
import type { GitSource } from '../../src/lock/source.js';
import { cmakes } from '../support/cmakes.js';
import { type Files, tempDir, writeFiles } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { git, Repository } from '../support/repository.js';
import { casesFor, env, newFetcher, populate, read, snapshot } from './support.js';

const name = 'lib';
const CRLF = '[core]\nautocrlf = true\n';
const HOOK = '#!/bin/sh\ncat "$HOME/note" > hooked\n';

/** The environment of a user with these files in their home folder. */
function userWith(files: Files, more = {}) {
  const HOME = tempDir(files);
  for (const path of Object.keys(files)) if (path.endsWith('post-checkout')) chmodSync(join(HOME, path), 0o755);
  return { ...env, HOME, GIT_CONFIG_GLOBAL: undefined, ...more };
}

async function serveLibrary() {
  const origin = await startOrigin();
  const inner = origin.git('inner', { 'inner.txt': 'in\nner\n' });
  const { repository, url } = origin.git(name, {
    'a.txt': 'one\ntwo\n',
    'id.c': '$Id$\n',
    'b.loud': 'quiet\n',
    '.gitattributes': '*.c text\n*.loud filter=loud\n',
  });
  symlinkSync('a.txt', join(repository.dir, 'link'));
  repository.git('add', 'link');
  repository.addSubmodule('inner', '../inner', inner.commit);
  const commit = repository.commit({}, 'v2');
  const source: GitSource = { type: 'git', url, ref: 'v2' };
  return { origin, source, commit };
}

const USERS: Record<string, [Files, object?]> = {
  autocrlf: [{ '.gitconfig': CRLF }],
  nothing: [{}],
  eol: [{ '.config/git/config': '[core]\neol = crlf\n' }],
  symlinks: [{}, { GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: 'core.symlinks', GIT_CONFIG_VALUE_0: 'false' }],
  attributes: [{ '.config/git/attributes': '*.c ident\n' }],
  namedAttributes: [{ '.gitconfig': '[core]\nattributesFile = ~/rules\n', rules: '*.txt eol=crlf\n' }],
  filter: [{ '.gitconfig': '[include]\npath = more\n', more: '[filter "loud"]\nsmudge = "tr a-z A-Z"\n' }],
  hook: [{ '.gitconfig': '[core]\nhooksPath = ~/hooks\n', 'hooks/post-checkout': HOOK, note: 'mine' }],
  template: [
    {
      '.gitconfig': '[init]\ntemplateDir = ~/new\n',
      'new/info/attributes': '*.txt eol=crlf\n',
      'new/hooks/post-checkout': HOOK,
      note: 'template',
    },
  ],
  noSubmodule: [{ '.gitconfig': '[submodule "inner"]\nupdate = none\n' }],
  byRemote: [{ '.gitconfig': '[includeIf "hasconfig:remote.*.url:http://*/lib"]\npath = crlf\n', crlf: CRLF }],
};

test.each(cmakes)("each user gets the files of CMake $version's clone from one cache, offline", async (cmake) => {
  const { source } = await serveLibrary();
  const cacheDir = tempDir();
  const { pin } = await newFetcher({ cacheDir, env: userWith(...USERS.autocrlf) }).obtain(source, { name });
  const seen = new Set<string>();
  const users = casesFor(cmake, Object.keys(USERS), ['nothing', 'template']);
  for (const user of users) {
    const env = userWith(...USERS[user]);
    const [clones, { tree }] = await Promise.all([
      populate(cmake, { lib: `GIT_REPOSITORY ${source.url} GIT_TAG v2` }, env),
      newFetcher({ cacheDir, env, offline: true }).obtain(source, { name, pin }),
    ]);
    expect.soft(snapshot(tree.dir), user).toEqual(snapshot(clones(name)));
    seen.add(tree.id);
  }
  expect(seen.size).toBe(users.length);
});

test('a first fetch follows the settings, and leaves none of them to a checkout for everybody', async () => {
  const { source } = await serveLibrary();
  const plain = await newFetcher().obtain(source, { name });
  for (const user of ['symlinks', 'attributes', 'filter', 'template', 'noSubmodule', 'byRemote']) {
    const options = { cacheDir: tempDir(), env: userWith(...USERS[user]) };
    const own = await newFetcher(options).obtain(source, { name });
    const standard = await newFetcher({ ...options, offline: true, style: 'standard' }).obtain(source, { name });
    expect(own.tree.id, user).not.toBe(plain.tree.id);
    expect([standard.tree.id, own.pin], user).toEqual([plain.tree.id, plain.pin]);
  }
});

test('a checkout that the first release stored under unknown settings is put right, offline', async () => {
  const { source } = await serveLibrary();
  const { pin, tree } = await newFetcher({ env: userWith(...USERS.autocrlf) }).obtain(source, { name });
  const catalog = new Catalog(tempDir(), tempDir());
  const key = catalog.treeKey(pin);
  await catalog.store.stage((scratch) => {
    cpSync(tree.dir, join(scratch, 'files'), { recursive: true, verbatimSymlinks: true });
    return catalog.store.add(key, join(scratch, 'files'), { checkout: key });
  });
  catalog.release();
  const served = await newFetcher({ cacheDir: catalog.cacheDir, offline: true }).obtain(source, { name, pin });
  expect([read(tree.dir, 'inner/inner.txt'), read(served.tree.dir, 'inner/inner.txt')]).toEqual([
    'in\r\nner\r\n',
    'in\nner\n',
  ]);
});

test('what a file of attributes, a filter or a hook reads is never stale', async () => {
  const { source } = await serveLibrary();
  const cases = [
    { config: '', file: '.config/git/attributes', texts: ['', 'a.txt eol=crlf'], at: 'a.txt', last: 'one\r\ntwo\r\n' },
    { config: '[filter "loud"]\nsmudge = cat ~/note\n', file: 'note', texts: ['1', '2'], at: 'b.loud', last: '2' },
    { config: '[core]\nhooksPath = ~/hooks\n', file: 'note', texts: ['1', '2'], at: 'hooked', last: '2' },
  ];
  const cacheDir = tempDir();
  const { pin } = await newFetcher({ cacheDir }).obtain(source, { name });
  for (const { config, file, texts, at, last } of cases) {
    const env = userWith({ '.gitconfig': config, 'hooks/post-checkout': HOOK });
    const found = [];
    for (const text of texts) {
      writeFiles(env.HOME, { [file]: text });
      found.push(read((await newFetcher({ cacheDir, env }).obtain(source, { name, pin })).tree.dir, at));
    }
    expect(found[1]).toBe(last);
  }
});

test("a filter in one project's GIT_CONFIG does not reach another project", async () => {
  const { source } = await serveLibrary();
  const fetcher = newFetcher();
  const loud = await fetcher.obtain({ ...source, config: ['filter.loud.smudge=tr a-z A-Z'] }, { name });
  const other = await fetcher.obtain(source, { name, pin: loud.pin });
  expect([read(loud.tree.dir, 'b.loud'), read(other.tree.dir, 'b.loud')]).toEqual(['QUIET\n', 'quiet\n']);
});

test.each(cmakes)('includeIf "onbranch:" holds as in the clone of CMake $version', async (cmake) => {
  const { source, commit } = await serveLibrary();
  const env = userWith({ '.gitconfig': '[includeIf "onbranch:main"]\npath = crlf\n', crlf: CRLF });
  const refs = { tag: 'v2', commit };
  const declarations = Object.entries(refs).map(([key, ref]) => [key, `GIT_REPOSITORY ${source.url} GIT_TAG ${ref}`]);
  const clones = await populate(cmake, Object.fromEntries(declarations), env);
  const cacheDir = tempDir();
  for (const [key, ref] of Object.entries(refs)) {
    await newFetcher({ cacheDir }).obtain({ ...source, ref }, { name });
    const { tree } = await newFetcher({ cacheDir, env }).obtain({ ...source, ref }, { name });
    expect(snapshot(tree.dir), key).toEqual(snapshot(clones(key)));
    expect(read(tree.dir, 'a.txt')).toContain('\r');
  }
});

test('includeIf "gitdir:" holds where git says that it does', async () => {
  const { source } = await serveLibrary();
  const patterns = [
    ...['~/work/', '~/work', '~/Work/', './work/', 'work/', 'ork/', 'lib-src/.git', 'lib-src', '~/*/', '~/*/.git'],
    ...['~/w?rk/**/lib-[r-t]rc/', '~/[!w]ork/', '~/w**/lib-src/', '~/work/b (1)/', '~/[z-a]ork/', '/', '~/link/'],
  ];
  const conditions = [...patterns.map((pattern) => `gitdir:${pattern}`), 'gitdir/i:~/Work/'];
  const env = userWith({ crlf: CRLF });
  const clone = new Repository(join(env.HOME, 'work/b (1)/lib-src'));
  symlinkSync('work', join(env.HOME, 'link'));
  const transport = { destination: join(env.HOME, 'link/b (1)/lib-src') };
  const fetcher = newFetcher({ env });
  const { pin } = await fetcher.obtain(source, { name });
  for (const condition of conditions) {
    writeFiles(env.HOME, { '.gitconfig': `[includeIf "${condition}"]\npath = crlf\n` });
    const holds = spawnSync('git', ['config', 'core.autocrlf'], { cwd: clone.dir, env }).status === 0;
    const { tree } = await fetcher.obtain(source, { name, pin, transport });
    expect.soft(read(tree.dir, 'a.txt').includes('\r'), condition).toBe(holds);
  }
});

test('settings for new repositories and for fetches do not break a fetch', async () => {
  const { origin, source, commit } = await serveLibrary();
  git(origin.root, 'init', '--quiet', '--object-format=sha256', 'long');
  const long = new Repository(join(origin.root, 'long')).commit({ 'a.txt': 'long' }, 'v1');
  const config = [
    '[init]\ndefaultObjectFormat = sha256\ndefaultRefFormat = reftable\ndefaultBranch = v2',
    '[clone]\ndefaultRemoteName = upstream\nrejectShallow = true',
    '[safe]\nbareRepository = explicit',
    '[fetch]\nprune = true\npruneTags = true\nfsckObjects = true\nwriteCommitGraph = true\nrecurseSubmodules = true',
    '[remote "origin"]\nprune = true\n[remote "other"]\nurl = elsewhere',
    '[color]\nui = always\n[feature]\nmanyFiles = true\n[core]\nsparseCheckout = true\nabbrev = 5\n',
  ].join('\n');
  const sources = [source, { ...source, ref: commit }, { ...source, ref: commit, shallow: true as const }];
  for (const each of [...sources, ...[long, 'v1'].map((ref) => ({ ...source, url: `${origin.url}/long`, ref }))]) {
    const env = userWith({ '.gitconfig': config }, { GIT_DEFAULT_HASH: 'sha256' });
    const [odd, usual] = await Promise.all([newFetcher({ env }), newFetcher()].map((f) => f.obtain(each, { name })));
    expect([odd.pin, odd.tree.id]).toEqual([usual.pin, usual.tree.id]);
    expect(git(odd.tree.dir, 'describe', '--tags')).toBe(git(usual.tree.dir, 'describe', '--tags'));
  }
});
