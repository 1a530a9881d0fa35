import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { pruneCache } from '../../src/store/prune-cache.js';
import { DAMAGE, startTsdeps } from '../support/faults.js';
import { tempDir } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { TestProject } from '../support/project.js';
import { hashOf } from '../support/repository.js';
import type { ServerOptions } from '../support/server.js';
import { env, newFetcher, newServer, problemOf, read } from './support.js';

const PART = 300_000;
const sha256Of = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');

/** A server that breaks off each of its first `cuts` answers after `PART` bytes. */
async function flakyServer(
  state: { body: Buffer; etag?: string; cuts: number; offset?: number },
  onCut = () => {},
  refuses = () => false,
) {
  const server = await newServer({
    intercept: ({ headers }, response) => {
      if (refuses()) return response.writeHead(403).end();
      const { body, etag, offset = 0 } = state;
      const asked = headers['if-range'] === etag && /^bytes=(\d+)-$/.exec(headers.range ?? '');
      const start = asked ? Number(asked[1]) - offset : 0;
      response.writeHead(asked ? 206 : 200, {
        'content-length': body.length - start,
        ...(etag && { etag }),
        ...(asked && { 'content-range': `bytes ${start}-${body.length - 1}/${body.length}` }),
      });
      if (state.cuts-- <= 0 || start + PART >= body.length) return response.end(body.subarray(start));
      response.write(body.subarray(start, start + PART), () => setTimeout(() => response.destroy(), 50));
      onCut();
      return true;
    },
  });
  const fetch = async (hash?: string, cacheDir = tempDir()) => {
    const source = { type: 'file', urls: [`${server.url}/big`], hash: hash && { algorithm: 'SHA256', value: hash } };
    return (await newFetcher({ cacheDir }).obtain(source, { name: 'big' })).pin.sha256;
  };
  return { fetch, ranges: () => server.requests.map(({ headers }) => headers.range) };
}

test('a download that breaks more often than there are attempts is resumed each time', async () => {
  const body = randomBytes(8 * PART);
  const { fetch, ranges } = await flakyServer({ body, etag: '"1"', cuts: Infinity });
  expect(await fetch()).toBe(sha256Of(body));
  expect(ranges().length).toBeGreaterThanOrEqual(8);
  expect(ranges().filter((range) => range === undefined)).toHaveLength(1);
});

test('parts of two versions, or a part from the wrong place, are never joined', async () => {
  const next = randomBytes(2 * PART);
  const changing = { body: randomBytes(2 * PART), etag: '"1"', cuts: 1 };
  const changed = await flakyServer(changing, () => Object.assign(changing, { body: next, etag: '"2"' }));
  const misplaced = await flakyServer({ body: next, etag: '"1"', cuts: 1, offset: 10 });
  expect([await changed.fetch(), await misplaced.fetch()]).toEqual([sha256Of(next), sha256Of(next)]);
  expect(misplaced.ranges()).toEqual([undefined, expect.any(String), undefined]);
});

test('without a validator, only a download with a hash is resumed', async () => {
  const body = randomBytes(2 * PART);
  const [plain, hashed] = [await flakyServer({ body, cuts: 1 }), await flakyServer({ body, cuts: 1 })];
  expect([await plain.fetch(), await hashed.fetch(sha256Of(body))]).toEqual([sha256Of(body), sha256Of(body)]);
  expect([plain.ranges()[1], hashed.ranges()[1]]).toEqual([undefined, expect.any(String)]);
});

test('a cut that only the end of the connection marks is retried, with or without a hash', async () => {
  let cuts = 0;
  const origin = await startOrigin({
    intercept: ({ socket }) =>
      cuts++ % 2 === 0 && socket.end(`HTTP/1.0 200 OK\r\n\r\n${read(origin.root, 'lib.tar').slice(0, 600)}`),
  });
  const { url, sha256 } = origin.archive('lib', { file: 'x'.repeat(2000) }, 'tar');
  for (const hash of [undefined, { algorithm: 'SHA256', value: sha256 }]) {
    expect((await newFetcher().obtain({ type: 'archive', urls: [url], hash }, { name: 'lib' })).pin.sha256).toBe(
      sha256,
    );
  }
  expect(cuts).toBe(4);
});

