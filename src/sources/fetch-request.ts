import type { TransportOptions } from '../fetch/index.js';
import type { LockEntry } from '../lock/index.js';
import type { PatchHash } from '../lock/patch-hash.js';
import type { Source } from '../lock/source.js';
import type { Tree } from '../store/index.js';
import type { Bytes, Text } from '../support/bytes.js';

/** What a project wants fetched. */
export interface FetchRequest {
  name: Text;
  via?: LockEntry['via'];
  source: Source;
  transport: TransportOptions;
  patch?: Patch;
  /** Where the downloaded file itself must also be saved, as with `DOWNLOAD_DIR`. */
  download?: Text;
  /** False for a local folder, and for a file that this configure created or fetched. Those are not pinned. */
  pinnable: boolean;
  /** `FETCHCONTENT_FULLY_DISCONNECTED`: only the cache may answer. */
  disconnected?: boolean;
}

export interface Patch {
  /** Equal for equivalent commands, in any build folder. */
  key: string;
  /** The files that the commands name. */
  files: PatchFile[];
  /**
   * Present only if the commands read nothing but `files`. They then run once, on a copy in the cache, with
   * `SOURCE_DIR_MARK` for the folder to patch. Any other commands become a `CopyPatch`.
   */
  commands?: Text[][];
  /** The patches from tsdeps.json, which follow the commands. `key` and `files` cover them too. */
  saved?: SavedPatches;
}

export interface SavedPatches {
  patches: SavedPatch[];
  /** The key of the commands alone. Empty if there are none. */
  commandsKey: string;
}

/** Patch commands that may read anything. They run in the build's own copy, as in CMake, and are never cached. */
export interface CopyPatch {
  key: string;
  commands: Text[][];
  saved?: SavedPatches;
  /** A shell interprets words such as `<` and `&&`, as in a sub-build. */
  hasShell: boolean;
  /** CMake runs them in each configure, after its update step. */
  runsAgain: boolean;
  /** CMake would populate again here, so the earlier patch is undone first. */
  startsOver?: boolean;
  /** The folders that CMake creates before it runs them. */
  folders: Text[];
}

export interface PatchFile extends PatchHash {
  path: Text;
  /** Its name in the lock. */
  label: Text;
  /** For a file that the configure itself creates or fetches: its SHA-256 in this build folder. */
  generated?: string;
  saved?: true;
}

/** A file in "patches" of tsdeps.json. */
export interface SavedPatch extends PatchFile {
  text: Bytes;
}

export const SOURCE_DIR_MARK = '<SOURCE_DIR>';

/** A fetched source and its lock entry. */
export interface FetchedSource {
  /** Patched, if the request has a patch with `commands`. */
  tree: Tree;
  unpatched: Tree;
  /** `tree` without the patches from tsdeps.json, if it has any. */
  beforeSaved?: Tree;
  /** The downloaded file in the store, if the request asked for it and it was available. */
  download?: Text;
  entry: LockEntry;
}
