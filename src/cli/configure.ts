import { type StdioOptions, spawn } from 'node:child_process';
import type { Command } from 'commander';
import type { CMakeLaunch, ConfigureOptions } from '../resolver/resolve.js';
import { discard } from '../support/owned-files.js';
import { endWithThisProcess, mayDetach } from '../support/reaper.js';
import { EXIT, exitStatusOf } from './exit-status.js';
import { printResult } from './print-result.js';
import { LINK_OPTION, type ProjectFlags, projectCommand, resolveOptionsOf } from './project-options.js';

export function addConfigureCommand(program: Command): void {
  projectCommand(program, 'configure')
    .description('resolve, then run CMake with the provider and the same options')
    .argument('[cmake-options...]')
    .option(...LINK_OPTION)
    .option('--rerun-checks', 'let CMake build each compile check again, instead of taking the results of the resolve')
    .action(async (cmakeArgs: string[], flags: ProjectFlags & ConfigureOptions) => {
      const { resolveProject } = await import('../resolver/resolve.js');
      // CMake prints the project's messages itself.
      const { result, configure } = await resolveProject(
        { ...resolveOptionsOf(cmakeArgs, flags), onMessage: undefined },
        flags,
      );
      printResult(result, flags);
      process.exitCode = configure ? await runCMake(configure, flags) : exitStatusOf(result.problems);
    });
}

async function runCMake(
  { program, args, checksDir }: CMakeLaunch,
  { locked, offline, json }: ProjectFlags,
): Promise<number> {
  // In the environment these hold for this run only. In the cache they would stay.
  const flags = { ...(locked && { TSDEPS_LOCKED: 'ON' }), ...(offline && { TSDEPS_OFFLINE: 'ON' }) };
  const env = { ...process.env, ...flags, _TSDEPS_CHECKS: checksDir };
  const stdio: StdioOptions = ['inherit', json ? process.stderr : 'inherit', 'inherit'];
  const cmake = endWithThisProcess(() => spawn(program, args, { env, stdio, detached: mayDetach() }));
  const status = await new Promise((resolve) => cmake.on('close', resolve).on('error', resolve));
  if (checksDir) discard(checksDir);
  return status === 0 ? EXIT.done : EXIT.failed;
}
