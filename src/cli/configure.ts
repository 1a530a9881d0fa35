import type { Command } from 'commander';
import type { ConfigureOptions } from '../resolver/resolve.js';
import { exitStatusOf } from './exit-status.js';
import { printResult } from './print-result.js';
import { LINK_OPTION, type ProjectFlags, projectCommand, resolveOptionsOf } from './project-options.js';

export function addConfigureCommand(program: Command): void {
  projectCommand(program, 'configure')
    .description('resolve, then run CMake with the provider and the same options')
    .argument('[cmake-options...]')
    .option(...LINK_OPTION)
    .option('--rerun-checks', 'let CMake build each compile check again, instead of taking the results of the resolve')
    .action(async (cmakeArgs: string[], flags: ProjectFlags & ConfigureOptions) => {
      process.exitCode = await configure(cmakeArgs, flags);
    });
}

async function configure(cmakeArgs: string[], flags: ProjectFlags & ConfigureOptions): Promise<number> {
  const { resolveProject } = await import('../resolver/resolve.js');
  const { runCMake } = await import('./run-cmake.js');
  // CMake prints the project's messages itself.
  const { result, launch } = await resolveProject(
    { ...resolveOptionsOf(cmakeArgs, flags), onMessage: undefined },
    flags,
  );
  printResult(result, flags);
  if (!launch) return exitStatusOf(result.problems);
  const { program, args, buildDir, checks } = launch;
  return runCMake({ program, args, locked: flags.locked, offline: flags.offline, json: flags.json }, buildDir, checks);
}
