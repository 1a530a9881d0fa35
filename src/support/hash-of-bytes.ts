import { createHash } from 'node:crypto';

/** What `string(SHA256)` gives for a string of the language. */
export function hashOfBytes(bytes: string): string {
  return createHash('sha256').update(bytes, 'latin1').digest('hex');
}
