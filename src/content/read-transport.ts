import type { TransportOptions } from '../fetch/fetcher.js';
import { environmentInText, toText } from '../language/bytes.js';
import { isOff } from '../language/truth.js';
import { HASH_ALGORITHMS } from '../lock/hash-algorithms.js';
import type { DeclaredHash } from '../lock/source.js';
import { ProblemError } from '../support/problem.js';
import type { Setting } from './setting.js';

/** The network options that FetchContent and `file(DOWNLOAD)` spell alike. Some default to a `CMAKE_` variable. */
export function readTransport(option: (keyword: string) => string | undefined, setting: Setting): TransportOptions {
  const text = (keyword: string) => toText(option(keyword) ?? setting.get(`CMAKE_${keyword}`) ?? '') || undefined;
  const netrc = text('NETRC');
  const verify = text('TLS_VERIFY');
  return {
    tlsVerify: verify === undefined ? undefined : !isOff(verify),
    caFile: text('TLS_CAINFO'),
    tlsVersion: text('TLS_VERSION'),
    netrc: netrc === 'IGNORED' || netrc === 'OPTIONAL' || netrc === 'REQUIRED' ? netrc : undefined,
    netrcFile: text('NETRC_FILE'),
    timeout: Number(option('TIMEOUT')) || undefined,
    inactivityTimeout: Number(option('INACTIVITY_TIMEOUT')) || undefined,
    env: environmentInText(setting.env),
  };
}

/** From `ALGORITHM=value`, or from the older option that gives only an MD5. */
export function readHash(declared: string | undefined, md5: string | undefined): DeclaredHash | undefined {
  const text = declared ?? (md5 === undefined ? undefined : `MD5=${md5}`);
  if (text === undefined) return undefined;
  const [, algorithm = '', value = ''] = /^(\w+)=([\da-f]+)$/i.exec(text) ?? [];
  if (HASH_ALGORITHMS.has(algorithm)) return { algorithm, value: value.toLowerCase() };
  throw new ProblemError({
    code: 'bad-declaration',
    message: `"${toText(text)}" is not a hash that CMake takes.`,
    hint: `Write ALGORITHM=hexadecimal, with one of ${[...HASH_ALGORITHMS.keys()].join(', ')}.`,
  });
}
