import { lstatSync, utimesSync } from 'node:fs';
import { type CopyRecord, readRecord, UNFINISHED, writeRecord } from './copy-record.js';
import { secondsOf } from './copy-tree.js';
import { entryPath, inScanOrder, scanTree, type TreeEntry } from './scan-tree.js';

interface PatchAction {
  key: string;
  /** `before` is what the copy has. With `isAgain`, the commands have run there already. */
  run(before: readonly TreeEntry[], isAgain: boolean): Promise<void>;
  /** Reverts what the commands have done, and keeps the user's edits. */
  undo(): void;
}

/**
 * Runs patch commands in a copy from `placeCopy`, and records what they change, so that it does not count as the user's
 * edits. If they fail in a copy that they have already patched, that is undone and they run once more.
 */
export async function patchCopy(copy: string, patch: PatchAction): Promise<void> {
  const record = readRecord(copy);
  const before = scanTree(copy, record?.files);
  if (record?.patch !== patch.key) return void (await runAndRecord(copy, patch, before));
  const times = before.map((entry) => ({ ...entry, seconds: secondsOf(entryPath(copy, entry.path)) }));
  await runAndRecord(copy, patch, before).catch(async () => {
    patch.undo();
    const after = await runAndRecord(copy, patch, scanTree(copy, readRecord(copy)?.files));
    // Restore the times of unchanged files. Otherwise each configure would cause the patched files to be recompiled.
    const contents = new Map(after.map(({ path, content }) => [path, content]));
    for (const { path, kind, content, seconds } of times) {
      const file = entryPath(copy, path);
      const isSame = kind !== 'folder' && kind !== 'link' && contents.get(path) === content;
      if (isSame && lstatSync(file).isFile() && secondsOf(file) !== seconds) utimesSync(file, seconds, seconds);
    }
  });
}

async function runAndRecord(copy: string, { key, run }: PatchAction, before: TreeEntry[]): Promise<TreeEntry[]> {
  const record: CopyRecord = readRecord(copy) ?? { tree: '' };
  writeRecord(copy, { ...record, patch: UNFINISHED });
  const note = (patch: string) => {
    const after = scanTree(copy, before);
    writeRecord(copy, { ...record, patch, files: record.files && withoutEdits(after, before, record.files) });
    return after;
  };
  try {
    await run(before, record.patch === key);
  } catch (error) {
    note(UNFINISHED);
    throw error;
  }
  return note(key);
}

/** The entries `after` the patch, but with the `recorded` entry for each path that the user had edited `before` it. */
function withoutEdits(after: TreeEntry[], before: TreeEntry[], recorded: TreeEntry[]): TreeEntry[] {
  const textOf = ({ path, kind, content }: TreeEntry) => `${path}\0${kind}\0${content}`;
  const onlyIn = (entries: TreeEntry[], others: TreeEntry[]) => {
    const known = new Set(others.map(textOf));
    return entries.filter((entry) => !known.has(textOf(entry)));
  };
  const lost = onlyIn(recorded, before);
  const edited = new Set([...lost, ...onlyIn(before, recorded)].map(({ path }) => path));
  return [...after.filter(({ path }) => !edited.has(path)), ...lost].sort(inScanOrder);
}
