import type { Text } from './bytes.js';
import { WINDOWS } from './path.js';

/** The characters that no name may have on Windows. `cmake -E tar` writes `_` for each. */
export const FORBIDDEN_ON_WINDOWS = /[:*?"<>|]/g;

/**
 * A key that is equal for relative paths that may be one file on a case-insensitive disk, such as `Docs/É` and
 * `docs/é`. In doubt, the keys are equal.
 */
export function foldName(path: Text): string {
  const folded = path
    .toLowerCase()
    .toUpperCase()
    .normalize('NFD')
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '');
  return WINDOWS ? folded.replace(FORBIDDEN_ON_WINDOWS, '_').replace(/(?<![. ])[. ]+(?=\/|$)/g, '') : folded;
}
