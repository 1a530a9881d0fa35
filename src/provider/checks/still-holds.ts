import { statSync } from 'node:fs';
import { toNativePath } from '../../language/bytes.js';
import { isAbsolute, isWithin, parentPath } from '../../language/paths.js';
import { COARSE_TICK_MS, TICK_MS } from '../../support/file-stamp.js';
import { unlessRefused } from '../../support/system-error.js';
import { prerequisitesIn } from '../../toolchain/dependency-file.js';
import { readBytes } from '../../toolchain/stand-in/work-folder.js';
import type { CheckJob } from './check-job.js';
import type { JobResult } from './shell.js';

/**
 * Whether a check that was built earlier in this configure would come out the same now. The compiler has listed the
 * files that it read or missed. None may have changed, nor any folder in which another of that name would be found.
 */
export function stillHolds({ searched, files }: CheckJob, { dependencies, startedAt }: JobResult): boolean {
  if (!searched || !dependencies) return false;
  const { includeFolders } = searched;
  const listed = dependencies.flatMap(prerequisitesIn).filter((path) => !path.startsWith('sources/'));
  const read = listed.filter(isAbsolute);
  const names = listed.flatMap((path) =>
    isAbsolute(path) ? includeFolders.flatMap((dir) => (isWithin(path, dir) ? path.slice(dir.length + 1) : [])) : path,
  );
  const subfolders = new Set(['', ...names.map((name) => name.slice(0, Math.max(0, name.lastIndexOf('/'))))]);
  const folders = includeFolders.flatMap((dir) => [...subfolders].map((sub) => (sub ? `${dir}/${sub}` : dir)));
  // No compiler lists a header that it was only asked about.
  const asks = (text: string) => text.includes('__has_include');
  const own = read.filter((path) => !path.startsWith('/usr/'));
  if (files.some(([, text]) => asks(text)) || own.some((path) => asks(readBytes(path) ?? ''))) return false;
  const verdicts = new Map<string, boolean>();
  const isOld = (path: string): boolean => {
    const verdict = verdicts.get(path) ?? judge(path);
    verdicts.set(path, verdict);
    return verdict;
  };
  // What is absent now may have been removed since, which the folder above would show.
  const judge = (path: string) => {
    const stats = unlessRefused(() => statSync(toNativePath(path), { throwIfNoEntry: false }));
    if (!stats) return path !== '/' && isOld(parentPath(path));
    return stats.ctimeMs < startedAt - (stats.ctimeMs % 1000 === 0 ? COARSE_TICK_MS : TICK_MS);
  };
  return [...read, ...read.map(parentPath), ...folders, ...searched.paths].every(isOld);
}
