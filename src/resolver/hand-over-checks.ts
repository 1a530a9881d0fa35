import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { call } from '../language/syntax/quote.js';
import { discard } from '../support/owned-files.js';
import { unlessRefused } from '../support/system-error.js';
import type { CheckAnswer } from '../toolchain/checks/check-answers.js';
import { GENERAL, OF_A_LANGUAGE } from '../toolchain/stand-in/steering.js';
import { newScratchFolder } from './hand-off.js';

/**
 * Writes the results of the compile checks for providers/internal/checks.cmake, and returns their folder. They serve
 * only the configure that comes next, since nothing there would notice a header that is installed later.
 */
export function handOverChecks(answers: readonly CheckAnswer[], buildDir: string): string | undefined {
  if (answers.length === 0) return undefined;
  const folder = newScratchFolder(buildDir);
  const written = unlessRefused(() => write(folder, answers));
  if (!written) discard(folder);
  return written;
}

function write(folder: string, answers: readonly CheckAnswer[]): string {
  mkdirSync(folder, { recursive: true });
  const script = [call('_tsdeps_note_steering', [GENERAL.join('|'), OF_A_LANGUAGE.join('|')])];
  for (const { signature, subjects, sum, depends, workFolder, build } of answers) {
    const lists = Object.values(subjects).map((names) => names.join(';'));
    const result = [build.succeeded ? 'TRUE' : 'FALSE', build.output.replaceAll('\0', ' ')];
    script.push(
      call('_tsdeps_note_subjects', [signature, ...lists]),
      call('_tsdeps_note_result', [sum, ...result, workFolder, depends.join(';')]),
    );
    if (build.binary) writeFileSync(join(folder, sum), build.binary, { encoding: 'latin1', mode: 0o777 });
  }
  writeFileSync(join(folder, 'results.cmake'), script.join(''), 'latin1');
  return folder;
}
