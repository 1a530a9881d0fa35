// What the build tools of Windows say that they have read, and where they are known to leave files out.

import { readdirSync, readFileSync } from 'node:fs';
import { decodeText } from '../../support/decode-text.js';
import { digest } from '../../support/digest.js';
import { fromSystem, isAbsolute, isWithin, join, resolve, WINDOWS } from '../../support/path.js';
import { statusOf, unlessRefused } from '../../support/system-error.js';

/** A file that was opened, in the verbose output of lld, GNU ld and link.exe. */
const OPENED = [
  /^(?:.*: )?Reading (.*[^)\n])$/gm,
  /^(?:.*: )?attempt to open (.+) succeeded$/gm,
  /^(?:.*: )?opened script file (.+)$/gm,
  /^ +Searching (.+):$/gm,
];
/** Ninja takes a header with these words in its path for the system's, and drops it from what /showIncludes prints. */
const DROPPED_BY_NINJA = /program files|microsoft visual studio/i;
/** The headers of MSVC, clang-cl and the Windows SDK. They are in the build's key. */
const OF_THE_TOOLCHAIN = /\/(?:VC\/(?:Tools|Auxiliary)|Windows Kits|lib\/clang)\//i;
/** MSBuild's file tracker ignores the files below these. */
const UNTRACKED_FOLDERS = ['APPDATA', 'LOCALAPPDATA', 'PROGRAMDATA', 'TEMP', 'TMP'];

/** The results of `unlistedHeaders`. Each tsdeps command has its own environment object, so they last for one run. */
const headerStates = new WeakMap<NodeJS.ProcessEnv, [folder: string, state: string][]>();

/** The files in a log of bin/list-link-inputs.js. */
export function linkerReadsIn(log: string): string[] {
  const text = log.replaceAll('\r\n', '\n');
  const cwd = text.slice(0, text.indexOf('\n'));
  return OPENED.flatMap((pattern) => [...text.matchAll(pattern)].map(([, path = '']) => resolve(cwd, path)));
}

/** The files that MSBuild's .tlog files list. `files` are all those in the build folder. */
export function trackedFiles(files: readonly string[]) {
  const listedIn = (pattern: RegExp) =>
    files
      .filter((path) => pattern.test(path))
      // A line with ^ names the sources of the lines below it. Cl.items.tlog has a source and its object on each line.
      .flatMap((path) => decodeText(readFileSync(path)).split(/^\^|[\n|]|;(?=[A-Z]:)/m))
      .map((path) => fromSystem(path))
      .filter((path) => isAbsolute(path));
  return {
    linked: listedIn(/\/(?:lld-)?link[^/]*\.read\.[^/]*tlog$/i),
    compiled: listedIn(/\/(?!(?:lld-)?link)[^/]*\.read\.[^/]*tlog$/i),
    written: listedIn(/\.(?:write\.[^/]*|items\.)tlog$/i),
  };
}

/** Whether the generator's lists would leave out a header or library from this folder. */
export function isUntracked(folder: string, tracker: 'showIncludes' | 'MSBuild', env: NodeJS.ProcessEnv): boolean {
  if (tracker === 'showIncludes') return DROPPED_BY_NINJA.test(folder) && !OF_THE_TOOLCHAIN.test(`${folder}/`);
  const roots = UNTRACKED_FOLDERS.flatMap((name) => env[name] || []);
  return /\/AppData\//i.test(`${folder}/`) || roots.some((root) => isWithin(folder, resolve(root)));
}

/**
 * The toolchain's folders in INCLUDE whose headers Ninja does not list, each with a hash of its files' names, sizes and
 * times. A version would not do: an update of the Windows SDK keeps its number, and people copy their own headers there.
 */
export function unlistedHeaders({ generator, env }: { generator: { name: string }; env: NodeJS.ProcessEnv }) {
  if (!WINDOWS || !generator.name.startsWith('Ninja')) return [];
  const folders = [...new Set(`${env.INCLUDE ?? ''};${env.EXTERNAL_INCLUDE ?? ''}`.split(';').map(fromSystem))];
  const states =
    headerStates.get(env) ??
    folders
      .filter((folder) => DROPPED_BY_NINJA.test(folder) && OF_THE_TOOLCHAIN.test(`${folder}/`))
      .map((folder): [string, string] => [folder, stateOfFiles(folder)]);
  headerStates.set(env, states);
  return states;
}

function stateOfFiles(folder: string): string {
  const names = unlessRefused(() => readdirSync(folder, { recursive: true, encoding: 'utf8' })) ?? [];
  const lines = names.sort().flatMap((name) => {
    const stats = statusOf(join(folder, name));
    return stats?.isFile() ? `${name} ${stats.size} ${stats.mtimeMs}` : [];
  });
  return digest(lines.join('\n'));
}
