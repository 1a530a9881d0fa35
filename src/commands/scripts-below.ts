import { readdirSync } from 'node:fs';
import { join } from '../support/path.js';
import { unlessRefused } from '../support/system-error.js';

const MAX_DEPTH = 3;

/** The `.cmake` files in a project's top folders. Build folders are left out. */
export function scriptsBelow(folder: string, depth = MAX_DEPTH): string[] {
  const entries = unlessRefused(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  if (depth < MAX_DEPTH && entries.some(({ name }) => name === 'CMakeCache.txt')) return [];
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return entry.name.endsWith('.cmake') ? [path] : [];
    return depth > 0 && entry.name !== '.git' ? scriptsBelow(path, depth - 1) : [];
  });
}
