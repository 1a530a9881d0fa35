import { type PathLike, type Stats, statSync } from 'node:fs';
import { unlessRefused } from './system-error.js';

/** Undefined also for a path that cannot be reached. */
export function statusOf(path: PathLike): Stats | undefined {
  return unlessRefused(() => statSync(path, { throwIfNoEntry: false }));
}
