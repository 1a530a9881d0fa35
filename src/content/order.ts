import type { TransportOptions } from '../fetch/fetcher.js';
import type { LockEntry } from '../lock/lockfile.js';
import type { Source } from '../lock/source.js';
import type { Tree } from '../store/store.js';

/** What a project wants fetched. Its strings are ordinary text. */
export interface Order {
  name: string;
  source: Source;
  transport: TransportOptions;
  patch?: Patch;
  /** False for a local folder, and for a file that this configure made or fetched: a pin would mean nothing. */
  pinnable: boolean;
  /** `FETCHCONTENT_FULLY_DISCONNECTED`: only the cache may answer. */
  disconnected?: boolean;
}

export interface Patch {
  /** Equal for commands that do the same, in any build folder. */
  key: string;
  /** With `SOURCE_DIR_MARK` where the folder to patch goes. */
  commands: string[][];
  /** The files that the commands name. */
  files: PatchFile[];
  /** Turns the paths of copies, which the commands are given for what only the script can see, back into the true ones. */
  conceal?: (bytes: string) => string;
  /** Files to write before the commands run. Their paths and texts have `SOURCE_DIR_MARK` too. */
  scripts?: { path: string; text: string }[];
}

export interface PatchFile {
  path: string;
  /** As the lock has them. */
  label: string;
  sha256: string;
  /** For a file that the configure itself makes or fetches: the SHA-256 that it has in this build folder. */
  generated?: string;
}

export const SOURCE_DIR_MARK = '<SOURCE_DIR>';

/** An order that has been met. */
export interface Delivery {
  /** Patched, if the order had a patch. */
  tree: Tree;
  entry: LockEntry;
}
