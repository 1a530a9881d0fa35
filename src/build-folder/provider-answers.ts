// The layout of <build>/_tsdeps, format 1:
//
//   hand-off.json     the `ProviderAnswers`, which tsdeps reads back
//   hand-off.cmake    the same for the provider, as calls of the functions in providers/internal/answers.cmake
//   cpm/              the sources that CPM_SOURCE_CACHE cannot hold (providers/internal/cpm.cmake)
//   downloads/        the files that the provider puts in place, named by their SHA-256
//   external/         what the steps of external projects need (place-external.ts)
//   top, reports/     how child processes share the lock (src/sources/top-project.ts)
//   writer/           names the build step that is writing the lock (src/provider/child-session.ts)
//   clones/           lists the clones that the project's own git commands have made (src/provider/stale-clones.ts)
//   packages/         a copy of each package that was built, and the sources of those that are added as subdirectories
//   stubs/            the files that lead find_package or FetchContent to such a package (src/packages/stubs.ts)
//   subdirectories/   the build folders of the packages that are added as subdirectories
//   logs/             the output of each build that failed
//   saved/            the user's files that a download had to overwrite
//   scratch-<owner>/  work in progress
//   scripted/         what patch scripts have changed in the sources (script-changes.ts)
//   overrides         the overrides that the project's files set (providers/internal/overrides.cmake)
//
// The answers can be computed again, so those of another format are ignored.

import { existsSync, readFileSync } from 'node:fs';
import { call } from '../language/syntax/quote.js';
import type { LockEntry } from '../lock/index.js';
import { type Population, placeOf } from '../sources/population.js';
import type { Text } from '../support/bytes.js';
import { toText } from '../support/bytes.js';
import { pathInput } from '../support/freshness.js';
import { ownedName } from '../support/owned-files.js';
import { join, NODE_PROGRAM } from '../support/path.js';
import { removePath } from '../support/rename-and-remove.js';
import { writeAtomically } from '../support/write-atomically.js';
import type { Diversion, FallbackAnswers } from './fallback-answers.js';

const FORMAT = 1;
/** The provider has tsdeps rewrite a script of any other format. */
const SCRIPT_FORMAT = 2;
export const SCRATCH_PREFIX = 'scratch-';

/** The answers that the provider can give without starting Node. */
export interface ProviderAnswers {
  /** The SHA-256 of the lockfile that they were made for, or `none`. */
  lock: string;
  /** The SHA-256 of each settings file, concatenated. */
  settings: string;
  contents: ContentAnswer[];
  downloads: DownloadAnswer[];
  externals?: ExternalAnswer[];
  fallbacks?: FallbackAnswers;
  /** The format of hand-off.cmake, and the build folder that it was written for. */
  script?: string;
}

export interface ContentAnswer {
  name: Text;
  signature: string;
  sourceDir: Text;
  /** For a download that is not unpacked: the one file that it adds to that folder. */
  file?: Text;
  /** `wait`: tsdeps may fill the source folder only when CMake asks for it. */
  action: 'ready' | 'disconnected' | 'cmake' | 'wait';
  /** The id of the stored tree that was copied into the source folder, if any. */
  tree?: string;
  /** The id of that tree without the patches from tsdeps.json, if it has any. */
  beforeSaved?: string;
  entry?: LockEntry;
  /** `tsdeps configure` checks the source again each time, as for a local folder or a link. */
  isAskedAgain?: boolean;
  /** The key of the patch commands that have run there. */
  patch?: string;
  /** The answer is valid while the copy's record has this mark (src/store/copy-record.ts). */
  record?: { path: Text; mark: string };
  /** It is valid while these files are as tsdeps left them. They are checked when the request comes. */
  placed?: { path: Text; state: string }[];
  /** It is valid while these files keep their hashes. */
  inputs: { path: Text; sha256: string }[];
  /** The same for files that the configure creates. They are checked when the request comes. */
  generated?: { path: Text; sha256: string }[];
  /** For content that is populated before `project()`: the SHA-256 of its declaration. */
  earlyDetails?: string;
}

export interface DownloadAnswer {
  signature: string;
  destination: Text;
  copy: Text;
  entry?: LockEntry;
}

export interface ExternalAnswer {
  signature: string;
  /** `cmake`: tsdeps has nothing to download. `wait`: it is not pinned, so each configure asks again. */
  action: 'ready' | 'cmake' | 'wait';
  /** CMake downloads it, which `tsdeps configure` and `TSDEPS_LOCKED` must report. */
  isUnpinned?: boolean;
  binaryDir: Text;
  /** If tsdeps downloads it. */
  sourceDir?: Text;
  entry?: LockEntry;
}

export function ownFolder(buildDir: Text): Text {
  return join(buildDir, '_tsdeps');
}

/** The answer that an earlier run gave for the same folder or single file. */
export function earlierAnswer(
  population: Population,
  earlier: Pick<ProviderAnswers, 'contents'> | undefined,
): ContentAnswer | undefined {
  const [sourceDir = '', place] = [population.sourceDir, placeOf(population)].map(toText);
  return earlierAnswerAt({ sourceDir, file: place === sourceDir ? undefined : place }, earlier);
}

