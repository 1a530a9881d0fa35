// Records what a `PATCH_COMMAND` script has changed in a source folder, so that `tsdeps diff` and `tsdeps patch` can
// tell that from the user's edits. <build>/_tsdeps/scripted/<hash of the folder's path>/ has the list, `changes`, and
// each changed file under its SHA-256.

import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { changedPaths, filesIn } from '../store/compare-files.js';
import { readRecord } from '../store/copy-record.js';
import type { Store, Tree } from '../store/index.js';
import { entryPath, scanTree, type TreeEntry } from '../store/scan-tree.js';
import { readSealedJson, writeSealed } from '../store/sealed-file.js';
import { type Bytes, type Text, toNativePath } from '../support/bytes.js';
import { digest } from '../support/digest.js';
import { join, posix } from '../support/path.js';
import { removePath } from '../support/rename-and-remove.js';
import { ownFolder } from './provider-answers.js';

export interface ScriptChanges {
  /** The id of the tree that the script ran on, and the key of its commands. */
  tree: string;
  key: string;
  written: TreeEntry[];
  removed: Bytes[];
  /** The files that it changed while they had edits, so that its changes cannot be told from those. */
  mixed: Bytes[];
}

interface ScriptedCopy {
  buildDir: Text;
  sourceDir: Text;
}

export function readScriptChanges(copy: ScriptedCopy): ScriptChanges | undefined {
  return readSealedJson(join(folderOf(copy), 'changes'));
}

/** Call it when the commands have run. `before` is what the copy had then. */
export function noteScriptChanges(copy: ScriptedCopy, key: string, before: readonly TreeEntry[]): void {
  const { tree = '', files = [] } = readRecord(copy.sourceDir) ?? {};
  const after = filesIn(scanTree(copy.sourceDir, before));
  const edited = new Set(changedPaths(filesIn(files), filesIn(before)));
  const changed = changedPaths(filesIn(before), after);
  const mixed = changed.filter((path) => edited.has(path));
  const known = readScriptChanges(copy);
  if (mixed.length > 0 && known?.tree === tree && known.key === key && known.mixed.length === 0) return;
  const own = changed.filter((path) => !edited.has(path));
  const written = own.flatMap((path) => after.get(path) ?? []);
  const folder = folderOf(copy);
  removePath(folder);
  mkdirSync(folder, { recursive: true });
  for (const { path, kind, content } of written)
    if (kind !== 'link') copyFileSync(entryPath(copy.sourceDir, path), join(folder, content));
  const changes: ScriptChanges = { tree, key, written, removed: own.filter((path) => !after.has(path)), mixed };
  writeSealed(join(folder, 'changes'), JSON.stringify(changes));
}

/** The tree as the script left it. */
export function withScriptChanges(tree: Tree, { written, removed }: ScriptChanges, copy: ScriptedCopy, store: Store) {
  const states = written.map(({ path, kind, content }) => [path, kind, content]);
  return store.derive(tree, `scripted ${digest(JSON.stringify([states, removed]))}`, async (dir) => {
    for (const path of [...removed, ...written.map(({ path }) => path)]) removePath(entryPath(dir, path));
    for (const { path, kind, content } of written) {
      const file = entryPath(dir, path);
      mkdirSync(entryPath(dir, posix.dirname(path)), { recursive: true });
      if (kind === 'link') symlinkSync(toNativePath(content), file);
      else writeFileSync(file, readFileSync(join(folderOf(copy), content)), { mode: kind === 'file' ? 0o666 : 0o777 });
    }
  });
}

function folderOf({ buildDir, sourceDir }: ScriptedCopy): Text {
  return join(ownFolder(buildDir), 'scripted', digest(sourceDir).slice(0, 12));
}
