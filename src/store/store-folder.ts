import { resolve } from 'node:path';

export function storeFolder(cacheDir: string, part: 'trees' | 'index' | 'staging' | 'claims' | 'partial'): string {
  return resolve(cacheDir, 'v1', part);
}