export function earlierAnswerAt(
  { sourceDir, file }: Pick<ContentAnswer, 'sourceDir' | 'file'>,
  earlier: Pick<ProviderAnswers, 'contents'> | undefined,
): ContentAnswer | undefined {
  return earlier?.contents.find((answer) => answer.sourceDir === sourceDir && (answer.file ?? file) === file);
}

/** Where format 1 kept the records of copies. */
export function copiesFolder(buildDir: Text): Text {
  return join(ownFolder(buildDir), 'copies');
}

/** A folder name for this process alone. If the process is killed, the next run removes the folder. */
export function newScratchFolder(buildDir: Text): Text {
  return join(ownFolder(buildDir), SCRATCH_PREFIX + ownedName());
}

export function readAnswers(buildDir: Text): ProviderAnswers | undefined {
  try {
    const text = readFileSync(join(ownFolder(buildDir), 'hand-off.json'), 'utf8');
    const stored = JSON.parse(text) as ProviderAnswers & { format: unknown };
    return stored.format === FORMAT ? stored : undefined;
  } catch {
    return undefined;
  }
}

/** Whether hand-off.cmake exists, and the provider can use it in this build folder. */
export function isScriptCurrent({ script }: ProviderAnswers, buildDir: Text): boolean {
  return script === `${SCRIPT_FORMAT} ${buildDir}` && existsSync(join(ownFolder(buildDir), 'hand-off.cmake'));
}

/** Call it before any change to the sources, so that a killed run leaves no stale answer. */
export function withdrawAnswers(buildDir: Text): void {
  removePath(join(ownFolder(buildDir), 'hand-off.cmake'));
}

export function writeAnswers(buildDir: Text, answers: ProviderAnswers): void {
  const folder = ownFolder(buildDir);
  const stored = { ...answers, format: FORMAT, script: `${SCRIPT_FORMAT} ${buildDir}` };
  writeAtomically(join(folder, 'hand-off.json'), JSON.stringify(stored));
  writeAtomically(join(folder, 'hand-off.cmake'), scriptOf(answers, buildDir));
}

/** A file's SHA-256, or `none`, as the provider computes it. */
export function hashOfInput(path: Text): string {
  return pathInput('content', path).state;
}

function scriptOf(answers: ProviderAnswers, buildDir: Text): string {
  const { lock, settings, contents, downloads, externals = [], fallbacks } = answers;
  const origin = [String(SCRIPT_FORMAT), lock, buildDir, NODE_PROGRAM, settings];
  return [
    '# Written by tsdeps.\n',
    call('_tsdeps_note_origin', [...origin, ...pairsOf(fallbacks?.inputs ?? [])]),
    'if(NOT current)\n  return()\nendif()\n',
    ...contents.map(scriptOfContent),
    ...downloads.map(({ signature, copy }) => call('_tsdeps_note_download', [signature, copy])),
    ...externals.map(scriptOfExternal),
    ...(fallbacks ? scriptOfFallbacks(fallbacks) : []),
  ].join('');
}

function scriptOfContent(answer: ContentAnswer): string {
  const { name, signature, action, inputs, generated = [], placed = [], record, earlyDetails } = answer;
  const lines = [
    action === 'wait' ? '' : call('_tsdeps_note_content', [signature, action, ...pairsOf(inputs)]),
    generated.length === 0 ? '' : call('_tsdeps_note_generated', [signature, ...pairsOf(generated)]),
    placed.length === 0 ? '' : call('_tsdeps_note_placed', [signature, ...placed.flatMap(Object.values)]),
    record ? call('_tsdeps_note_record', [signature, record.path, record.mark]) : '',
    earlyDetails === undefined ? '' : call('_tsdeps_note_early_content', [name, earlyDetails, signature]),
  ].join('');
  return answer.isAskedAgain ? `if(NOT led)\n${lines}endif()\n` : lines;
}

function scriptOfExternal({ signature, action, isUnpinned }: ExternalAnswer): string {
  const line = action === 'wait' ? '' : call('_tsdeps_note_external', [signature, action]);
  return isUnpinned ? `if(NOT led AND NOT locked)\n${line}endif()\n` : line;
}

function pairsOf(inputs: ContentAnswer['inputs']): string[] {
  return inputs.flatMap(({ path, sha256 }) => [path, sha256]);
}

function scriptOfFallbacks({ reach, names, calls, conditions = [], answers, diversions }: FallbackAnswers): string[] {
  return [
    call('_tsdeps_note_sources', [reach, ...names]),
    call('_tsdeps_note_calls', [calls?.sum ?? '', ...(calls?.files ?? [])]),
    ...conditions.map(({ kind, name, state }) => call('_tsdeps_note_condition', [kind, name, state])),
    ...answers.map(({ signature, given, copies = '', id = '', prefix = '', configDir = '', moduleDir = '', paths }) =>
      call('_tsdeps_note_fallback', [signature, given, copies, id, prefix, configDir, moduleDir, ...paths]),
    ),
    scriptOfDiversions(diversions),
  ];
}

export function scriptOfDiversions(diversions: readonly Diversion[]): Text {
  const lines = diversions.map(({ signature, sourceDir = '', subdir = '', toolchain = '', paths }) =>
    call('_tsdeps_note_diversion', [signature, sourceDir, subdir, toolchain, ...paths]),
  );
  return lines.join('');
}
