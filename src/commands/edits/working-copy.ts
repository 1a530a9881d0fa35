import { existsSync } from 'node:fs';
import { isRefilled } from '../../build-folder/cmake-stamps.js';
import type { ContentAnswer } from '../../build-folder/provider-answers.js';
import { readScriptChanges, withScriptChanges } from '../../build-folder/script-changes.js';
import { isPackage } from '../../evaluation/pins/is-package.js';
import type { ResolveOptions } from '../../evaluation/types.js';
import { savedPatchesOf } from '../../settings/saved-patches.js';
import type { SavedPatch } from '../../sources/fetch-request.js';
import { keyWithSaved, readSavedPatches, withSavedPatches } from '../../sources/patches/saved-patch.js';
import { type CopyRecord, readRecord } from '../../store/copy-record.js';
import { Store, type Tree } from '../../store/index.js';
import { manifestOf } from '../../store/manifest.js';
import { type Text, toText } from '../../support/bytes.js';
import { type Problem, ProblemError } from '../../support/problem.js';
import { asFileProblem } from '../../support/system-error.js';
import { attempt } from '../lock-session.js';
import { type Edits, listEdits } from './list-edits.js';
import { overridesOf } from './overrides.js';
import { type PlacedSources, placedSources } from './placed-sources.js';

/** One dependency's source folder, and what it would hold without the user's edits. */
export interface WorkingCopy extends PlacedSources, Edits {
  /** In lower case. */
  name: Text;
  answer: ContentAnswer;
  record: CopyRecord;
  store: Store;
  /** The pinned source after its `PATCH_COMMAND`. */
  declared: Tree;
  /** The key of that command, if it runs in the folder itself. */
  scriptKey?: string;
  /** The patches from tsdeps.json, and the source with them. */
  saved: SavedPatch[];
  base: Tree;
}

/** Runs `work` on a dependency's folder. Bad input does not reject the promise: it gives `failed`, with the problems. */
export async function withWorkingCopy<Result extends object>(
  name: Text,
  options: ResolveOptions,
  failed: Result,
  work: (copy: WorkingCopy, problems: Problem[]) => Promise<Result>,
): Promise<Result & { problems: Problem[] }> {
  const problems: Problem[] = [];
  const result = await attempt(problems, async () => {
    const placed = await placedSources(options);
    const store = new Store(placed.cacheDir, undefined, true);
    try {
      return await work(await open(name.toLowerCase(), placed, store), problems);
    } catch (error) {
      const hint = 'Check that you may read and write there, and try again.';
      throw error instanceof ProblemError
        ? error
        : asFileProblem(error, 'copy-failed', `Could not work on ${name}`, hint);
    } finally {
      store.release();
    }
  });
  return { ...(result ?? failed), problems };
}

async function open(name: Text, placed: PlacedSources, store: Store): Promise<WorkingCopy> {
  const { sourceDir: projectDir, buildDir } = placed.configuration;
  const { answer, record } = placedCopy(name, placed);
  const dir = answer.sourceDir;
  const saved = readSavedPatches(savedPatchesOf(placed.settings, projectDir, name)?.paths ?? [], projectDir);
  const stored = store.byId(answer.beforeSaved ?? answer.tree ?? '');
  if (!stored)
    throw unknown(name, 'the cache no longer has its pinned source', 'Run `tsdeps resolve`, which keeps your edits.');

  const copy = { buildDir, sourceDir: dir };
  const script = record.patch === undefined ? undefined : readScriptChanges(copy);
  if (record.patch !== undefined && script?.tree !== stored.id) {
    const hint = `Move ${dir} away and configure. Then copy your edits into the new folder.`;
    throw unknown(name, 'what its PATCH_COMMAND has changed is not on record', hint);
  }
  const declared = script ? await withScriptChanges(stored, script, copy, store) : stored;
  const base = await withSavedPatches(declared, saved, store, name);
  if (script ? record.patch !== keyWithSaved(script.key, saved) : record.tree !== base.id)
    throw unknown(name, `its patches have changed since ${dir} was filled`, 'Configure first, which keeps your edits.');
  const edits = listEdits(dir, manifestOf(base.dir).entries);
  const mixed = edits.edited.filter((path) => script?.mixed.includes(path)).map(toText);
  if (mixed.length > 0) {
    const hint = `Move ${dir} away and configure. Then make your edits in the new folder.`;
    throw unknown(name, `its PATCH_COMMAND has changed ${mixed.join(', ')} on top of them`, hint);
  }
  return { ...placed, ...edits, name, answer, record, store, declared, scriptKey: script?.key, saved, base };
}

function placedCopy(name: Text, placed: PlacedSources): { answer: ContentAnswer; record: CopyRecord } {
  const override = overridesOf(placed).get(name);
  if (override) {
    const hint = `Use git in that folder. For a patch, remove the override, configure, and apply your changes to the build's copy.`;
    throw unsupported(`${override.by} points ${name} at ${override.dir}, which tsdeps neither pins nor patches.`, hint);
  }
  const answer = placed.answers.get(name);
  if (!answer) throw notPlaced(name, placed);
  const { sourceDir, file, tree } = answer;
  if (file) throw unsupported(`${name} is a single file that is not unpacked.`, 'Change it with a PATCH_COMMAND.');
  if (!tree)
    throw unsupported(`tsdeps does not fill ${sourceDir}, so ${name} has no pinned source.`, 'Use git or diff there.');
  const record = existsSync(sourceDir) ? readRecord(sourceDir) : undefined;
  if (!record?.tree || isRefilled(answer, placed.configuration.buildDir))
    throw unknown(
      name,
      `${sourceDir} is gone, or CMake has filled it`,
      'Run `tsdeps configure`, which keeps your edits.',
    );
  if (record.link !== undefined)
    throw unsupported(
      `${sourceDir} is a link into the cache, and must not be edited.`,
      'Configure without --link first.',
    );
  return { answer, record };
}

function notPlaced(name: Text, { lock = [], answers, settings, configuration }: PlacedSources): ProblemError {
  const { sourceDir, buildDir } = configuration;
  const entry = lock.find((one) => one.name.toLowerCase() === name);
  if (entry?.via || entry?.inside) {
    const what = entry.inside ? 'a nested CMake' : entry.via === 'git' ? 'a git command' : 'ExternalProject_Add';
    const message = `${entry.name} comes from ${what}, and only the project's FetchContent and CPM sources can be compared.`;
    return unsupported(message, 'Run `git diff` in its source folder, and apply the result with a PATCH_COMMAND.');
  }
  if (entry && isPackage(entry, { settings, sourceDir })) {
    const hint = 'Make a patch in a clone, and list it in "patches" of its entry in "packages" of tsdeps.json.';
    return unsupported(`${entry.name} is built in the cache for find_package, so it has no folder to edit.`, hint);
  }
  const choice = answers.size > 0 && !entry ? `Name one of: ${[...answers.keys()].sort().join(', ')}.` : undefined;
  return new ProblemError({
    code: 'unknown-package',
    message: `tsdeps has put no source called ${name} in ${buildDir}.`,
    hint: choice ?? 'Run `tsdeps configure` first, or name the build folder with -B or --preset.',
  });
}

function unknown(name: Text, cause: string, hint: string): ProblemError {
  return new ProblemError({ code: 'edits-unknown', message: `The edits to ${name} cannot be told: ${cause}.`, hint });
}

function unsupported(message: string, hint: string): ProblemError {
  return new ProblemError({ code: 'not-patchable', message, hint });
}
