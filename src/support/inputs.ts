/**
 * What a run has read from the machine, so that the next run can tell with a few `stat` calls that it would come to the
 * same. Whatever reads the disk for a resolve notes the path here, and whatever depends on more than files says so.
 */

import { type Stats, statSync } from 'node:fs';
import { COARSE_TICK_MS, fileStamp, TICK_MS } from './file-stamp.js';

/** A path, whether all of its status counts or only which folder it is, and its stamp. */
export type Input = [path: string, whole: boolean, stamp: string];

let startedAt = 0;
let recording: Map<string, Input> | undefined;

/** Runs `work`, which must be all that this process is doing. The inputs are undefined if they are not the whole story. */
export async function recordInputs<Result>(work: () => Promise<Result>): Promise<[Result, Input[] | undefined]> {
  recording = new Map();
  startedAt = Date.now();
  try {
    const result = await work();
    return [result, recording && [...recording.values()]];
  } finally {
    recording = undefined;
  }
}

export function areUnchanged(inputs: readonly Input[]): boolean {
  return inputs.every(([path, whole, stamp]) => stampOf(statusOf(path), whole) === stamp);
}

/** Notes a file, present or absent, or a folder with the names in it. */
export function noteInput(path: string): void {
  note(path, true);
}

/** As `noteInput`, but the names in a folder do not count. */
export function notePresence(path: string): void {
  note(path, false);
}

/** Notes a file that the run has just written, and that the next one need not write again. */
export function noteOutput(path: string): void {
  recording?.set(`true ${path}`, [path, true, stampOf(statusOf(path), true)]);
}

/** The result depends on a process, a server or a program of the user's. */
export function noteUnknownInput(): void {
  recording = undefined;
}

function note(path: string, whole: boolean): void {
  const key = `${whole} ${path}`;
  if (!recording || recording.has(key)) return;
  const stats = statusOf(path);
  recording.set(key, [path, whole, stampOf(stats, whole)]);
  const tick = stats && stats.ctimeMs % 1000 === 0 ? COARSE_TICK_MS : TICK_MS;
  const isUnsettled = stats && (whole || !stats.isDirectory()) && stats.ctimeMs > startedAt - tick;
  // A name that is not UTF-8 has lost bytes on its way here.
  if (isUnsettled || path.includes('\ufffd')) noteUnknownInput();
}

function stampOf(stats: Stats | undefined, whole: boolean): string {
  if (!stats) return '';
  return `${stats.dev} ${stats.mode} ${whole || !stats.isDirectory() ? fileStamp(stats) : stats.ino}`;
}

function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
