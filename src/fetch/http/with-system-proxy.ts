// CMake and git ignore the proxy in the settings of Windows and macOS. So a server is first tried directly, as they
// would, and that proxy is used only for one that cannot be reached. A proxy that is set but unusable then does no harm.

import { redact, withoutCredentials } from '../../support/credentials.js';
import { WINDOWS } from '../../support/path.js';
import { errorCode, errorMessage } from '../../support/system-error.js';
import type { TransportJob } from '../transport.js';
import { isInNoProxy } from './choose-proxy.js';
import { readSystemProxySettings, type SystemProxySettings, systemProxyFor } from './system-proxy-settings.js';

/** Environment variables that name a proxy. Empty for a direct connection. */
export type ProxyVariables = Record<string, string>;

/** The errors of Node, undici and git for a server or a proxy that cannot be reached. */
const UNREACHABLE =
  /\bE(?:NOTFOUND|AI_\w+|CONN(?:REFUSED|RESET)|TIMEDOUT|(?:NET|HOST)UNREACH|ACCES)\b|CONNECT_TIMEOUT|UND_ERR_(?:SOCKET|PRX)|could not resolve|failed to connect|connection (?:timed out|was reset)|proxy (?:response|auth)|CONNECT tunnel|from proxy|error: 407/i;
const SET_VARIABLES = 'set HTTPS_PROXY and HTTP_PROXY to http://host:port or http://user:password@host:port';

let settings: Promise<SystemProxySettings> | undefined;
/** The servers that only the proxy has reached. They skip the direct attempt, which a firewall may make slow. */
const behindProxy = new Set<string>();
let advice: string | undefined;

/** Runs `attempt`, and if need be again with the system's proxy. `failureOf` gives a failed result's message. */
export async function withSystemProxy<Result>(
  address: string,
  job: Pick<TransportJob, 'env' | 'signal'>,
  attempt: (proxy: ProxyVariables) => Promise<Result>,
  failureOf: (result: Result) => string | undefined,
): Promise<Result> {
  const url = (WINDOWS || process.platform === 'darwin') && URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return attempt({});
  const variable = `${url.protocol.slice(0, -1)}_proxy`;
  const isSet = (name: string) => (job.env[name] ?? job.env[name.toUpperCase()]) !== undefined;
  if (isSet(variable) || isSet('all_proxy') || isInNoProxy(url, job.env)) return attempt({});

  const run = async (proxy: ProxyVariables) => {
    const result = attempt(proxy);
    const failure = await result.then(failureOf, (error) => `${errorCode(error) ?? ''} ${errorMessage(error)}`);
    job.signal.throwIfAborted();
    return { result, failure, isReached: !UNREACHABLE.test(failure ?? '') };
  };
  const direct = behindProxy.has(url.origin) ? undefined : await run({});
  if (direct?.isReached) return direct.result;
  settings ??= readSystemProxySettings();
  const proxy = systemProxyFor(url, await settings);
  const proxied = proxy === undefined ? undefined : await run({ [variable]: proxy });
  if (proxied?.isReached) {
    if (proxied.failure === undefined) behindProxy.add(url.origin);
    return proxied.result;
  }
  behindProxy.delete(url.origin);
  if (proxy) {
    const cause = redact(proxied?.failure ?? '')
      .trim()
      .split('\n')
      .at(-1);
    advice = `The system's proxy, ${withoutCredentials(proxy)}, failed too (${cause}). For another proxy, or one with a login, ${SET_VARIABLES}.`;
  } else if ((await settings).hasScript) {
    advice = `The system chooses its proxy with a script (PAC), which tsdeps, CMake and git do not run. Look up the proxy in that script, and ${SET_VARIABLES}.`;
  }
  return direct?.result ?? attempt({});
}

/** The next step after a server could not be reached. */
export function networkHint(usual = 'Check the address, the network and the proxy settings, and try again.'): string {
  return advice ?? usual;
}
