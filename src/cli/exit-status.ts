import type { Problem } from '../support/problem.js';
import { hasError } from '../support/problem.js';

export const EXIT = { done: 0, failed: 1, usage: 2 } as const;

export function exitStatusOf(problems: readonly Problem[]): number {
  if (problems.some(({ code }) => code === 'usage')) return EXIT.usage;
  return hasError(problems) ? EXIT.failed : EXIT.done;
}
