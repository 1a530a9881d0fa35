import { existsSync, mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { discard } from '../support/owned-files.js';
import { SecondProcess } from '../support/second-process.js';
import { unlessRefused } from '../support/system-error.js';
import { type CopyJob, doUnlessTaken, take } from './copy-job.js';
import type { Timestamps } from './copy-tree.js';
import { manifestSize } from './manifest.js';
import type { StagedCopy } from './stage-copy.js';
import type { Tree } from './store.js';

interface Copy {
  job: CopyJob;
  reply?: Promise<StagedCopy | undefined>;
  staged?: StagedCopy;
}

/** Manifests of this many bytes list about 500 files, which take as long to copy as Node takes to start. */
const WORTH_A_PROCESS = 100_000;

/** Copies trees in a second process while a project is evaluated. A copy that fails here is made again in its place. */
export class CopyAhead {
  private readonly copies = new Map<string, Copy>();
  private copier: SecondProcess<CopyJob, StagedCopy> | undefined;
  private readonly sizes = new Map<string, number>();

  /** `scratchDir` is made when it is needed, on the file system of the destinations. */
  constructor(private readonly scratchDir: string) {}

  /** Gets ready for a tree that will most likely be copied. */
  expect({ dir }: Tree): void {
    if (this.copier) return;
    this.sizes.set(dir, manifestSize(dir));
    if ([...this.sizes.values()].reduce((sum, size) => sum + size) < WORTH_A_PROCESS || availableParallelism() < 2)
      return;
    this.copier = unlessRefused(() => {
      mkdirSync(this.scratchDir, { recursive: true });
      return new SecondProcess('copier');
    });
  }

  start(tree: Tree, destination: string, timestamps: Timestamps): void {
    const key = keyOf(tree, destination, timestamps);
    if (this.copies.has(key) || existsSync(destination)) return;
    const folder = join(this.scratchDir, String(this.copies.size));
    this.copies.set(key, { job: { from: tree.dir, folder, timestamps } });
    this.expect(tree);
    for (const copy of this.copies.values()) copy.reply ??= this.copier?.ask(copy.job);
  }

  /** This process joins in, from the other end of the queue. */
  async finish(): Promise<void> {
    if (!this.copier) return;
    const copies = [...this.copies.values()];
    for (const copy of copies.toReversed()) copy.staged = attempt(copy.job);
    for (const copy of copies) copy.staged ??= await copy.reply;
  }

  /** After `finish`. */
  staged(tree: Tree, destination: string, timestamps: Timestamps): StagedCopy | undefined {
    return this.copies.get(keyOf(tree, destination, timestamps))?.staged;
  }

  async close(): Promise<void> {
    if (!this.copier) return;
    const underWay = [...this.copies.values()].filter(({ job, staged }) => !staged && !take(job));
    await Promise.all(underWay.map(({ reply }) => reply));
    this.copier.end();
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
