import { writeFileSync } from 'node:fs';
import { discardTree } from '../../host/scratch.js';
import { toBytes } from '../../support/bytes.js';
import { join } from '../../support/path.js';
import { runProgramSync } from '../../support/program-call.js';
import { newTemporaryFolder } from '../../support/reaper.js';

/** Runs `cmake -P <name>` in a temporary folder. */
export function runScript(program: string, name: string, script: string, env: Record<string, string>) {
  const folder = newTemporaryFolder();
  try {
    writeFileSync(join(folder, name), script);
    const answer = runProgramSync(program, ['-P', name], { cwd: folder, env });
    return { output: answer.stdout ?? '', errors: answer.error?.message ?? answer.stderr };
  } finally {
    discardTree(toBytes(folder));
  }
}
