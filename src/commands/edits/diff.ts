import type { ResolveOptions } from '../../evaluation/types.js';
import { toText } from '../../support/bytes.js';
import type { Problem } from '../../support/problem.js';
import { formatDiff } from './format-diff.js';
import { hiddenKinds } from './hidden-kinds.js';
import type { Edits } from './list-edits.js';
import { withWorkingCopy } from './working-copy.js';

export interface DiffResult extends EditedFiles {
  /** The dependency's source folder. Absent after an error. */
  sourceDir?: string;
  /** For `git apply`, as bytes: source files need not be UTF-8. Empty if there are no edits. */
  diff: Uint8Array;
  problems: Problem[];
}

export interface EditedFiles {
  /** Relative to the source folder. */
  files: string[];
  /** The files that differ too, but do not count as edits. */
  skipped: { file: string; reason: 'ignored' | 'generated' | 'line-ends' }[];
}

/** The user's edits to a FetchContent or CPM dependency, against its pinned and patched source. */
export function diff(name: string, options: ResolveOptions = {}): Promise<DiffResult> {
  const failed = { files: [], skipped: [], diff: Buffer.alloc(0) };
  return withWorkingCopy<Omit<DiffResult, 'problems'>>(name, options, failed, async (copy) => {
    const { sourceDir } = copy.answer;
    const kinds = hiddenKinds(copy.declared, copy.saved);
    const text = formatDiff(copy.base, copy.edited, () => ({ dir: sourceDir, files: copy.found }), kinds);
    return { sourceDir, ...editedFiles(copy), diff: Buffer.from(text, 'latin1') };
  });
}

export function editedFiles({ edited, skipped }: Edits): EditedFiles {
  return { files: edited.map(toText), skipped: skipped.map(({ path, reason }) => ({ file: toText(path), reason })) };
}
