import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import type { Problem } from '../support/problem.js';
import { exitStatusOf } from './exit-status.js';
import { describeProblem, printProblems } from './print-problems.js';
import { progressDisplay, progressLine } from './progress.js';

/** These are for tsdeps itself and its provider, which always has the same version. They are no public interface. */
export const INTERNAL_COMMANDS = ['answer-provider', 'serve-provider', 'look-ahead'];

export function addInternalCommands(program: Command): void {
  program.command('answer-provider', { hidden: true }).action(async () => {
    const { answerPackages } = await import('../provider/answer-packages.js');
    finish(await answerPackages(readFileSync(0, 'latin1'), progressDisplay(process.stderr)));
  });
  program.command('serve-provider <process>', { hidden: true }).action(serveProvider);
  program.command('look-ahead', { hidden: true }).action(async () => {
    await (await import('../provider/look-ahead-process.js')).lookAhead();
  });
}

/** Nobody reads this process's output once it is ready, so CMake prints for it. */
async function serveProvider(cmakeId: string): Promise<void> {
  const { serve } = await import('../provider/serve.js');
  const lines: string[] = [];
  const problems = await serve(readFileSync(0, 'latin1'), {
    cmakeId: Number(cmakeId),
    onReady: (folder) => process.stdout.write(folder),
    onProgress: (event) => lines.push(progressLine(event)),
    notice: (raised) => [...lines.splice(0), ...raised.map((one) => `${describeProblem(one)}\n`)].join('').trimEnd(),
  });
  finish(problems);
}

function finish(problems: Problem[]): void {
  printProblems(problems);
  process.exitCode = exitStatusOf(problems);
}
