import type { Command } from 'commander';
import type { ProjectFlags, TsdepsCommand } from './command.js';
import { nameAndOptions, printSkipped } from './diff.js';
import { report } from './print.js';

export function addPatchCommand(program: TsdepsCommand): void {
  program
    .projectCommand({
      usage: 'patch NAME',
      summary: 'save those edits as a patch file that tsdeps.json applies',
      example: 'patch fmt -B build',
      ignores: ['locked', 'offline', 'verbose', 'reuse'],
    })
    .action(async (given: string[], flags: ProjectFlags, command: Command) => {
      const { patch } = await import('../commands/edits/patch.js');
      const [name, options] = nameAndOptions(given, flags, command);
      const result = await patch(name, options);
      const { action, file, files } = result;
      const notes = {
        created: `Wrote ${file}. Commit it with tsdeps.json and tsdeps.lock.`,
        updated: `Updated ${file}. Commit it with tsdeps.lock.`,
        removed: `Your edits undo ${file}, so it is removed, also from tsdeps.json and tsdeps.lock.`,
        none: `${name} has no edits to save.`,
      };
      printSkipped(result, flags);
      const lines = files.map((one) => `saved ${one}`);
      report(result, flags, lines, notes[action]);
    });
}
