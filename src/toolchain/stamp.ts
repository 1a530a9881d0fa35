import { type PathLike, realpathSync, statSync } from 'node:fs';
import { fileStamp } from '../support/file-stamp.js';
import { noteInput } from '../support/inputs.js';

/**
 * A text that changes when a file is written or replaced, or when a folder gains or loses a name. It is empty for
 * what is not there. Where links lead counts too: in read-only images all times are equal, and inode numbers repeat.
 */
export function stampOf(path: PathLike): string {
  noteInput(path.toString());
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${fileStamp(stats)} ${realpathSync.native(path, 'latin1')}` : '';
  } catch {
    return '';
  }
}
