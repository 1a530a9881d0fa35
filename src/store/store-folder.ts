import { join, resolve } from 'node:path';

export function storeFolder(cacheDir: string, part: 'trees' | 'index' | 'staging' | 'claims' | 'partial'): string {
  return resolve(cacheDir, 'v1', part);
}

/** Where the cache that has a tree in `dir` would have the tree `id`. */
export function storedDirBeside(dir: string, id: string): string {
  return join(dir, '../..', id, 'files');
}
