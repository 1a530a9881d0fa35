import { mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { discardTree } from '../../host/scratch.js';
import { parentPath } from '../../language/paths.js';
import type { Bytes } from '../../support/bytes.js';
import { toBytes, toNativePath } from '../../support/bytes.js';
import { fromSystem, realPath, WINDOWS } from '../../support/path.js';
import { newTemporaryFolder } from '../../support/reaper.js';
import { asFileProblem, unlessRefused } from '../../support/system-error.js';

export async function inWorkFolder<Result>(action: (folder: Bytes) => Promise<Result>): Promise<Result> {
  let folder: string | undefined;
  try {
    folder = realPath(newTemporaryFolder());
    return await action(toBytes(folder));
  } catch (error) {
    throw asTemporaryFolderProblem(error);
  } finally {
    if (folder) discardTree(toBytes(folder));
  }
}

export function asTemporaryFolderProblem(error: unknown): unknown {
  const hint = `Set ${WINDOWS ? 'TEMP' : 'TMPDIR'} to a folder that you can write to.`;
  return asFileProblem(error, 'temp-folder-unusable', 'Could not work in the temporary folder', hint);
}

export function makeFolder(path: Bytes): void {
  mkdirSync(toNativePath(path), { recursive: true });
}

export function writeBytes(path: Bytes, content: Bytes): void {
  makeFolder(parentPath(path));
  writeFileSync(toNativePath(path), content, 'latin1');
}

/** Undefined for what is not a readable file. */
export function readBytes(path: Bytes): Bytes | undefined {
  try {
    return readFileSync(toNativePath(path), 'latin1');
  } catch {
    return undefined;
  }
}

/** The path itself where it cannot be resolved. */
export function realPathOf(path: Bytes): Bytes {
  return unlessRefused(() => fromSystem(realpathSync.native(toNativePath(path), 'latin1'))) ?? path;
}
