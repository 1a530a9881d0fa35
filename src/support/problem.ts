import type { Text } from './bytes.js';

/** A place in a CMake file. */
export interface Location {
  file: Text;
  line: number;
}

/** One entry of a call stack: the command at that place. */
export interface StackEntry extends Location {
  command: Text;
}

/** An error or a warning for the user. It never contains a credential. */
export interface Problem {
  /** Permanent, in kebab-case. */
  code: string;
  severity: 'error' | 'warning';
  /** The cause, with its facts. */
  message: Text;
  /** The next step. */
  hint: Text;
  file?: Text;
  line?: number;
  /** Innermost first. */
  stack?: StackEntry[];
}

/** A failure that bad input or the machine caused. Any other exception is a bug in tsdeps. */
export class ProblemError extends Error {
  readonly problem: Problem;

  constructor(problem: Omit<Problem, 'severity'>) {
    super(problem.message);
    this.name = 'ProblemError';
    this.problem = { ...problem, severity: 'error' };
  }
}

export function hasError(problems: readonly Problem[]): boolean {
  return problems.some(({ severity }) => severity === 'error');
}

/** Undefined if `work` throws a `ProblemError`. */
export function unlessProblem<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    return ignoreProblem(error);
  }
}

/** The same for a promise's `catch`. */
export function ignoreProblem(error: unknown): undefined {
  if (error instanceof ProblemError) return undefined;
  throw error;
}
