import { readFileSync } from 'node:fs';
import type { Text } from './bytes.js';
import { removePath } from './rename-and-remove.js';
import { asFileProblem, statusOf, unlessRefused } from './system-error.js';
import { writeAtomically } from './write-atomically.js';

export interface NewContent {
  file: Text;
  /** Undefined deletes the file. */
  content: Text | Uint8Array | undefined;
}

/** Changes several of the user's files, in order. If one fails, the others are put back. Returns those that differed. */
export function writeTogether(changes: readonly NewContent[]): Text[] {
  const undo: NewContent[] = [];
  for (const { file, content } of changes) {
    try {
      const old = statusOf(file)?.isFile() ? readFileSync(file) : undefined;
      if (old && content !== undefined ? old.equals(Buffer.from(content)) : old === content) continue;
      apply({ file, content });
      undo.push({ file, content: old });
    } catch (error) {
      for (const change of undo) unlessRefused(() => apply(change));
      throw asFileProblem(error, 'settings-unwritable', `Could not write ${file}`, 'Make it and its folder writable.');
    }
  }
  return undo.map(({ file }) => file);
}

function apply({ file, content }: NewContent): void {
  if (content === undefined) removePath(file);
  else writeAtomically(file, content, { flush: true });
}
