import { createHash } from 'node:crypto';

// biome-ignore format: a table
export const HASH_ALGORITHMS = [
  'MD5', 'SHA1', 'SHA224', 'SHA256', 'SHA384', 'SHA512', 'SHA3_224', 'SHA3_256', 'SHA3_384', 'SHA3_512',
];

/** Each `find_package` hashes the list of prefixes, which can be as long as the list of packages. */
const LONG = { least: 4096, most: 2 ** 22 };
let lastLong: { algorithm: string; bytes: string; hash: string } | undefined;

/** In lower-case hexadecimal. Undefined for an algorithm that CMake does not have. */
export function hashBytes(algorithm: string, bytes: string): string | undefined {
  if (!HASH_ALGORITHMS.includes(algorithm)) return undefined;
  if (lastLong?.algorithm === algorithm && lastLong.bytes === bytes) return lastLong.hash;
  const hash = createHash(algorithm.replace('_', '-')).update(bytes, 'latin1').digest('hex');
  if (bytes.length > LONG.least && bytes.length < LONG.most) lastLong = { algorithm, bytes, hash };
  return hash;
}
