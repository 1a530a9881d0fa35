import type { Command } from 'commander';
import type { EditedFiles } from '../commands/edits/diff.js';
import { printable } from '../support/troubleshooting.js';
import { type ProjectFlags, resolveOptionsOf, splitNames, type TsdepsCommand } from './command.js';
import { EXIT, report } from './print.js';
import { someOf } from './status.js';

const REASONS = { generated: 'CMake generates them', 'line-ends': 'only their line ends differ' };

export function addDiffCommand(program: TsdepsCommand): void {
  program
    .projectCommand({
      usage: 'diff NAME',
      summary: "show your edits to a dependency's source folder",
      example: 'diff fmt -B build',
      ignores: ['locked', 'offline', 'verbose', 'reuse'],
    })
    .option('--exit-code', `exit with ${EXIT.differs} if there are edits`)
    .action(async (given: string[], flags: ProjectFlags & { exitCode?: true }, command: Command) => {
      const { diff } = await import('../commands/edits/diff.js');
      const result = await diff(...nameAndOptions(given, flags, command));
      if (!flags.json) printDiff(Buffer.from(result.diff));
      const asText = { ...result, diff: Buffer.from(result.diff).toString() };
      report(asText, flags, []);
      printSkipped(result, flags);
      if (flags.exitCode && result.diff.length > 0) process.exitCode ||= EXIT.differs;
    });
}

/** A file or a pipe gets the exact bytes, and a terminal no control characters. */
function printDiff(diff: Buffer): void {
  const shown = (line: string) => line.split('\t').map(printable).join('\t');
  process.stdout.write(process.stdout.isTTY ? diff.toString().split(/\r?\n/).map(shown).join('\n') : diff);
}

export function nameAndOptions(given: string[], flags: ProjectFlags, command: Command) {
  const { names, options } = splitNames(given);
  const [name, ...others] = names;
  if (!name || others.length > 0) return command.error('error: name one dependency; the build folder goes after -B');
  return [name, resolveOptionsOf(options, flags)] as const;
}

/** As with git, ignored files are not mentioned. */
export function printSkipped({ skipped }: EditedFiles, { json }: ProjectFlags): void {
  for (const [reason, words] of Object.entries(json ? {} : REASONS)) {
    const files = skipped.filter((one) => one.reason === reason).map(({ file }) => file);
    if (files.length > 0) console.error(printable(`note: left out, because ${words}: ${someOf(files)}`));
  }
}
