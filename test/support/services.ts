import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { tempDir, writeFiles } from './files.js';

/** Debian's nginx, for one test. `site` goes into its one `server` block, whose root is `root`. */
export async function startNginx(site: string, { tls = false, root = tempDir() } = {}) {
  const service = await startService('/usr/sbin/nginx', (dir, port) => {
    const temporaries = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
      (kind) => `${kind}_temp_path ${dir}/${kind};`,
    );
    writeFiles(dir, {
      config: `daemon off; master_process off; pid ${dir}/pid; events {}
        http {
          ${temporaries.join(' ')}
          log_format brief '$request_method $uri $status';
          access_log ${dir}/log brief;
          server { listen 127.0.0.1:${port} ${tls ? 'ssl' : ''}; root ${root}; ${site} }
        }`,
    });
    return ['-e', 'stderr', '-p', dir, '-c', join(dir, 'config')];
  });
  return { ...service, root, url: `${tls ? 'https' : 'http'}://127.0.0.1:${service.port}` };
}

/** Debian's Redis, for one test. It asks for the password that is in its `url`. */
export async function startRedis(tls?: { cert: string; key: string }) {
  const service = await startService('redis-server', (dir, port) => {
    const ports = tls
      ? `port 0\ntls-port ${port}\ntls-cert-file ${tls.cert}\ntls-key-file ${tls.key}\ntls-auth-clients no`
      : `port ${port}`;
    writeFiles(dir, { config: `bind 127.0.0.1\n${ports}\ndir ${dir}\nsave ""\nrequirepass redis-secret\n` });
    return [join(dir, 'config')];
  });
  return { ...service, url: `${tls ? 'rediss' : 'redis'}://:redis-secret@127.0.0.1:${service.port}` };
}

/** Debian's tinyproxy, for one test. It asks for the login that is in its `url`. */
export async function startProxy() {
  const service = await startService('tinyproxy', (dir, port) => {
    const settings = [`Port ${port}`, 'Listen 127.0.0.1', `LogFile "${dir}/log"`, 'LogLevel Connect', 'Timeout 60'];
    writeFiles(dir, { config: [...settings, 'BasicAuth me proxysecret', ''].join('\n') });
    return ['-d', '-c', join(dir, 'config')];
  });
  return { ...service, url: `http://me:proxysecret@127.0.0.1:${service.port}` };
}

async function startService(program: string, prepare: (dir: string, port: number) => string[]) {
  const [dir, port] = [tempDir({ log: '' }), await freePort()];
  const child = spawn(program, prepare(dir, port), { stdio: ['ignore', 'ignore', 'pipe'] });
  let complaints = '';
  child.stderr.on('data', (text) => {
    complaints += text;
  });
  const closed = once(child, 'close');
  const stop = async () => {
    child.kill('SIGKILL');
    await closed;
  };
  onTestFinished(stop);
  const started = expect.poll(() => isListening(port), { timeout: 30_000 }).toBe(true);
  await Promise.race([started, closed.then(() => expect.unreachable(`${program} ended: ${complaints}`))]);
  return { port, child, stop, log: () => readFileSync(join(dir, 'log'), 'utf8') };
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

function isListening(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
