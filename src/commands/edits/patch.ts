import { existsSync, lstatSync } from 'node:fs';
import { ownCpmFolder } from '../../build-folder/place-folder.js';
import { copiesFolder, readAnswers, withdrawAnswers, writeAnswers } from '../../build-folder/provider-answers.js';
import { takesSavedPatches } from '../../evaluation/pins/current-patches.js';
import { combinePins } from '../../evaluation/pins/merge-pins.js';
import { SETTINGS_FILE } from '../../evaluation/pins/package-requests.js';
import type { ResolveOptions } from '../../evaluation/types.js';
import { isOff } from '../../language/truth.js';
import { formatLockfile, LOCKFILE } from '../../lock/index.js';
import { recordedPatches, withSavedPins } from '../../lock/patch-hash.js';
import { editSettings } from '../../settings/edit-settings.js';
import { savedPatches, savedPatchesOf } from '../../settings/saved-patches.js';
import type { SavedPatch } from '../../sources/fetch-request.js';
import { keyWithSaved, savedPatchOf, withSavedPatches } from '../../sources/patches/saved-patch.js';
import { changedPaths, filesIn } from '../../store/compare-files.js';
import { isHistory, writeRecord } from '../../store/copy-record.js';
import type { Tree } from '../../store/index.js';
import { manifestOf } from '../../store/manifest.js';
import { placeCopy } from '../../store/place-copy.js';
import { inScanOrder } from '../../store/scan-tree.js';
import { type Bytes, type Text, toBytes, toText } from '../../support/bytes.js';
import { basename, dirname, fromSystem, isWithin, join, relative, resolve } from '../../support/path.js';
import { type Problem, ProblemError } from '../../support/problem.js';
import { shellWords } from '../../support/quote.js';
import { type NewContent, writeTogether } from '../../support/write-together.js';
import { givenValue } from '../../toolchain/configuration.js';
import { usageError } from '../../toolchain/options/parse-cmake-options.js';
import { ignoredWarnings } from '../init/git-excludes.js';
import { scriptsBelow } from '../scripts-below.js';
import { type EditedFiles, editedFiles } from './diff.js';
import { formatDiff } from './format-diff.js';
import { type HiddenKinds, hiddenKinds } from './hidden-kinds.js';
import { type WorkingCopy, withWorkingCopy } from './working-copy.js';

/** Marks a patch file that this command may write again. git skips all text before the first diff. */
const MARK = 'Written by `tsdeps patch`.';
const HEADER = `${MARK} Keep this line, and say below what the patch is for.\n\n`;

export interface PatchResult extends EditedFiles {
  /** `removed`: the edits undo the whole patch. `none`: there are no edits, or there was an error. */
  action: 'created' | 'updated' | 'removed' | 'none';
  /** The patch file, relative to the project's folder. */
  file?: string;
  problems: Problem[];
}

/** Saves the user's edits to a dependency as a patch file, lists that in tsdeps.json, and pins it in the lock. */
export function patch(name: string, options: ResolveOptions = {}): Promise<PatchResult> {
  const failed: Omit<PatchResult, 'problems'> = { action: 'none', files: [], skipped: [] };
  return withWorkingCopy(name, options, failed, async (copy, problems) => {
    if (options.locked) throw usageError('patch changes tsdeps.lock, which --locked forbids.', 'Leave out --locked.');
    if (copy.edited.length === 0) return { ...failed, ...editedFiles(copy) };
    const { sourceDir } = copy.configuration;
    const own = copy.saved.at(-1)?.text.includes(MARK) && !isShared(copy) ? copy.saved.at(-1) : undefined;
    const others = own ? copy.saved.slice(0, -1) : copy.saved;
    const before = await withSavedPatches(copy.declared, others, copy.store, copy.name);
    const body = allEdits(before, copy, hiddenKinds(copy.declared, others, own));
    const path = own?.path ?? unusedPath(copy);
    const content = body && headerOf(own) + body;
    const added = content ? [savedPatchOf(path, content, sourceDir)] : [];
    // This proves that the patch applies, before anything is written.
    const tree = await withSavedPatches(before, added, copy.store, copy.name);
    const saved = [...others, ...added];
    const file = { file: path, content: content ? Buffer.from(content, 'latin1') : undefined };
    writeTogether([file, ...settingsChange(copy, saved), ...lockChange(copy, saved)]);
    problems.push(...adopt(copy, tree, saved));
    const action = !own ? (content ? 'created' : 'none') : content ? 'updated' : 'removed';
    if (action !== 'none') problems.push(...staleVendorFolders(copy));
    if (content)
      problems.push(...(await ignoredWarnings(sourceDir, [relative(sourceDir, path), SETTINGS_FILE, LOCKFILE])));
    return { action, file: relative(sourceDir, path), ...editedFiles(copy) };
  });
}

/** Whether another dependency has the same last patch file. */
function isShared({ settings, configuration, saved }: WorkingCopy): boolean {
  const all = savedPatches(settings, configuration.sourceDir).flatMap(({ paths }) => paths);
  return all.filter((path) => path === saved.at(-1)?.path).length > 1;
}

/** The edits that are saved already, and the new ones, as one diff against `before`. */
export function allEdits(before: Tree, { base, edited, found, answer }: WorkingCopy, kinds: HiddenKinds): Bytes {
  const saved = { dir: base.dir, files: filesIn(manifestOf(base.dir).entries) };
  const earlier = changedPaths(filesIn(manifestOf(before.dir).entries), saved.files);
  const otherKind = [...kinds.after].flatMap(([path, kind]) => (kind === kinds.before.get(path) ? [] : path));
  const isNew = new Set(edited);
  const sideOf = (path: Bytes) => (isNew.has(path) ? { dir: answer.sourceDir, files: found } : saved);
  return formatDiff(before, [...new Set([...earlier, ...otherKind, ...edited])], sideOf, kinds);
}

