import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import type * as Undici from 'undici';
import { basicAuthorization } from '../../support/credentials.js';
import { ProblemError } from '../../support/problem.js';
import { errorMessage, unlessRefused } from '../../support/system-error.js';
import { type Job, stallSeconds } from '../transport.js';
import type { ProxyServer } from './choose-proxy.js';

const CONNECT_TIMEOUT_MS = 8000;

/** Where Debian, Red Hat, SUSE, and Alpine or macOS keep their authorities. Node itself reads none of them. */
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

/** A connection pool for one protocol, with the job's TLS settings. */
export function createDispatcher(
  undici: typeof Undici,
  protocol: string,
  proxy: ProxyServer | undefined,
  job: Job,
): Undici.Dispatcher {
  const connection = (address: string) => ({
    ...(/^https:/i.test(address) && { ca: authorities(job), rejectUnauthorized: job.transport.tlsVerify !== false }),
    timeout: CONNECT_TIMEOUT_MS,
    autoSelectFamily: true,
  });
  if (!proxy) return new undici.Agent({ connect: connection(protocol) });
  const { uri, login } = proxy;
  const headersTimeout = Math.ceil(stallSeconds(job.transport) * 1000);
  return new undici.ProxyAgent({
    uri,
    // SOCKS takes the login as it is, HTTP as a header.
    ...(login && { ...login, token: basicAuthorization(login) }),
    // Many proxies allow a tunnel only to port 443.
    proxyTunnel: false,
    proxyTls: connection(uri),
    requestTls: connection(protocol),
    clientFactory: (origin, options) => new undici.Pool(origin, { ...options, headersTimeout }),
  });
}

/** `undefined` leaves it to the authorities that are built into Node. */
function authorities({ transport, env, baseDir }: Job): string[] | undefined {
  if (transport.caFile) return [readAuthorities(resolve(baseDir, transport.caFile))];
  const isFile = (path: string | undefined): path is string => path !== undefined && existsSync(path);
  const bundle = [env.SSL_CERT_FILE, env.CURL_CA_BUNDLE, ...SYSTEM_BUNDLES].find(isFile);
  const more = [env.NODE_EXTRA_CA_CERTS, ...(env.SSL_CERT_DIR?.split(delimiter).flatMap(certificatesIn) ?? [])];
  return bundle === undefined ? undefined : [bundle, ...more].filter(isFile).map(readAuthorities);
}

/** As in OpenSSL, only the names that `openssl rehash` makes count. */
function certificatesIn(folder: string): string[] {
  const names = unlessRefused(() => readdirSync(folder)) ?? [];
  return names.filter((name) => /^[0-9a-f]{8}\.\d+$/.test(name)).map((name) => join(folder, name));
}

function readAuthorities(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw new ProblemError({
      code: 'tls-failure',
      message: `Could not read the certificate authorities in ${path}: ${errorMessage(error)}`,
      hint: 'Check TLS_CAINFO and SSL_CERT_FILE.',
    });
  }
}
