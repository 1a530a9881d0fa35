import { type PathLike, statSync } from 'node:fs';
import { fileStamp } from '../support/file-stamp.js';
import { noteInput } from '../support/inputs.js';

/**
 * A text that changes when a file is written or replaced, or when a folder gains or loses a name. Links are followed.
 * It is empty for what is not there. The cache's facts are keyed by it, in this spelling.
 */
export function stampOf(path: PathLike): string {
  noteInput(path.toString());
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? fileStamp(stats).replaceAll(' ', ':') : '';
  } catch {
    return '';
  }
}
