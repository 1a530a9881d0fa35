import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { env, newFetcher, newServer, problemOf, read } from '../fetch/support.js';
import { tempDir, writeFiles } from '../support/files.js';
import { startOrigin } from '../support/origin.js';
import { TestProject } from '../support/project.js';
import { hashOf } from '../support/repository.js';
import { startNginx, startProxy } from '../support/services.js';

/** An origin behind nginx, with a private authority and a login. */
async function startCompanyServer() {
  const origin = await startOrigin();
  const dir = tempDir({ logins: 'me:{PLAIN}pw\n', '.netrc': 'machine 127.0.0.1 login me password pw\n' });
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -keyout key -out cert';
  execFileSync('openssl', [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], {
    cwd: dir,
    stdio: 'pipe',
  });
  const authorities = tempDir({ 'ours.pem': read(dir, 'cert') });
  const nginx = await startNginx(
    `ssl_certificate ${dir}/cert; ssl_certificate_key ${dir}/key;
    auth_basic company; auth_basic_user_file ${dir}/logins;
    location = /latest { return 302 /packed.tar.gz; }
    location / { proxy_pass ${origin.url}; }`,
    { tls: true },
  );
  execFileSync('openssl', ['rehash', authorities], { stdio: 'pipe' });
  return { authorities, origin, url: nginx.url, home: dir, cert: join(dir, 'cert') };
}

test('downloads and git pass a real proxy with a login, over HTTP and HTTPS, unless NO_PROXY says otherwise', async () => {
  const [{ origin, url, home, cert }, proxy] = [await startCompanyServer(), await startProxy()];
  const [{ sha256 }, { commit }] = [origin.archive('packed'), origin.git('cloned')];
  const trusting = { ...env, HOME: home, SSL_CERT_FILE: cert, GIT_SSL_CAINFO: cert };
  const obtain = (source, more) => newFetcher({ env: { ...trusting, ...more } }).obtain(source, { name: 'lib' });
  const passes = async (source, more) => {
    const before = proxy.log();
    const { pin } = await obtain(source, more);
    expect([sha256, commit]).toContain(pin.sha256 ?? pin.commit);
    return proxy.log() !== before;
  };
  const archive = { type: 'archive', urls: [`${url}/latest`] };
  const cases = [
    [archive, { HTTPS_PROXY: proxy.url }],
    [{ type: 'git', url: `${url}/cloned`, ref: 'v1' }, { HTTPS_PROXY: proxy.url }],
    [{ type: 'archive', urls: [`${origin.url}/packed.tar.gz`] }, { HTTP_PROXY: proxy.url }],
    [{ type: 'git', url: `${origin.url}/cloned`, ref: 'v1' }, { HTTP_PROXY: proxy.url }],
  ];
  for (const [source, more] of cases) expect(await passes(source, { ...more, NO_PROXY: '127.0.0.1' })).toBe(false);
  for (const [source, more] of cases) expect(await passes(source, more), JSON.stringify(source)).toBe(true);

  const refusals = await Promise.all([
    problemOf(obtain(archive, { HTTPS_PROXY: proxy.url, SSL_CERT_FILE: undefined })),
    problemOf(obtain(archive, { HTTPS_PROXY: proxy.url, HOME: env.HOME })),
    problemOf(obtain(cases[1][0], { HTTPS_PROXY: proxy.url, HOME: env.HOME })),
    problemOf(obtain(archive, { HTTPS_PROXY: proxy.url.replace('proxysecret', 'wrongsecret') })),
  ]);
  expect(refusals.map(({ code }) => code)).toEqual(['tls-failure', 'access-denied', 'access-denied', 'access-denied']);
  expect(JSON.stringify(refusals)).not.toContain('secret');
});

test('a private authority is refused, until one of the usual settings admits it', async () => {
  const { origin, url, home, authorities } = await startCompanyServer();
  origin.archive('packed');
  origin.git('cloned');
  writeFiles(home, { careless: '[http]\nsslVerify = false\n' });
  const project = new TestProject(`FetchContent_Declare(packed URL ${url}/packed.tar.gz)
    FetchContent_Declare(cloned GIT_REPOSITORY ${url}/cloned GIT_TAG v1)
    FetchContent_MakeAvailable(packed cloned)`);
  const codes = async (more: object) => {
    const { problems } = await project.tryResolve([], { HOME: home, TSDEPS_CACHE_DIR: tempDir(), ...more });
    return problems.map(({ code }) => code);
  };
  expect(await codes({})).toEqual(['tls-failure', 'tls-failure']);
  expect(await codes({ SSL_CERT_DIR: authorities, GIT_CONFIG_GLOBAL: join(home, 'careless') })).toEqual([]);
  expect(await codes({ CMAKE_TLS_VERIFY: 'OFF' })).toEqual([]);
});

test('a download from nginx that breaks off is resumed', async () => {
  const nginx = await startNginx('');
  writeFiles(nginx.root, { big: randomBytes(1_000_000) });
  const gateway = await newServer({
    intercept: async ({ headers: { range, 'if-range': version } }, response) => {
      const answer = await fetch(`${nginx.url}/big`, { headers: range ? { range, 'if-range': version } : {} });
      const body = Buffer.from(await answer.arrayBuffer());
      response.writeHead(answer.status, Object.fromEntries(answer.headers));
      if (range) return response.end(body);
      response.write(body.subarray(0, 500_000), () => response.socket.end());
      return true;
    },
  });
  const { pin } = await newFetcher().obtain({ type: 'file', urls: [`${gateway.url}/big`] }, { name: 'big' });
  expect(pin.sha256).toBe(hashOf(join(nginx.root, 'big')));
  await expect.poll(nginx.log).toBe('GET /big 200\nGET /big 206\n');
});
