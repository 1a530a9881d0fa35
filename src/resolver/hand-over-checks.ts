import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareVersions } from '../language/versions.js';
import { discard } from '../support/owned-files.js';
import { unlessRefused } from '../support/system-error.js';
import type { CheckAnswer } from '../toolchain/checks/check-answers.js';
import type { Configuration } from '../toolchain/configuration.js';
import { GENERAL, OF_A_LANGUAGE } from '../toolchain/stand-in/steering.js';
import type { ProjectEvaluation } from './evaluate-rounds.js';
import { call, newScratchFolder } from './hand-off.js';

/** A later CMake may hand more on to a check than tsdeps knows of. */
const FIRST_UNKNOWN_VERSION = '4.4';

/**
 * Writes the results of the compile checks for providers/internal/checks.cmake, and returns their folder. They serve
 * only the configure that comes next, since nothing there would notice a header that is installed later.
 */
export function handOverChecks({ checks }: ProjectEvaluation, configuration: Configuration): string | undefined {
  const { cmake, configureArgs, buildDir } = configuration;
  const answers = checks?.usable() ?? [];
  const keepsBuilds = configureArgs.includes('--debug-trycompile');
  if (answers.length === 0 || keepsBuilds || compareVersions(cmake.version, FIRST_UNKNOWN_VERSION) >= 0)
    return undefined;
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
