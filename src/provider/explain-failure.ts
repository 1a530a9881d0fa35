import { examine } from '../resolver/examine.js';
import { withRun } from '../resolver/run.js';
import type { ResolveOptions, ResolveResult } from '../resolver/types.js';
import { hasError, type Problem } from '../support/problem.js';

const FAILED: Problem = {
  code: 'cmake-error',
  severity: 'error',
  message: 'CMake could not configure the project.',
  hint: 'Its reason is above.',
};

/**
 * CMake stops at the first package that is missing, and does not say why it is. The interpreter reads the project again,
 * with the cache that CMake has left and none of the project's processes, to find them all and their causes.
 */
export async function explainFailure(options: ResolveOptions): Promise<Pick<ResolveResult, 'packages' | 'problems'>> {
  const cmakeArgs = options.cmakeArgs?.filter((arg) => arg !== '--fresh');
  const again = { ...options, cmakeArgs, onMessage: undefined };
  try {
    const { packages, problems } = await withRun(
      again,
      async (run) => (await examine({ ...run, buildsNothing: true, followsFailure: true }, again)).result(),
      { readOnly: true, obeysVariables: true },
    );
    // Any other error may come from a gap in this evaluation, and CMake has given its own.
    const told = problems.filter(({ code }) => code === 'package-missing' || code === 'version-conflict');
    return { packages, problems: hasError(told) ? told : [...told, FAILED] };
  } catch {
    return { packages: [], problems: [FAILED] };
  }
}
