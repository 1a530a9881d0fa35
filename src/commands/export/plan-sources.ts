import { existsSync, readFileSync } from 'node:fs';
import { isPackage } from '../../evaluation/pins/is-package.js';
import { filesOf, type WrittenCall } from '../../evaluation/pins/project-text.js';
import { withSession } from '../../evaluation/session.js';
import type { ResolveOptions } from '../../evaluation/types.js';
import { analyzeProject } from '../../explain/analyze-project.js';
import { downloadName } from '../../fetch/download-name.js';
import type { LockEntry } from '../../lock/index.js';
import { isForChildProcess, TOP_FILE } from '../../lock/index.js';
import { savedPins } from '../../lock/patch-hash.js';
import { entryKey } from '../../lock/recorded-source.js';
import { describeSource } from '../../lock/source.js';
import { type Patch, SOURCE_DIR_MARK } from '../../sources/fetch-request.js';
import type { Download } from '../../sources/file-download.js';
import { commandsWithSaved } from '../../sources/patches/saved-patch.js';
import { shellLine } from '../../store/run-patch-commands.js';
import { toText } from '../../support/bytes.js';
import { redact } from '../../support/credentials.js';
import { packageFile } from '../../support/locations.js';
import {
  basename,
  fromSystem,
  isAbsolute,
  isSamePath,
  isWithin,
  join,
  normalize,
  relative,
  WINDOWS,
} from '../../support/path.js';
import type { Problem } from '../../support/problem.js';
import type { Configuration } from '../../toolchain/configuration.js';
import { folderNameOf } from '../folder-name.js';
import { attempt, declaringText, type LockSession } from '../lock-session.js';
import type { ExportInput } from './formats.js';
import { providerScript } from './provider-script.js';

/** A placeholder for the project's folder in a patch command. */
export const PROJECT_MARK = '@TSDEPS_PROJECT@';

/** Shell code that strips the top folder of an unpacked archive if it has nothing else, as CMake does. */
export const LIFT_LONE_FOLDER =
  'top=$(ls -A | grep -vx .DS_Store || true); if [ -d "$top" ]; then mv -- "$top" .tsdeps-top; ' +
  'find .tsdeps-top -mindepth 1 -maxdepth 1 -exec mv -t . -- {} +; rmdir .tsdeps-top; fi';

const NOT_BUILT = 'is listed, but must be built and installed for find_package to find it';

/** How a package manager is to hand one source to CMake. */
export interface PlannedSource extends LockEntry {
  folder: string;
  /** The `FETCHCONTENT_SOURCE_DIR_<NAME>` to set to its folder. */
  variable?: string;
  /** Where `file(DOWNLOAD)` looks for it, from the build or the source folder. */
  destination?: { root: 'build' | 'source'; path: string };
  /** Shell commands to run in its folder. */
  patchCommands: string[];
}

export interface ExportPlan {
  sources: PlannedSource[];
  /** CMake code that the configure must load first. It expects each source in the folder of its name beside it. */
  script: { name: string; text: string } | undefined;
}

/** What an evaluation of the project adds to a lock entry. */
type EvaluatedUse = Pick<PlannedSource, 'destination'> & { isDownload?: boolean; patchCommands?: string[] };

/**
 * Plans how to hand each pin to CMake. The lock lacks patch commands, the destinations of downloads, and which of
 * several sources of one name is used. For those the project is evaluated, if it exists. What is left is a warning.
 */
export async function planSources({ session, options }: ExportInput): Promise<ExportPlan> {
  const { lock, sourceDir, problems } = session;
  const namesakesOf = (entry: LockEntry) =>
    lock.filter((other) => other.name === entry.name && !isForChildProcess(other));
  const needsProject = (entry: LockEntry) =>
    !isForChildProcess(entry) && (entry.patches || entry.pin.type === 'file' || namesakesOf(entry).length > 1);
  const canEvaluate = lock.some(needsProject) && existsSync(join(sourceDir, TOP_FILE));
  const failures: Problem[] = [];
  const uses =
    (canEvaluate && (await attempt(failures, () => usesOf(options, failures)))) || new Map<string, EvaluatedUse>();
  problems.push(...failures.map((problem) => ({ ...problem, severity: 'warning' as const })));
  const sources = lock.flatMap((entry): PlannedSource[] => {
    const { name, pin } = entry;
    if (entry.via === 'git') problems.push(clonedByScript(entry));
    if (isForChildProcess(entry) && savedPins(entry).length > 0)
      problems.push(incomplete(`${name} (${describeSource(pin)}) is listed without its patches from tsdeps.json.`));
    // `FETCHCONTENT_SOURCE_DIR_<NAME>` reaches only FetchContent in the top project, so the provider serves these.
    if (isForChildProcess(entry)) return [{ ...entry, folder: folderNameOf(entry, lock), patchCommands: [] }];
    const use = uses.get(entryKey(entry));
    const namesakes = namesakesOf(entry);
    const isChosen = use !== undefined || namesakes.length === 1;
    if (!isChosen && namesakes.some((other) => uses.has(entryKey(other)))) return [];
    const isDownload = use ? use.isDownload : pin.type === 'file' && !pin.fileName && name === downloadName(pin);
    const isBuilt = isPackage(entry, session);
    const gap = isBuilt ? NOT_BUILT : gapOf(entry, use, isChosen, isDownload);
    if (gap) problems.push(incomplete(`${name} (${describeSource(pin)}) ${gap}.`));
    const isServed = isChosen && !isDownload && !isBuilt;
    const variable = isServed ? `FETCHCONTENT_SOURCE_DIR_${name.toUpperCase()}` : undefined;
    const patchCommands = use?.patchCommands ?? [];
    return [{ ...entry, folder: folderNameOf(entry, lock), variable, destination: use?.destination, patchCommands }];
  });
  const longForm = await longFormScript(session);
  const served = sources.filter((source) => isForChildProcess(source) && source.via !== 'git');
  if (served.length > 0)
    return { sources, script: { name: 'tsdeps-provider.cmake', text: providerScript(served, longForm, session) } };
  return { sources, script: longForm === undefined ? undefined : { name: 'tsdeps-long-form.cmake', text: longForm } };
}

