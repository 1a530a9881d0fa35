import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isText } from '../host/mirror.js';
import { toBytes } from '../language/bytes.js';
import { type PatchOptions, runPatchCommands } from '../store/run-patch-commands.js';
import { entryPath, scanTree } from '../store/scan-tree.js';
import { type Patch, SOURCE_DIR_MARK } from './order.js';

/** Runs a patch on `dir`, the copy that the store lends inside a staging folder. */
export async function applyPatch(patch: Patch, dir: string, options: PatchOptions): Promise<void> {
  const { commands, scripts = [], conceal } = patch;
  const inCopy = (text: string) => text.split(SOURCE_DIR_MARK).join(dir);
  for (const { path, text } of scripts) {
    mkdirSync(dirname(inCopy(path)), { recursive: true });
    writeFileSync(inCopy(path), inCopy(text), { mode: 0o755 });
  }
  await runPatchCommands(
    commands.map((words) => words.map(inCopy)),
    dir,
    options,
  );
  if (conceal && commands.flat().some((word) => conceal(toBytes(word)) !== toBytes(word))) concealIn(dir, conceal);
}

/** A command may write a path that it was given into the sources. */
function concealIn(dir: string, conceal: (bytes: string) => string): void {
  for (const { path, kind } of scanTree(dir)) {
    if (kind === 'folder' || kind === 'link') continue;
    const text = readFileSync(entryPath(dir, path), 'latin1');
    const concealed = isText(text) ? conceal(text) : text;
    if (concealed !== text) writeFileSync(entryPath(dir, path), concealed, 'latin1');
  }
}
