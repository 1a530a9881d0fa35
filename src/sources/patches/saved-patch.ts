// The files in "patches" of tsdeps.json, which `tsdeps patch` writes. They are applied after the `PATCH_COMMAND`: in the
// cache if that runs there, and otherwise in the build's own copy.

import { lstatSync, readFileSync } from 'node:fs';
import type { LockEntry } from '../../lock/index.js';
import { hashesOf, patchHash, recordedPatches, savedPins } from '../../lock/patch-hash.js';
import type { Store, Tree } from '../../store/index.js';
import { withPlainGit } from '../../store/plain-git.js';
import { entryPath } from '../../store/scan-tree.js';
import type { Bytes, Text } from '../../support/bytes.js';
import { toBytes } from '../../support/bytes.js';
import { decodeUnicode } from '../../support/decode-text.js';
import { digest } from '../../support/digest.js';
import { basename, isWithin, relative, WINDOWS } from '../../support/path.js';
import { ProblemError } from '../../support/problem.js';
import { asFileProblem, statusOf, unlessRefused } from '../../support/system-error.js';
import type { Patch, SavedPatch } from '../fetch-request.js';
import { fitLineEnds, withoutConversion } from './fit-line-ends.js';
import { withLinksAsFiles } from './patch-kinds.js';

/**
 * The command that applies such a file where `applySaved` cannot run. It names a repository that does not exist, so
 * that git takes the paths from the current folder, even inside another work tree.
 */
const APPLY_SAVED = ['git', '--git-dir=.git/none', 'apply', '--whitespace=nowarn', '--ignore-whitespace'];

/** A patch's own commands, and then those that apply its patches from tsdeps.json. */
export function commandsWithSaved({ commands = [], saved }: Pick<Patch, 'commands' | 'saved'> = {}): Text[][] {
  return [...commands, ...(saved?.patches ?? []).map(({ path }) => [...APPLY_SAVED, path])];
}

export function readSavedPatches(paths: readonly Text[], projectDir: Text): SavedPatch[] {
  return paths.map((path) => {
    try {
      return savedPatchOf(path, readFileSync(path, 'latin1'), projectDir);
    } catch (error) {
      const hint = 'Restore that file, or remove it from "patches" in tsdeps.json.';
      throw asFileProblem(error, 'patch-failed', `Could not read the patch ${path}`, hint);
    }
  });
}

export function savedPatchOf(path: Text, content: Bytes, projectDir: Text): SavedPatch {
  const label = isWithin(path, projectDir) ? relative(projectDir, path) : basename(path);
  const refuse = (cause: string) =>
    new ProblemError({
      code: 'patch-failed',
      message: `Could not read ${label}: ${cause}.`,
      hint: 'Save it as UTF-8.',
    });
  // Windows PowerShell redirects output as UTF-16.
  const isUtf16 = /^(?:\xff\xfe|\xfe\xff)/.test(content);
  const text = isUtf16 ? toBytes(decodeUnicode(Buffer.from(content, 'latin1'), refuse)) : content;
  return { path, label, saved: true, ...patchHash(content), text: text.replace(/^\xef\xbb\xbf/, '') };
}

/** Whether the lock entry pins these patches. One that only a package from source fetches never has any. */
export function arePinned(saved: readonly SavedPatch[], entry: LockEntry): boolean {
  const isInPackage = entry.indirect && entry.declaredIn?.length === 0 && savedPins(entry).length === 0;
  return isInPackage || hashesOf(recordedPatches(saved, [entry])) === hashesOf(savedPins(entry));
}

/** The key of patch commands that are followed by these patches. */
export function keyWithSaved(commandsKey: string, saved: readonly SavedPatch[]): string {
  const hashes = saved.map(({ text }) => digest(withoutConversion(text)));
  return saved.length === 0 ? commandsKey : `patch ${digest(JSON.stringify([commandsKey, hashes]))}`;
}

/** The tree with the patches applied in order. It is kept in the store. */
export async function withSavedPatches(tree: Tree, saved: readonly SavedPatch[], store: Store, name: Text) {
  let result = tree;
  for (const patch of saved)
    result = await store.derive(result, keyWithSaved('saved', [patch]), async (dir) => applySaved(patch, dir, name));
  return result;
}

/** Changes all the files that the patch names, or throws and changes none. */
export function applySaved({ text, label, path }: SavedPatch, dir: Text, name: Text): void {
  const { status, stderr } = withPlainGit(dir, (git) => git(['apply', '--whitespace=nowarn'], fitted(text, dir)));
  if (status === 0) return;
  if (pathsPatchedBy({ text }, dir).length === 0) {
    const message = `${label} is not a whole patch${text === '' || text.endsWith('\n') ? '' : ', and its last line has no LF'}:\n${stderr.trim()}`;
    const hint = 'Restore it from version control. An editor or a merge may have changed it.';
    throw new ProblemError({ code: 'patch-failed', message, hint });
  }
  throw new ProblemError({
    code: 'patch-failed',
    message: `${label} does not apply to this version of ${name}:\n${stderr.trim()}`,
    hint: [
      `Remove it from "patches" in tsdeps.json, and configure. If ${name} still needs the fix, run`,
      `\`git --git-dir=none apply --reject "${path}"\` in its source folder,`,
      `make the rejected changes by hand, delete the old patch and the .rej files, and run \`tsdeps patch ${name}\`.`,
    ].join('\n'),
  });
}

/** The paths that a patch creates, changes or deletes. None if git cannot read it. */
export function pathsPatchedBy({ text }: Pick<SavedPatch, 'text'>, dir: Text): Bytes[] {
  const { stdout } = withPlainGit(dir, (git) => git(['apply', '--numstat', '-z'], fitted(text, dir)));
  return stdout.split('\0').flatMap((record) => record.replace(/^\S+\t\S+\t/, '') || []);
}

function fitted(text: Bytes, dir: Text): Bytes {
  const isRealLink = (path: Bytes) => unlessRefused(() => lstatSync(entryPath(dir, path)).isSymbolicLink()) ?? false;
  const lines = fitLineEnds(text, (path) => {
    const file = entryPath(dir, path);
    return statusOf(file.toString())?.isFile() === false
      ? undefined
      : unlessRefused(() => readFileSync(file, 'latin1'));
  });
  return WINDOWS ? withLinksAsFiles(lines, isRealLink) : lines;
}
