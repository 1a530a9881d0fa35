import type { Stats } from 'node:fs';

/** File times move in ticks, so a write this soon after the last one might leave the status as it is. */
export const TICK_MS = 20;
/** The same for the file systems with the coarsest clocks. */
export const COARSE_TICK_MS = 2000;

/** A text that differs after a change to the entry. The manifests of stored trees hold it. */
export function fileStamp({ ino, size, mtimeMs, ctimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
}
