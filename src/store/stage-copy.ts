import { digest } from '../support/digest.js';
import { copyTree, type Timestamps } from './copy-tree.js';
import { manifestOf } from './manifest.js';
import type { TreeEntry } from './scan-tree.js';

/** A finished copy of a stored tree, not yet in its place. */
export interface StagedCopy {
  dir: string;
  /** Its fingerprint before any edit. */
  pristine: string;
}

/** What git, Mercurial and Subversion rewrite when they are only asked a question. */
const BOOKKEEPING = /(?:^|\/)(?:\.git\/(?:modules\/.+\/)?index$|\.hg\/(?:dirstate|w?cache\/)|\.svn\/wc\.db)/;

export function stageCopy(from: string, to: string, timestamps: Timestamps): StagedCopy {
  const manifest = manifestOf(from);
  copyTree(from, manifest, to, timestamps);
  return { dir: to, pristine: fingerprint(manifest.entries) };
}

export function fingerprint(entries: readonly TreeEntry[]): string {
  const counted = entries.filter(({ path, kind }) => kind !== 'folder' && !BOOKKEEPING.test(path));
  return digest(counted.map(({ path, kind, content }) => `${path}\0${kind}\0${content}\0`).join(''));
}
