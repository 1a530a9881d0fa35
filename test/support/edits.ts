import { cpSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { filesIn } from '../../src/store/compare-files.js';
import { scanTree } from '../../src/store/scan-tree.js';
import { library, shown, succeeded, TestProject } from './project.js';

export const NOTE = 'one\ntwo\nthree\nfour\nfive\nsix\nseven\neight\nnine\n';

/** A dependency that shows the first word of its note.txt. */
export function noted(name: string, note = NOTE, more = '') {
  const shows = `file(STRINGS note.txt words LIMIT_COUNT 1)\nmessage(STATUS "<<<\${words}>>>")\n${more}`;
  return { 'CMakeLists.txt': library(name)['CMakeLists.txt'].replace(/message.*/, () => shows), 'note.txt': note };
}

export async function configure(project: TestProject, args: string[] = [], env = {}) {
  return shown(succeeded(await project.tsdeps('configure', args, env)));
}

/** The JSON result of a command, whatever its status. */
export async function json(project: TestProject, command: string, args: string[] = [], env = {}) {
  return JSON.parse((await project.tsdeps(command, ['--json', ...args], env)).stdout);
}

export function replace(project: TestProject, path: string, from: string, to: string): void {
  project.write({ [path]: project.read(path).replace(from, to) });
}

/** Another checkout of the project, with a cache of its own. */
export function colleagueOf(project: TestProject): TestProject {
  const colleague = new TestProject({}, project.cmake);
  cpSync(project.dir, colleague.dir, { recursive: true, filter: (path) => path !== join(project.dir, 'build') });
  return colleague;
}

export function contentsOf(dir: string) {
  const files = [...filesIn(scanTree(dir)).values()];
  return Object.fromEntries(
    files.map(({ path, kind, content }) => {
      const file = Buffer.from(`${dir}/${path}`, 'latin1');
      return [path, `${kind} ${kind === 'link' ? content : readFileSync(file, 'latin1')}`];
    }),
  );
}

export function timesOf(dir: string) {
  return [statSync(dir).ino, ...[...filesIn(scanTree(dir)).values()].map(({ path, time }) => [path, time])];
}