/** The user's description stays. */
function headerOf(own: SavedPatch | undefined): Bytes {
  return own?.text.split(/^diff --git /m)[0]?.replaceAll('\r\n', '\n') ?? HEADER;
}

function unusedPath({ name, configuration }: WorkingCopy): Text {
  const stem = join(configuration.sourceDir, 'patches', name.replace(/[^\w.+-]|^\./g, '_'));
  for (let number = 1; ; number++) {
    const path = `${stem}${number === 1 ? '' : `-${number}`}.patch`;
    if (!lstatSync(path, { throwIfNoEntry: false })) return path;
  }
}

function settingsChange(
  { name, settings, configuration: { sourceDir } }: WorkingCopy,
  saved: SavedPatch[],
): NewContent[] {
  const old = savedPatchesOf(settings, sourceDir, name);
  if (saved.length === (old?.listed.length ?? 0)) return [];
  const listed = saved.map(({ label }, index) => old?.listed[index] ?? label);
  const path = ['patches', old?.name ?? name];
  return [editSettings(join(sourceDir, SETTINGS_FILE), path, listed.length > 0 ? listed : undefined)];
}

/** A source that is a local folder has no pin. */
function lockChange(copy: WorkingCopy, saved: SavedPatch[]): NewContent[] {
  const { name, settings, lock = [], answer, configuration } = copy;
  const { sourceDir } = configuration;
  const own = lock.filter((entry) => entry.name === name && takesSavedPatches(entry, { settings, sourceDir }));
  if (own.length === 0 && answer.entry) {
    const message = `${LOCKFILE} has no pin for ${name}.`;
    throw new ProblemError({ code: 'lockfile-outdated', message, hint: 'Configure first, which keeps your edits.' });
  }
  const entries = lock.map((entry) =>
    own.includes(entry) ? withSavedPins(entry, recordedPatches(saved, own)) : entry,
  );
  return own.length > 0 ? [{ file: join(sourceDir, LOCKFILE), content: formatLockfile(combinePins(entries)) }] : [];
}

/** Records that the folder holds the new `tree`, so that the next configure leaves its files alone. */
function adopt(copy: WorkingCopy, tree: Tree, saved: SavedPatch[]): Problem[] {
  const { answer, record, scriptKey, declared, configuration } = copy;
  const { buildDir } = configuration;
  const isInCache = isInCpmCache(copy);
  const sourceDir = isInCache ? toText(ownCpmFolder(toBytes(answer.sourceDir), buildDir)) : answer.sourceDir;
  const { entries, checkout } = manifestOf(tree.dir);
  const files = entries.map(({ path, kind, content, size }) => ({ path, kind, content, size }));
  if (isInCache) {
    const { origin, commit } = record;
    if (!scriptKey)
      placeCopy(tree, sourceDir, { timestamps: 'now', recordDir: copiesFolder(buildDir), origin, commit });
  } else if (scriptKey) {
    const history = record.files?.filter(isHistory) ?? [];
    const all = [...history, ...files.filter((entry) => !isHistory(entry))].sort(inScanOrder);
    writeRecord(sourceDir, { ...record, patch: keyWithSaved(scriptKey, saved), files: all });
  } else writeRecord(sourceDir, { ...record, tree: tree.id, checkout, files });
  const answers = readAnswers(buildDir);
  if (answers) {
    const entry = answer.entry && withSavedPins(answer.entry, recordedPatches(saved, copy.lock ?? []));
    const placed = scriptKey ? {} : { sourceDir, tree: tree.id, beforeSaved: declared.id };
    const now = { ...answer, ...placed, action: 'wait' as const, entry };
    const others = answers.contents.filter((other) => other.sourceDir !== answer.sourceDir);
    withdrawAnswers(buildDir);
    writeAnswers(buildDir, { ...answers, contents: [...others, now] });
  }
  if (!isInCache) return [];
  const message = `Your edits are still in ${answer.sourceDir}, which other projects share. This build will use a patched copy of its own, ${sourceDir}.`;
  const hint = "Configure, and make further edits in that copy. Undo those in CPM's cache, or delete that folder.";
  return [{ code: 'cpm-cache-differs', severity: 'warning', message, hint }];
}

/** A vendored configure refuses such a folder, but not if a release without `patch` wrote it. */
function staleVendorFolders({ name, configuration: { sourceDir } }: WorkingCopy): Problem[] {
  return scriptsBelow(sourceDir)
    .filter((file) => basename(file) === 'provider.cmake' && existsSync(join(dirname(file), 'tsdeps/index.json')))
    .map((file) => relative(sourceDir, dirname(file)) || '.')
    .map((folder) => ({
      code: 'patch-not-applied',
      severity: 'warning',
      message: `The vendor folder ${folder} does not have this change to ${name}.`,
      hint: `Run \`${shellWords(['tsdeps', 'vendor', folder])}\` in the project.`,
    }));
}

function isInCpmCache({ answer, configuration }: WorkingCopy): boolean {
  const cache = givenValue('CPM_SOURCE_CACHE', configuration) ?? configuration.env.CPM_SOURCE_CACHE;
  return (
    cache !== undefined &&
    !isOff(cache) &&
    isWithin(answer.sourceDir, resolve(configuration.sourceDir, fromSystem(cache)))
  );
}
