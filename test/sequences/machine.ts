import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type CMake, systemPath } from '../support/cmakes.js';
import { type Files, writeFiles } from '../support/files.js';
import { provider, repositoryRoot } from '../support/project.js';
import { gitEnv } from '../support/repository.js';
import { run } from '../support/run.js';

export const WAYS = ['tsdeps configure', 'tsdeps resolve, then cmake', 'cmake', 'cmake --build'] as const;

/** How a user of tsdeps configures. Under plain CMake, the first three are all `cmake`. */
export type Way = (typeof WAYS)[number];

export type Tool = 'cmake' | 'tsdeps';

export interface BuildFolder {
  name: string;
  generator: string;
  hasSecondCompiler: boolean;
  sharesDeps: boolean;
}

/** What the built program printed, or else the command that failed and its output. */
export type Outcome = { output: string; failure?: undefined } | { output?: undefined; failure: string };

export const SHARED_DEPS = 'shared-deps';

/** One user's files: the project in `app`, and beside it the prefixes and the cache. Paths are relative to `app`. */
export class Machine {
  private readonly env: NodeJS.ProcessEnv;

  constructor(
    private readonly home: string,
    readonly tool: Tool,
    private readonly cmake: CMake,
  ) {
    this.env = { PATH: systemPath, HOME: home, LC_ALL: 'C.UTF-8', TSDEPS_CACHE_DIR: join(home, 'cache'), ...gitEnv };
    this.write({ '../second-cc': '#!/bin/sh\nexec cc -DSECOND_COMPILER "$@"\n' });
  }

  path(path: string): string {
    return join(this.home, 'app', path);
  }

  /** A missing file reads as empty. */
  read(path: string): string {
    return existsSync(this.path(path)) ? readFileSync(this.path(path), 'utf8') : '';
  }

  write(files: Files): void {
    writeFiles(this.path('.'), files);
  }

  remove(...paths: string[]): void {
    for (const path of paths) rmSync(this.path(path), { recursive: true, force: true });
  }

  /** Configures, builds, and runs the program. */
  async build(folder: BuildFolder, way: Way, isFresh = false): Promise<Outcome> {
    const commands = [
      ...this.configureCommands(folder, way, isFresh),
      [this.cmake.path, '--build', folder.name],
      [this.path(`${folder.name}/app`)],
    ];
    let output = '';
    for (const [program, ...args] of commands) {
      const { status, stdout, stderr } = await run(program, args, { cwd: this.path('.'), env: this.env });
      if (status !== 0) return { failure: `${program} ${args.join(' ')}\n${stdout}${stderr}` };
      output = stdout;
    }
    return { output };
  }

  private configureCommands(folder: BuildFolder, way: Way, isFresh: boolean): string[][] {
    if (way === 'cmake --build') return [];
    const options = [
      ...['-S', '.', '-B', folder.name, '-G', folder.generator],
      `-DCMAKE_C_COMPILER=${folder.hasSecondCompiler ? this.path('../second-cc') : 'cc'}`,
      ...(folder.sharesDeps ? [`-DFETCHCONTENT_BASE_DIR=${this.path(SHARED_DEPS)}`] : []),
      ...(isFresh ? ['--fresh'] : []),
    ];
    const cmake = [this.cmake.path, ...options];
    if (this.tool === 'cmake') return [cmake];
    const launcher = [process.execPath, join(repositoryRoot, 'bin/tsdeps.js')];
    const tsdeps = (command: string) => [...launcher, command, '--cmake', this.cmake.path, ...options];
    if (way === 'tsdeps configure') return [tsdeps('configure')];
    const withProvider = [...cmake, `-DCMAKE_PROJECT_TOP_LEVEL_INCLUDES=${provider}`];
    return way === 'cmake' ? [withProvider] : [tsdeps('resolve'), withProvider];
  }
}
