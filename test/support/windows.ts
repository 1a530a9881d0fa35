// The tests in test/windows run tsdeps as a Windows program: directly on Windows, and under Wine elsewhere.
import { join } from 'node:path';
import { systemPath } from './cmakes.js';
import { builtProgram } from './demo.js';
import type { Files } from './files.js';
import { repositoryRoot, shown, succeeded, TestProject } from './project.js';
import { run } from './run.js';

const IS_NATIVE = process.platform === 'win32';

/** The path by which a Windows program knows a file of the tests, with forward slashes. */
export function windowsPath(path: string): string {
  if (IS_NATIVE) return path.replaceAll('\\', '/');
  return path.includes('/drive_c/') ? path.replace(/^.*\/drive_c/, 'C:') : `Z:${path}`;
}

/** Runs a Windows program: `node`, `cmake`, `git`, `cmd`, `reg`, or one with a path. */
export function runOnWindows(program: string, args: string[], { cwd, env = {} }: { cwd: string; env?: object }) {
  if (IS_NATIVE)
    return run(program, args, { cwd, env: { CMAKE_GENERATOR: 'Ninja', ...process.env, PATH: systemPath, ...env } });
  const { PATH, HOME, TSDEPS_WINE_LAB } = process.env;
  const lab = join(repositoryRoot, 'scripts/wine/lab');
  return run(lab, ['run', program, ...args], { cwd, env: { ...env, PATH, HOME, TSDEPS_WINE_LAB } });
}

/**
 * CMake's options for a C compiler that takes MSVC's options. On Windows that is the default one. Under Wine it is
 * clang-cl, with no C library and so no startup code.
 */
export const MSVC_STYLE = IS_NATIVE
  ? []
  : [`-DCMAKE_TOOLCHAIN_FILE=${windowsPath(join(repositoryRoot, 'scripts/wine/clang-cl.cmake'))}`];

/** Spares FetchContent a sub-build for each source, which is slow under Wine. */
export const DIRECT = ['-DCMAKE_POLICY_DEFAULT_CMP0168=NEW'];

/** A `TestProject` whose tsdeps and CMake are Windows programs. `dir` is for the test, and `path` for those. */
export class WindowsProject extends TestProject {
  readonly path = windowsPath(this.dir);

  constructor(files: Files | string, folder = 'app') {
    super(files, undefined, folder);
    const home = windowsPath(this.env.HOME);
    for (const name of ['PATH', 'HOME']) delete this.env[name];
    Object.assign(this.env, { [IS_NATIVE ? 'HOME' : 'WINEHOME']: home, TSDEPS_CACHE_DIR: `${home}/cache` });
  }

  run(program: string, args: string[] = [], env = {}) {
    return runOnWindows(program, args, { cwd: this.dir, env: { ...this.env, ...env } });
  }

  /** Builds a configured folder, and runs one of its programs. */
  async buildAndRun(folder: string, name: string, env = {}) {
    succeeded(await this.runCMake(['--build', folder], env));
    return this.run(windowsPath(builtProgram(join(this.dir, folder), name)), [], env);
  }

  override emptyCache(): void {
    super.emptyCache();
    this.env.TSDEPS_CACHE_DIR = windowsPath(this.env.TSDEPS_CACHE_DIR);
  }

  override tsdeps(command: string, args: string[] = [], env = {}) {
    return this.run('node', [windowsPath(join(repositoryRoot, 'bin/tsdeps.js')), command, ...args], env);
  }

  override runCMake(args: string[], env = {}) {
    return this.run('cmake', args, env);
  }

  override tryConfigure(args: string[] = [], env = {}) {
    const provider = windowsPath(join(repositoryRoot, 'providers/tsdeps.cmake'));
    return this.runCMake(['-S', '.', '-B', 'build', `-DCMAKE_PROJECT_TOP_LEVEL_INCLUDES=${provider}`, ...args], env);
  }

  override async plain(args: string[] = [], env = {}) {
    const result = succeeded(await this.runCMake(['-S', '.', '-B', 'plain', ...args], env));
    return shown(result).map((text) => text.replaceAll(`${this.path}/plain`, `${this.path}/build`));
  }
}
