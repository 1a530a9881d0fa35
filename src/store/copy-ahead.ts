import { existsSync, mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { discard } from '../support/owned-files.js';
import { unlessRefused } from '../support/system-error.js';
import { Thread } from '../support/thread.js';
import { type CopyJob, doUnlessTaken, take } from './copy-job.js';
import type { Timestamps } from './copy-tree.js';
import { manifestSize } from './manifest.js';
import type { StagedCopy } from './stage-copy.js';
import type { Tree } from './store.js';

interface Copy {
  job: CopyJob;
  fromThread?: Promise<StagedCopy | undefined>;
  staged?: StagedCopy;
}

/** Manifests of this many bytes list about 150 files, which take as long to copy as a thread takes to start. */
const WORTH_A_THREAD = 30_000;

/** Copies trees on a second thread while a project is being evaluated. A copy that fails here is made again in its place. */
export class CopyAhead {
  private readonly copies = new Map<string, Copy>();
  private thread: Thread<CopyJob, StagedCopy> | undefined;
  private size = 0;

  /** `scratchDir` is made when it is needed, on the file system of the destinations. */
  constructor(private readonly scratchDir: string) {}

  start(tree: Tree, destination: string, timestamps: Timestamps): void {
    const key = keyOf(tree, destination, timestamps);
    if (this.copies.has(key) || existsSync(destination) || availableParallelism() < 2) return;
    const to = join(this.scratchDir, String(this.copies.size));
    this.copies.set(key, { job: { from: tree.dir, to, timestamps, taken: new Int32Array(new SharedArrayBuffer(4)) } });
    this.size += manifestSize(tree.dir);
    if (this.size < WORTH_A_THREAD) return;
    this.thread ??= unlessRefused(() => {
      mkdirSync(this.scratchDir, { recursive: true });
      return new Thread('copy-thread');
    });
    for (const copy of this.copies.values()) copy.fromThread ??= this.thread?.ask(copy.job);
  }

  /** This thread joins in, from the other end of the queue. */
  async finish(): Promise<void> {
    if (!this.thread) return;
    const copies = [...this.copies.values()];
    for (const copy of copies.toReversed()) copy.staged = attempt(copy.job);
    for (const copy of copies) copy.staged ??= await copy.fromThread;
  }

  /** After `finish`. */
  staged(tree: Tree, destination: string, timestamps: Timestamps): StagedCopy | undefined {
    return this.copies.get(keyOf(tree, destination, timestamps))?.staged;
  }

  async close(): Promise<void> {
    if (!this.thread) return;
    const underWay = [...this.copies.values()].filter(({ job, staged }) => !take(job) && !staged);
    await Promise.all(underWay.map(({ fromThread }) => fromThread));
    this.thread.end();
    discard(this.scratchDir);
  }
}

function attempt(job: CopyJob): StagedCopy | undefined {
  try {
    return doUnlessTaken(job);
  } catch {
    return undefined;
  }
}

function keyOf({ id }: Tree, destination: string, timestamps: Timestamps): string {
  return `${id} ${timestamps} ${destination}`;
}