function clonedByScript({ name, pin }: LockEntry): Problem {
  return {
    ...incomplete(
      `${name} (${describeSource(pin)}) is listed, but a script clones it with git, which needs a network.`,
    ),
    hint: 'Put the source where the script looks for it, or build from `tsdeps vendor`.',
  };
}

export function incomplete(message: string): Problem {
  const hint = 'Export from the project, with the options of the build, or add the step by hand.';
  return { code: 'export-incomplete', severity: 'warning', message, hint };
}

/** Why the exported source will not reach the build as it should, as the end of a sentence. */
function gapOf(
  entry: LockEntry,
  use: EvaluatedUse | undefined,
  isChosen: boolean,
  isDownload?: boolean,
): string | undefined {
  if (!isChosen) return 'is one of several sources of that name, so no option points CMake at it';
  if (isDownload && !use?.destination) return 'is listed, but cannot be put where file(DOWNLOAD) would find it';
  if ((use ? !use.patchCommands : entry.patches) && !isDownload) return 'is listed without its patches';
  return undefined;
}

function usesOf(options: ResolveOptions, failures: Problem[]): Promise<Map<string, EvaluatedUse>> {
  return withSession({ ...options, locked: true }, async (session) => {
    const { evaluation, reach, result } = await analyzeProject(session, options);
    const uses = new Map<string, EvaluatedUse>();
    if (!reach) failures.push(...result().problems);
    for (const { plan, fetched } of evaluation.content.populated) {
      if (plan.kind !== 'fetch' || !fetched) continue;
      uses.set(entryKey(fetched.entry), { patchCommands: commandsOf(plan.request.patch, session.configuration) });
    }
    for (const download of evaluation.content.downloads) {
      const destination = destinationOf(download, session.configuration);
      uses.set(entryKey(download.fetched.entry), { isDownload: true, destination });
    }
    return uses;
  });
}

/**
 * The patch commands as shell lines without this machine's paths. Undefined if a patch lies outside the project, or if
 * the commands do more than apply patch files.
 */
function commandsOf(patch: Patch | undefined, { sourceDir, cmake }: Configuration): string[] | undefined {
  if (patch && !patch.commands) return undefined;
  if (patch?.files.some(({ path, label }) => !isSamePath(normalize(path), join(sourceDir, label)))) return undefined;
  const portable = (word: string, index: number, words: string[]) => {
    const isProgram = word === cmake.path || index === 0 || ['&&', '||', '|'].includes(words[index - 1] ?? '');
    if (isProgram && isAbsolute(word) && !isWithin(fromSystem(word), sourceDir))
      return WINDOWS ? basename(word).replace(/\.exe$/i, '') : basename(word);
    return redact(word).replaceAll(SOURCE_DIR_MARK, '.').replaceAll(sourceDir, PROJECT_MARK);
  };
  return commandsWithSaved(patch).map((words) => shellLine(words.map(portable)));
}

function destinationOf(
  { destination, serve }: Download,
  { buildDir, sourceDir }: Configuration,
): EvaluatedUse['destination'] {
  const path = toText(destination);
  if (serve === 'on-call') return undefined;
  if (isWithin(path, buildDir)) return { root: 'build', path: relative(buildDir, path) };
  return isWithin(path, sourceDir) ? { root: 'source', path: relative(sourceDir, path) } : undefined;
}

/** The script for `CMAKE_PROJECT_TOP_LEVEL_INCLUDES`, if the long form of `FetchContent_Populate` may be used. */
async function longFormScript(session: LockSession): Promise<string | undefined> {
  const text = await declaringText(session.lock, session);
  const calls = text.callsIn([TOP_FILE, ...session.lock.flatMap(filesOf)]);
  return calls.some(isLongForm) ? readFileSync(packageFile('providers/exported/long-form.cmake'), 'utf8') : undefined;
}

/** With newer versions of CMake, CPM uses the long form for `DOWNLOAD_ONLY`. */
function isLongForm({ name, args }: WrittenCall): boolean {
  return name === 'fetchcontent_populate' ? args.length > 1 : args.includes('DOWNLOAD_ONLY');
}
