// How the downloads of child processes get into the lock: those of a nested CMake, a download step or a git command.
//
//   <top build>/_tsdeps/top   a `TopProject`, as lines of key=value. providers/internal/nested.cmake has the same form
//   <build>/_tsdeps/reports/  a `ChildReport` from each child of the process that a script is waiting for
//
// During a configure, a child reports to the CMake that started it. During the build, it writes the lock itself.

import { readFileSync } from 'node:fs';
import type { Host } from '../language/host.js';
import { isOn } from '../language/truth.js';
import type { LockEntry } from '../lock/index.js';
import { type Bytes, type Text, toText } from '../support/bytes.js';
import { join, NODE_PROGRAM } from '../support/path.js';
import type { Problem } from '../support/problem.js';
import { asFileProblem } from '../support/system-error.js';

/** The project that owns the lockfile, and how it was last configured. */
export interface TopProject {
  sourceDir: Text;
  buildDir: Text;
  lockPath: Text;
  cmake: Text;
  cacheDir?: Text;
  locked: boolean;
  offline: boolean;
}

export interface ChildReport {
  entries: LockEntry[];
  /** The CMake files that the child has read. */
  filesRead: Bytes[];
  /** For the CMake of an external project: its name and its source folder. */
  owner?: [name: Text, sourceDir: Bytes];
  problems: Problem[];
  /** The `--locked` error for a clone with no pin. A later `git checkout <full commit>` in that clone withdraws it. */
  unsettled?: { clone: Text; problem: Problem };
  /** The `.git` folder of a clone that this command has checked out at a full commit. */
  settles?: Text;
}

/** The value of `inside` for a CMake that a script starts itself. */
export const OWN_PROCESS = 'execute_process';

export function readTopProject(buildDir: Text): TopProject {
  let text: string;
  try {
    text = readFileSync(join(buildDir, '_tsdeps/top'), 'utf8');
  } catch (error) {
    throw asFileProblem(error, 'no-project', `Could not read how ${buildDir} was configured`, 'Configure it again.');
  }
  const value = (key: string) => new RegExp(`^${key}=(.*)$`, 'm').exec(text)?.[1] ?? '';
  const [locked = false, offline = false] = ['locked', 'offline'].map((key) => isOn(value(key)));
  const paths = { sourceDir: value('source'), buildDir, lockPath: value('lock'), cmake: value('cmake') };
  return { ...paths, cacheDir: value('cache') || undefined, locked, offline };
}

export function formatTopProject({ sourceDir, lockPath, cmake, cacheDir = '', locked, offline }: TopProject): Text {
  const values = { source: sourceDir, lock: lockPath, cmake, node: NODE_PROGRAM, cache: cacheDir, locked, offline };
  return ['# Written by tsdeps.\n', ...Object.entries(values).map(([key, value]) => `${key}=${value}\n`)].join('');
}

/** The `unsettled` errors that no later report withdraws. The reports are in the order of their commands. */
export function unsettledProblems(reports: readonly ChildReport[]): Problem[] {
  return reports.flatMap(({ unsettled }, index) =>
    unsettled && !reports.slice(index).some(({ settles }) => settles === unsettled.clone) ? unsettled.problem : [],
  );
}

export function reportsFolder(buildDir: Bytes): Bytes {
  return `${buildDir}/_tsdeps/reports`;
}

export function readReports({ fs, conceal }: Host, buildDir: Bytes): ChildReport[] {
  const folder = reportsFolder(buildDir);
  const names = [...(fs.list(folder) ?? [])].filter((name) => name.endsWith('.json')).sort();
  return names.map((name) => JSON.parse(toText(conceal(fs.read(`${folder}/${name}`) ?? ''))) as ChildReport);
}
