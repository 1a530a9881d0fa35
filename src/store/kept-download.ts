// v1/partial/ holds the start of downloads that did not end: <hash of key>.<owner> while a process has one, and
// <hash of key>.kept otherwise. One changes hands by a rename, so no two processes write to it. Nothing vouches for
// its bytes: it is only for downloads whose hash is known beforehand.
import { lstatSync, mkdirSync, renameSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { digest } from '../support/digest.js';
import { discard, isAbandoned, ownedName } from '../support/owned-files.js';
import { unlessRefused } from '../support/system-error.js';
import { pathsIn } from './cache-contents.js';
import { storeFolder } from './store-folder.js';

const WORTH_KEEPING_BYTES = 2 ** 20;
const LONGEST_KEEP_MS = 7 * 24 * 60 * 60 * 1000;

/** A file to download into, which outlasts a run that fails or is killed. It starts with what such a run has left. */
export class KeptDownload {
  readonly file: string;
  private readonly stem: string;

  constructor(cacheDir: string, key: string) {
    this.stem = join(storeFolder(cacheDir, 'partial'), digest(key));
    this.file = `${this.stem}.${ownedName()}`;
    mkdirSync(dirname(this.file), { recursive: true });
    for (const { path, size, age } of unfinishedDownloads(cacheDir)) {
      const isMine = basename(path).startsWith(basename(this.stem));
      if (isMine && size > this.size) unlessRefused(() => renameSync(path, this.file));
      else if (isMine || age > LONGEST_KEEP_MS) discard(path);
    }
  }

  get size(): number {
    return lstatSync(this.file, { throwIfNoEntry: false })?.size ?? 0;
  }

  /** Leaves the file to a later run if `mayResume`, and otherwise removes it. */
  release({ mayResume }: { mayResume: boolean }): void {
    if (mayResume && this.size >= WORTH_KEEPING_BYTES) unlessRefused(() => renameSync(this.file, `${this.stem}.kept`));
    discard(this.file);
  }
}

/** Those that no running process has. `age` is in milliseconds. */
export function unfinishedDownloads(cacheDir: string): { path: string; size: number; age: number }[] {
  return pathsIn(storeFolder(cacheDir, 'partial')).flatMap((path) => {
    const stats = path.endsWith('.kept') || isAbandoned(path) ? unlessRefused(() => lstatSync(path)) : undefined;
    return stats?.isFile() ? [{ path, size: stats.size, age: Date.now() - stats.mtimeMs }] : [];
  });
}
