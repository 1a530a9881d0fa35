// What a resolve has put in a new build folder, as data, so that the same can be done again with no evaluation.
import { readdirSync } from 'node:fs';
import { Claims } from '../store/claims.js';
import { CopyAhead } from '../store/copy-ahead.js';
import type { Timestamps } from '../store/copy-tree.js';
import { isIntact } from '../store/manifest.js';
import { placeCopy } from '../store/place-copy.js';
import { hashOfBytes } from '../support/hash-of-bytes.js';
import { errorCode } from '../support/system-error.js';
import { type ContentAnswer, copiesFolder, type HandOff, newScratchFolder, writeHandOff } from './hand-off.js';

export interface Plan {
  buildDir: string;
  handOff: Omit<HandOff, 'contents'>;
  contents: PlannedContent[];
  /** The paths that package searches depended on, with their times. */
  searched: [path: string, time: number | null][];
}

export interface PlannedContent extends Omit<ContentAnswer, 'signature'> {
  /** In bytes. Its hash is the signature. */
  call: string;
  copy?: { id: string; timestamps: Timestamps; mayLink: boolean };
}

export function isNewFolder(path: string): boolean {
  try {
    return readdirSync(path).length === 0;
  } catch (error) {
    return errorCode(error) === 'ENOENT';
  }
}

/** `since` is the start of the resolve that made the plan. It throws, or returns false, if the cache has changed. */
export async function followPlan(plan: Plan, since: number, cacheDir: string): Promise<boolean> {
  const { buildDir, handOff, contents, searched } = plan;
  const claims = new Claims();
  const copyAhead = new CopyAhead(newScratchFolder(buildDir));
  try {
    const copies = contents.flatMap(({ copy, sourceDir }) =>
      copy ? { ...copy, sourceDir, tree: claims.take(cacheDir, copy.id) } : [],
    );
    // A copy is verified as it is made.
    for (const { tree, sourceDir, timestamps, mayLink } of copies) {
      if (!mayLink) copyAhead.start(tree, sourceDir, timestamps);
      else if (!isIntact(tree.dir)) return false;
    }
    await copyAhead.finish();
    for (const { tree, sourceDir, timestamps, mayLink } of copies) {
      const staged = copyAhead.staged(tree, sourceDir, timestamps);
      placeCopy(tree, sourceDir, { timestamps, recordDir: copiesFolder(buildDir), staged, mayLink });
    }
  } finally {
    await copyAhead.close();
    claims.release();
  }
  writeHandOff(
    buildDir,
    {
      ...handOff,
      contents: contents.map(({ call, copy, ...answer }) => ({ ...answer, signature: hashOfBytes(call) })),
    },
    { since: new Date(since), times: new Map(searched.map(([path, time]) => [path, time ?? undefined])) },
  );
  return true;
}
