import { noteWithheld } from '../../language/commands/files/launch.js';
import type { PipelineRequest, PipelineResult } from '../../language/host.js';
import type { Interpreter } from '../../language/interpreter.js';
import { digest } from '../../support/digest.js';

/** Runs a program as `execute_process` would. Undefined when the host withholds it. */
export function runForScript(
  commandLine: readonly string[],
  options: Pick<PipelineRequest, 'cwd' | 'mergeErrors'>,
  cm: Interpreter,
): PipelineResult | undefined {
  const cmake = cm.cache.value('CMAKE_COMMAND') ?? '';
  const request = { ...options, cmake, env: new Map(cm.env), commands: [commandLine], binary: true };
  const { speculating } = cm.diagnostics;
  const result = cm.host.execute(request, { speculating, isQuery: false });
  if (!result && !speculating) noteWithheld(request.commands, cm);
  return result;
}

/** A folder in the overlay that is named after its content, so that the host tells the programs in such folders apart. */
export function scratchFolder(content: string, cm: Interpreter): string {
  return `${cm.project.top.binaryDir}/CMakeFiles/CMakeScratch/${digest(content).slice(0, 12)}`;
}
