import { resolve } from 'node:path';

export function storeFolder(cacheDir: string, part: 'trees' | 'index' | 'staging' | 'claims'): string {
  return resolve(cacheDir, 'v1', part);
}
