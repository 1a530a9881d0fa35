import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { CMake } from './cmakes.js';
import type { Files } from './files.js';
import { shown, succeeded, TestProject } from './project.js';

/** Each CMake with its sub-builds, and those that can also populate without one (CMP0168). */
export function populationModes(cmakes: CMake[]) {
  return cmakes.flatMap((cmake) =>
    [false, true]
      .filter((isDirect) => !isDirect || cmake.since('3.30'))
      .map((isDirect) => ({ cmake, isDirect, title: `${cmake.version}${isDirect ? ' with no sub-build' : ''}` })),
  );
}

/** Two copies of a project that go through the same steps, one under plain CMake and one under tsdeps. */
export class Twins {
  readonly plain: TestProject;
  readonly ours: TestProject;

  constructor(files: Files | string, { cmake, isDirect = false }: { cmake: CMake; isDirect?: boolean }) {
    [this.plain, this.ours] = [0, 1].map(() => new TestProject(files, cmake));
    if (isDirect) this.edit('VERSION 3.24', 'VERSION 3.24...4.0');
  }

  each<Result>(step: (project: TestProject) => Result): Result[] {
    return [this.plain, this.ours].map(step);
  }

  write(files: Files): void {
    this.each((project) => project.write(files));
  }

  edit(from: string, to: string): void {
    this.each((project) => project.edit(from, to));
  }

  /** Expects both to show the same, and returns it with what tsdeps said. `<dir>` in an option is the project's folder. */
  async configure(args: string[] = [], by: 'tsdeps' | 'provider' = 'tsdeps') {
    const inside = ({ dir }: TestProject) => ['-B', 'build', ...args.map((arg) => arg.replaceAll('<dir>', dir))];
    const { plain, ours } = this;
    const results = await Promise.all([
      plain.runCMake(['-S', '.', ...inside(plain)]),
      by === 'tsdeps' ? ours.tsdeps('configure', inside(ours)) : ours.tryConfigure(inside(ours)),
    ]);
    const [expected, found] = [plain, ours].map(({ dir }, index) =>
      shown(succeeded(results[index])).map((text) => text.replaceAll(dir, '<dir>')),
    );
    expect(found).toEqual(expected);
    return { shown: found, stderr: results[1].stderr };
  }

  /** Expects a folder to hold the same files in both, apart from a repository's own, and returns them. */
  sameFiles(folder: string, leftOut = /^$/): Record<string, string> {
    const [expected, found] = this.each(({ dir }) => {
      const root = join(dir, folder);
      const paths = existsSync(root) ? readdirSync(root, { recursive: true, encoding: 'utf8' }) : [];
      const files = paths.filter((path) => !/(?:^|\/)\.(?:git|hg|svn)(?:\/|$)/.test(path) && !leftOut.test(path));
      const read = (path: string) => readFileSync(join(root, path), 'utf8').replaceAll(dir, '<dir>');
      return Object.fromEntries(
        files.flatMap((path) => (statSync(join(root, path)).isFile() ? [[path, read(path)]] : [])),
      );
    });
    expect(found).toEqual(expected);
    return found;
  }

  /** The folders that tsdeps has moved aside, anywhere in its copy of the project or beside it. */
  saved(): string[] {
    const paths = readdirSync(join(this.ours.dir, '..'), { recursive: true, encoding: 'utf8' });
    return paths.filter((path) => /\.saved-\d+$/.test(path));
  }
}
