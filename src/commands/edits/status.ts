import { existsSync } from 'node:fs';
import { isRefilled } from '../../build-folder/cmake-stamps.js';
import { isPackage } from '../../evaluation/pins/is-package.js';
import type { ResolveOptions } from '../../evaluation/types.js';
import type { LockEntry } from '../../lock/index.js';
import { hashesOf, savedPins } from '../../lock/patch-hash.js';
import { revisionOf } from '../../lock/source.js';
import { settingsOf } from '../../settings/package-settings.js';
import { savedPatches, savedPatchesOf } from '../../settings/saved-patches.js';
import { isExempt } from '../../settings/unpinned.js';
import { readRecord, UNFINISHED } from '../../store/copy-record.js';
import { type Problem, unlessProblem } from '../../support/problem.js';
import { unlessRefused } from '../../support/system-error.js';
import { attempt } from '../lock-session.js';
import { editedFiles } from './diff.js';
import { listEdits } from './list-edits.js';
import { type LockState, lockState } from './lock-state.js';
import { type Override, overridesOf } from './overrides.js';
import { isUsed, type PlacedSources, placedSources } from './placed-sources.js';

export interface StatusResult {
  /** Absent after an error. */
  buildDir?: string;
  /** Whether CMake or tsdeps has run in that folder. */
  isConfigured: boolean;
  lock: LockState;
  sources: SourceStatus[];
  problems: Problem[];
}

export interface SourceStatus {
  name: string;
  /** `absent`: this build folder has no copy of it. `unpinned`: CMake or the project fills its folder. */
  state: 'clean' | 'edited' | 'overridden' | 'unpinned' | 'absent' | 'unknown';
  sourceDir?: string;
  /** With `edited`: the files, relative to the source folder. */
  files?: string[];
  /** With `overridden`: the variable or the settings file. */
  overriddenBy?: string;
  /** The files in "patches" of tsdeps.json. */
  patches?: string[];
  /** What else to know, such as why the state is `unknown`. */
  note?: string;
}

type Finding = Omit<SourceStatus, 'name' | 'patches'>;

/** Whether the lock is current, and which sources of a build folder are edited or overridden. */
export async function status(options: ResolveOptions = {}): Promise<StatusResult> {
  const problems: Problem[] = [];
  const result = await attempt(problems, async () => {
    const placed = await placedSources(options);
    const { buildDir } = placed.configuration;
    const { overrides, ...lock } = await lockState(placed, options);
    return { buildDir, isConfigured: isUsed(buildDir), lock, sources: list(placed, overridesOf(placed, overrides)) };
  });
  return { ...(result ?? { isConfigured: false, lock: { state: 'unknown' }, sources: [] }), problems };
}

function list(placed: PlacedSources, overrides: Map<string, Override>): SourceStatus[] {
  const { settings, lock = [], answers } = placed;
  const { sourceDir } = placed.configuration;
  const named = [...savedPatches(settings, sourceDir), ...lock].map(({ name }) => name);
  const names = new Map([...answers.keys(), ...overrides.keys(), ...named].map((name) => [name.toLowerCase(), name]));
  return [...names]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, name]) => {
      const entries = lock.filter((entry) => entry.name.toLowerCase() === key);
      const finding = examine(key, entries, overrides.get(key), placed);
      const patches = savedPatchesOf(settings, sourceDir, name)?.listed;
      const isPinned = entries.some((entry) => savedPins(entry).length > 0) || answers.get(key)?.beforeSaved;
      const isUnapplied = patches && (!isPinned || finding.state === 'overridden' || finding.state === 'unpinned');
      const note = [finding.note, isUnapplied && 'its patch is not applied'].filter(Boolean).join('; ');
      return { name, ...finding, patches, note: note || undefined };
    });
}

function examine(name: string, entries: LockEntry[], override: Override | undefined, placed: PlacedSources): Finding {
  const { settings, configuration } = placed;
  if (override) return { state: 'overridden', overriddenBy: override.by, sourceDir: override.dir };
  const answer = placed.answers.get(name);
  if (!answer) return withoutCopy(name, entries, placed);
  const { sourceDir, tree, file, entry } = answer;
  if (!existsSync(sourceDir)) return { state: 'absent' };
  if (!tree) return { state: 'unpinned', sourceDir };
  const unknown = (note: string): Finding => ({ state: 'unknown', sourceDir, note });
  if (file) return unknown('a single file is not compared');
  const record = readRecord(sourceDir);
  if (record?.link !== undefined) return { state: 'clean', sourceDir, note: 'a link into the cache' };
  if (!record?.files || record.patch === UNFINISHED || isRefilled(answer, configuration.buildDir))
    return unknown('tsdeps was not the last to fill its folder');
  const placedFiles = record.files;
  const files = unlessProblem(() => unlessRefused(() => editedFiles(listEdits(sourceDir, placedFiles)).files));
  if (!files) return unknown('its folder cannot be compared');
  const isBehind = entry && !entries.some(({ pin }) => revisionOf(pin) === revisionOf(entry.pin));
  const patchesOf = (one: LockEntry) => hashesOf(savedPins(one));
  const isRepatched = entry && !isBehind && !entries.some((one) => patchesOf(one) === patchesOf(entry));
  const isBuiltOnce = files.length > 0 && settingsOf(settings, configuration.sourceDir, name).buildOnce;
  const notes = [
    isBehind && 'not at its pin until the next configure',
    isRepatched && 'this folder gets the current patches at its next configure',
    isBuiltOnce && 'built once, without these edits',
  ];
  const note = notes.filter(Boolean).join('; ');
  return files.length > 0 ? { state: 'edited', sourceDir, files, note } : { state: 'clean', sourceDir, note };
}

function withoutCopy(name: string, [entry]: LockEntry[], { settings, configuration }: PlacedSources): Finding {
  const { sourceDir } = configuration;
  if (isExempt(settings, { name, addresses: [] })) return { state: 'unpinned' };
  if (entry && isPackage(entry, { settings, sourceDir })) {
    const { git, url } = settingsOf(
      settings.filter(({ dir }) => dir !== sourceDir),
      sourceDir,
      name,
    );
    const user = settings.find(({ dir }) => dir !== sourceDir);
    const own = settingsOf(
      settings.filter((layer) => layer !== user),
      sourceDir,
      name,
    );
    if ((git ?? url) && !(own.git ?? own.url)) return { state: 'overridden', overriddenBy: user?.file };
    return { state: 'absent', note: 'a package that is built in the cache' };
  }
  if (entry?.via || entry?.inside) return { state: 'unknown', note: 'an external project or a script gets it' };
  return entry?.pin.type === 'file' ? { state: 'unknown', note: 'a single file is not compared' } : { state: 'absent' };
}
