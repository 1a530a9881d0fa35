import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { unlessRefused } from '../support/system-error.js';
import type { Timestamps } from './copy-tree.js';
import { type StagedCopy, stageCopy } from './stage-copy.js';

/** A copy that either of two processes may make. */
export interface CopyJob {
  from: string;
  /** Whoever makes this folder has the job. */
  folder: string;
  timestamps: Timestamps;
}

export function take({ folder }: CopyJob): boolean {
  return unlessRefused(() => mkdirSync(folder) ?? true) ?? false;
}

export function doUnlessTaken(job: CopyJob): StagedCopy | undefined {
  return take(job) ? stageCopy(job.from, join(job.folder, 'files'), job.timestamps) : undefined;
}
