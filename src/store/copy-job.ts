import type { Timestamps } from './copy-tree.js';
import { type StagedCopy, stageCopy } from './stage-copy.js';

/** A copy that either of two threads may make. */
export interface CopyJob {
  from: string;
  to: string;
  timestamps: Timestamps;
  /** In shared memory. Whoever changes its one number from 0 has the job. */
  taken: Int32Array;
}

export function take({ taken }: CopyJob): boolean {
  return Atomics.exchange(taken, 0, 1) === 0;
}

export function doUnlessTaken(job: CopyJob): StagedCopy | undefined {
  return take(job) ? stageCopy(job.from, job.to, job.timestamps) : undefined;
}
