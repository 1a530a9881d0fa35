import { spawn } from 'node:child_process';
import { createReadStream, statSync } from 'node:fs';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { TlsOptions } from 'node:tls';
import { tempDir } from './files.js';

export interface TestServer {
  /** Without a slash at the end. */
  url: string;
  /** The files and git repositories in this folder are served. */
  root: string;
  requests: { method: string; path: string; headers: IncomingHttpHeaders }[];
  stop(): Promise<void>;
}

export interface ServerOptions {
  root?: string;
  /** Added to each request. */
  delayMs?: number;
  /** Sees each request first, and returns true if it has dealt with it. */
  intercept?: (request: IncomingMessage, response: ServerResponse) => unknown;
  tls?: TlsOptions;
}

/** A loopback server for files and git's smart HTTP. It runs in this process, so its clients must be started async. */
export async function startServer({
  root = tempDir(),
  delayMs,
  intercept,
  tls,
}: ServerOptions = {}): Promise<TestServer> {
  const requests: TestServer['requests'] = [];
  const handle = async (request: IncomingMessage, response: ServerResponse) => {
    requests.push({ method: request.method as string, path: request.url as string, headers: request.headers });
    if (delayMs) await sleep(delayMs);
    if (await intercept?.(request, response)) return;
    const url = new URL(request.url as string, 'http://127.0.0.1');
    if (/\/(info\/refs|git-upload-pack)$/.test(url.pathname)) serveGit(root, url, request, response);
    else serveFile(join(root, decodeURIComponent(url.pathname)), response);
  };
  const server = tls ? createTlsServer(tls, handle) : createServer(handle);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  server.unref();
  const stop = () =>
    new Promise<void>((resolve) => {
      server.close(() => resolve());
      server.closeAllConnections();
    });
  return {
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    root,
    requests,
    stop,
  };
}

/** An `intercept` that lets only this `user:password` through. */
export function requireLogin(login: string): NonNullable<ServerOptions['intercept']> {
  return (request, response) =>
    request.headers.authorization !== `Basic ${btoa(login)}` &&
    response.writeHead(401, { 'www-authenticate': 'Basic realm="test"' }).end();
}

function serveFile(path: string, response: ServerResponse): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile()) createReadStream(path).pipe(response.writeHead(200, { 'content-length': stats.size }));
  else response.writeHead(404).end();
}

function serveGit(root: string, url: URL, request: IncomingMessage, response: ServerResponse): void {
  const env = {
    PATH: process.env.PATH,
    GIT_PROJECT_ROOT: root,
    GIT_HTTP_EXPORT_ALL: '1',
    GIT_PROTOCOL: request.headers['git-protocol'] as string,
    REQUEST_METHOD: request.method,
    PATH_INFO: decodeURIComponent(url.pathname),
    QUERY_STRING: url.search.slice(1),
    CONTENT_TYPE: request.headers['content-type'],
    HTTP_CONTENT_ENCODING: request.headers['content-encoding'],
  };
  const backend = spawn('git', ['http-backend'], { env, stdio: ['pipe', 'pipe', 'ignore'] });
  request.pipe(backend.stdin).on('error', () => {});
  const chunks: Buffer[] = [];
  backend.stdout.on('data', (chunk) => chunks.push(chunk));
  backend.on('close', () => {
    const output = Buffer.concat(chunks);
    const end = output.indexOf('\r\n\r\n');
    const lines = output.toString('latin1', 0, end).split('\r\n');
    const { Status = '200', ...headers } = Object.fromEntries(lines.map((line) => line.split(': ')));
    response.writeHead(Number.parseInt(Status, 10), headers).end(output.subarray(end + 4));
  });
}
