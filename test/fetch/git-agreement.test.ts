import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { GitSource } from '../../src/lock/source.js';
import { cmakes } from '../support/cmakes.js';
import { Repository } from '../support/repository.js';
import { casesFor, copyOf, env, newFetcher, newServer, populate, snapshot } from './support.js';

const QUESTIONS = [
  // First, because `git status` would hide a stale index by refreshing it.
  'diff-index --quiet HEAD',
  'describe --tags',
  'describe --always --dirty',
  'rev-parse HEAD',
  'rev-parse --abbrev-ref HEAD',
  'rev-list --count HEAD',
  'status --porcelain --branch',
  'submodule status --recursive',
  'remote --verbose',
  'config demo.key',
];

function answers(cwd: string) {
  const ask = (question: string) => spawnSync('git', question.split(' '), { cwd, env, encoding: 'utf8' });
  const results = QUESTIONS.map(ask).map(({ status, stdout }, index) => `${QUESTIONS[index]}: ${status} ${stdout}`);
  return { results, files: snapshot(cwd) };
}

function makeRepositories(root: string) {
  const lib = new Repository(join(root, 'lib.git'));
  const first = lib.commit({ 'a.txt': 'one\n', 'run.sh': '#!/bin/sh\n', 'é x.txt': 'accent' }, 'light');
  symlinkSync('a.txt', join(lib.dir, 'link'));
  lib.git('add', 'link');
  lib.commit({ 'a.txt': 'two\n' }, 'both');
  lib.git('tag', '--annotate', '--message=Release', 'v1.0');
  const middle = lib.commit({ 'a.txt': 'three\n' });
  lib.git('branch', 'master');
  lib.git('checkout', '--quiet', '-b', 'topic/x');
  lib.commit({ 'topic.txt': 'topic\n' });
  lib.git('branch', 'both');
  lib.git('checkout', '--quiet', 'main');
  const tip = lib.commit({ 'a.txt': 'four\n' }, 'v2.0');

  const nested = new Repository(join(root, 'nested.git'));
  const nestedTip = nested.addSubmodule('inner', '../lib.git', first);
  const top = new Repository(join(root, 'top.git'));
  top.addSubmodule('third/lib', '../lib.git', middle);
  top.addSubmodule('nested', '../nested.git', nestedTip);
  return { first, middle, tip };
}

test.each(cmakes)('checkouts answer as the clones of CMake $version do, with the remote gone', async (cmake) => {
  const server = await newServer();
  const { first, middle, tip } = makeRepositories(server.root);
  const top = { url: `${server.url}/top.git`, ref: 'main' };
  const cases: Record<string, [string, Partial<GitSource>]> = {
    none: ['', {}],
    annotated: ['GIT_TAG v1.0', { ref: 'v1.0' }],
    qualified: ['GIT_TAG refs/tags/light', { ref: 'refs/tags/light' }],
    branch: ['GIT_TAG topic/x', { ref: 'topic/x' }],
    remote: ['GIT_TAG up/main GIT_REMOTE_NAME up', { ref: 'up/main', remote: 'up' }],
    ambiguous: ['GIT_TAG both', { ref: 'both' }],
    commit: [`GIT_TAG ${middle} GIT_CONFIG demo.key=a=b`, { ref: middle, config: ['demo.key=a=b'] }],
    short: [`GIT_TAG ${first.slice(0, 8)}`, { ref: first.slice(0, 8) }],
    shallow: ['GIT_TAG v1.0 GIT_SHALLOW ON', { ref: 'v1.0', shallow: true }],
    tip: [`GIT_TAG ${tip} GIT_SHALLOW ON`, { ref: tip, shallow: true }],
    crlf: ['GIT_TAG main GIT_CONFIG core.autocrlf=true', { ref: 'main', config: ['core.autocrlf=true'] }],
    all: ['GIT_TAG main', top],
    listed: [
      'GIT_TAG main GIT_SUBMODULES nested GIT_SUBMODULES_RECURSE OFF',
      { ...top, submodules: ['nested'], recurse: false },
    ],
  };
  const sourceOf = (name: string): GitSource => ({ type: 'git', url: `${server.url}/lib.git`, ...cases[name][1] });
  const names = casesFor(cmake, Object.keys(cases), ['none', 'ambiguous', 'shallow', 'all']);
  const fetcher = newFetcher();
  const [clones, ...obtained] = await Promise.all([
    populate(
      cmake,
      Object.fromEntries(names.map((name) => [name, `GIT_REPOSITORY ${sourceOf(name).url} ${cases[name][0]}`])),
    ),
    ...names.map((name) => fetcher.obtain(sourceOf(name), { name })),
  ]);
  await server.stop();

  for (const [index, name] of names.entries()) {
    expect.soft(answers(copyOf(obtained[index].tree)), name).toEqual(answers(clones(name)));
  }
  expect(obtained[names.indexOf('all')].pin).toMatchObject({
    submoduleCommits: [
      { path: 'nested', url: `${server.url}/nested.git` },
      { path: 'nested/inner', url: `${server.url}/lib.git`, commit: first },
      { path: 'third/lib', url: `${server.url}/lib.git`, commit: middle },
    ],
  });
});
