import { isFullCommit } from '../fetch/git/git-ref.js';
import { fileName } from '../language/paths.js';
import { addressesOf, type Source } from '../lock/source.js';
import type { Bytes, Text } from '../support/bytes.js';
import { toText } from '../support/bytes.js';
import { withoutCredentials } from '../support/credentials.js';
import type { Problem } from '../support/problem.js';

const REMOTE = /^(?:(?!file:)[a-z][\w+.-]+:\/\/|[\w.-]+@[\w.-]+:)/i;

export const IN_TOOLCHAIN_FILE = 'in the toolchain file, where no provider can act';

export function notPinned(message: Text, hint: Text): Problem {
  return { code: 'not-pinned', severity: 'warning', message, hint };
}

/** For content with an option that only CMake supports. */
export function leftToCMake(name: Bytes, keyword: string): Problem {
  return notPinned(`${toText(name)} has a ${keyword}, so it is left to CMake and not pinned.`, wayOut(toText(name)));
}

/** For an earlier download that stays, because its source cannot be reached to check it. */
export function usedAsItIs(path: Bytes, hint: Text): Problem {
  return notPinned(`${toText(path)} is used as it is, because its source cannot be reached.`, hint);
}

/** The hint for a download that tsdeps cannot pin. */
export function wayOut(name: Text, purpose = 'accept that'): Text {
  return `To ${purpose}, add ${JSON.stringify(name)} to "unpinned" in tsdeps.json.`;
}

/** Whether CMake gets the same files for it whenever it fetches it. */
export function hasHashOrCommit(source: Source): boolean {
  return 'urls' in source ? source.hash !== undefined : isFullCommit(source.ref);
}

export function isRemote(source: Source): boolean {
  return addressesOf(source).some((address) => REMOTE.test(address));
}

/** The words that are addresses on other machines. */
export function addressesIn(words: readonly Bytes[]): Text[] {
  return words.filter((word) => REMOTE.test(word)).map(toText);
}

/** The name of a download that has none of its own. */
export function nameOfAddress(address: Text): Text {
  return fileName(withoutCredentials(address).replace(/[?#].*/s, '')) || 'download';
}