test.each([
  ['goes on where it was', () => {}, ['bytes=2000000-']],
  ['starts again if its part was damaged', DAMAGE.changed, ['bytes=2000000-', undefined]],
  ['starts again after a prune', (part: string) => pruneCache(join(part, '../../..'), {}), [undefined]],
])('a download that was killed %s', async (_what, meanwhile, ranges) => {
  const body = randomBytes(3_000_000);
  const server = await newServer({
    intercept: ({ headers: { range } }, response) => {
      if (server.requests.length === 1)
        response.writeHead(200, { 'content-length': body.length }).write(body.subarray(0, 2e6));
      else if (range)
        response.writeHead(206, { 'content-range': 'bytes 2000000-2999999/3000000' }).end(body.subarray(2e6));
      else response.end(body);
      return true;
    },
  });
  const project = new TestProject(`file(DOWNLOAD ${server.url}/big build/big EXPECTED_HASH SHA256=${sha256Of(body)})`);
  const folder = join(project.env.TSDEPS_CACHE_DIR, 'v1/partial');
  const part = () => join(folder, readdirSync(folder)[0]);
  const tsdeps = startTsdeps(project, 'resolve');
  await expect.poll(() => statSync(part()).size, { timeout: 60_000 }).toBe(2e6);
  pruneCache(project.env.TSDEPS_CACHE_DIR, { maxSize: 0 });
  tsdeps.kill('SIGKILL');
  await once(tsdeps, 'close');
  meanwhile(part());
  const source = { type: 'file', urls: [`${server.url}/big`], hash: { algorithm: 'SHA256', value: sha256Of(body) } };
  const { tree } = await newFetcher({ cacheDir: project.env.TSDEPS_CACHE_DIR }).obtain(source, { name: 'big' });
  expect(hashOf(join(tree.dir, 'big'))).toBe(sha256Of(body));
  expect([server.requests.slice(1).map(({ headers }) => headers.range), readdirSync(folder)]).toEqual([ranges, []]);
});

test('a download that failed goes on in the next run', async () => {
  const state = { body: randomBytes(6 * PART), cuts: Infinity };
  let answers = 0;
  const { fetch, ranges } = await flakyServer(state, undefined, () => ++answers === 5);
  const cacheDir = tempDir();
  await problemOf(fetch(sha256Of(state.body), cacheDir));
  expect(await fetch(sha256Of(state.body), cacheDir)).toBe(sha256Of(state.body));
  expect(ranges().filter((range) => range === undefined)).toHaveLength(1);
});

test('git is tried again after a reset, a cut answer, 429 and 503', async () => {
  const faults: NonNullable<ServerOptions['intercept']>[] = [
    (request) => request.socket.resetAndDestroy(),
    (_, response) => response.writeHead(200, { 'content-length': 99 }).write('001e', () => response.destroy()) || true,
    (_, response) => response.writeHead(429).end(),
    (_, response) => response.writeHead(503).end(),
  ];
  for (const method of ['GET', 'POST']) {
    const left = [...faults];
    const origin = await startOrigin({
      intercept: (request, response) => request.method === method && left.shift()?.(request, response),
    });
    const { url, commit } = origin.git('lib');
    const { pin } = await newFetcher().obtain({ type: 'git', url, ref: 'v1' }, { name: 'lib' });
    expect([pin.commit, left]).toEqual([commit, []]);
  }
});

test('git is tried again when the connection ends in the TLS handshake', async () => {
  let connections = 0;
  const port = await listen((socket) =>
    socket.once('data', () => (++connections % 2 ? socket.end() : socket.resetAndDestroy())),
  );
  const source = { type: 'git', url: `https://127.0.0.1:${port}/lib`, ref: 'v1' };
  expect((await problemOf(newFetcher().obtain(source, { name: 'lib' }))).code).toBe('network-failure');
  expect(connections).toBe(5);
});

async function listen(onSocket: (socket: Socket) => void): Promise<number> {
  const server = createServer((socket) => onSocket(socket.on('error', () => {}))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

const transport = { inactivityTimeout: 0.5 };

test.each(['git', 'https'])(
  'git gives up on a server that accepts a %s connection and says nothing',
  async (scheme) => {
    const url = `${scheme}://127.0.0.1:${await listen((socket) => socket.resume())}/lib`;
    const problem = await problemOf(newFetcher().obtain({ type: 'git', url, ref: 'v1' }, { name: 'lib', transport }));
    expect(problem).toMatchObject({ code: 'network-failure', message: expect.stringMatching(/timed out|too slow/) });
  },
);

test('a download gives up on a proxy that says nothing', async () => {
  const port = await listen((socket) => socket.resume());
  const fetcher = newFetcher({ env: { https_proxy: `127.0.0.1:${port}` } });
  const source = { type: 'file', urls: [`https://127.0.0.1:${port}/a`] };
  expect((await problemOf(fetcher.obtain(source, { name: 'a', transport }))).message).toContain('timed out');
});

test("ssh gets time-outs unless it is the user's own command, and is given up when it hangs", async () => {
  const bin = tempDir({
    ssh: '#!/bin/sh\necho "$@" > "$0.args"\nexec sleep 100\n',
    mine: '#!/bin/sh\necho "mine got: $@" >&2\nexit 1\n',
    config: '[core]\nsshCommand = mine\n',
  });
  const attempt = (more: object, options = {}) => {
    const fetcher = newFetcher({ env: { ...env, PATH: `${bin}:${env.PATH}`, ...more } });
    return problemOf(fetcher.obtain({ type: 'git', url: 'git@127.0.0.1:lib', ref: 'v1' }, { name: 'lib', ...options }));
  };
  expect((await attempt({}, { transport: { inactivityTimeout: 1 } })).message).toContain('timed out');
  expect(read(bin, 'ssh.args')).toContain('-o ConnectTimeout=1 -o ServerAliveInterval=1');
  expect((await attempt({ GIT_CONFIG_GLOBAL: join(bin, 'config') })).message).toContain('mine got: git@127.0.0.1');
});
