import { type StdioOptions, spawn } from 'node:child_process';
import { handOverChecks } from '../resolver/hand-over-checks.js';
import { discard } from '../support/owned-files.js';
import { endWithThisProcess, mayDetach } from '../support/reaper.js';
import type { CheckAnswer } from '../toolchain/checks/check-answers.js';
import { EXIT } from './exit-status.js';

export interface CMakeRun {
  program: string;
  args: string[];
  locked?: boolean;
  offline?: boolean;
  /** Standard output is taken by the result. */
  json?: boolean;
}

/** Returns the exit status for tsdeps. */
export async function runCMake(run: CMakeRun, buildDir: string, checks: readonly CheckAnswer[]): Promise<number> {
  const { program, args, locked, offline, json } = run;
  const checksDir = handOverChecks(checks, buildDir);
  // In the environment these hold for this run only. In the cache they would stay.
  const flags = { ...(locked && { TSDEPS_LOCKED: 'ON' }), ...(offline && { TSDEPS_OFFLINE: 'ON' }) };
  const env = { ...process.env, ...flags, _TSDEPS_RESOLVED: buildDir, _TSDEPS_CHECKS: checksDir };
  const stdio: StdioOptions = ['inherit', json ? process.stderr : 'inherit', 'inherit'];
  const cmake = endWithThisProcess(() => spawn(program, args, { env, stdio, detached: mayDetach() }));
  const status = await new Promise((resolve) => cmake.on('close', resolve).on('error', resolve));
  if (checksDir) discard(checksDir);
  return status === 0 ? EXIT.done : EXIT.failed;
}
