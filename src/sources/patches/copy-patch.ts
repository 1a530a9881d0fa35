import { mkdirSync } from 'node:fs';
import { runPipeline } from '../../language/commands/files/launch.js';
import type { Interpreter } from '../../language/index.js';
import { absolutePath } from '../../language/paths.js';
import { asProgramCall, runPatchCommands } from '../../store/run-patch-commands.js';
import type { Bytes } from '../../support/bytes.js';
import { toBytes, toText } from '../../support/bytes.js';
import { environmentOf } from '../../support/environment.js';
import type { Problem } from '../../support/problem.js';
import type { CopyPatch } from '../fetch-request.js';
import type { FetchedPopulation } from '../population.js';
import { commandsWithSaved } from './saved-patch.js';

/** Runs patch commands in the source folder itself, with the script's environment. */
export async function runCopyPatch({ plan, sourceDir }: FetchedPopulation, patch: CopyPatch): Promise<void> {
  const { name, transport } = plan.request;
  for (const folder of patch.folders) mkdirSync(folder, { recursive: true });
  const options = { name, env: environmentOf(transport.env), hasShell: patch.hasShell };
  await runPatchCommands(patch.commands, toText(sourceDir), options);
}

/**
 * Runs a `CopyPatch` on the sources that the interpreter sees, like any other process of the project. The result is
 * never cached. It may fail here and still work under real CMake, so a failure is only a warning.
 */
export function previewPatch(name: Bytes, patch: CopyPatch, sourceDir: Bytes, cm: Interpreter): Problem | undefined {
  for (const folder of patch.folders) cm.host.fs.makeDirectory(absolutePath(toBytes(folder), '/'));
  for (const command of commandsWithSaved(patch)) {
    const commands = [asProgramCall(command, patch.hasShell).map(toBytes)];
    const request = { commands, cwd: sourceDir, mergeErrors: true, binary: false };
    const { result, output, isWithheld } = runPipeline(cm, request, false);
    if (isWithheld) return undefined;
    if (result === '0') continue;
    if (!cm.diagnostics.speculating) cm.diagnostics.noteGap();
    return {
      code: 'patch-failed',
      severity: 'warning',
      message: toText(
        `The patch command of ${name} failed in a trial run, so its sources are read as they are.\n${output}`,
      ).trim(),
      hint: 'It runs in the source folder when CMake asks for it. If it fails there too, check that it fits the pinned version.',
    };
  }
  return undefined;
}
