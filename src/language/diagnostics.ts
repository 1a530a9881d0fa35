import type { Problem, StackEntry } from '../support/problem.js';
import { toText } from './bytes.js';
import type { Call } from './syntax/tree.js';

/** The levels of `--log-level`, from the quietest. */
export const LOG_LEVELS = ['ERROR', 'WARNING', 'NOTICE', 'STATUS', 'VERBOSE', 'DEBUG', 'TRACE'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** The codes of the errors that a failed process may have led to. */
const SCRIPT_ERRORS = new Set(['cmake-error', 'project-error']);

/** What one round has to say, and how far it can be believed. */
export class Diagnostics {
  /** The project's own `message()` output, in bytes. */
  readonly log: { level: LogLevel; text: string }[] = [];
  readonly problems: Problem[] = [];
  /** From `--log-level`. */
  logLevel: LogLevel | undefined;
  /** The round went on with a guess for something that it lacks. Nothing after that point counts. */
  guessing = false;
  /** CMake would have stopped at a missing package. The round goes on only to find the other missing ones. */
  doomed = false;
  /** Something was passed over that CMake would have done. */
  incomplete = false;
  /** A process was not run, because the round was speculating or the host does not allow it. */
  withheldProcess = false;
  /** If the last process failed: what CMake would have shown of its standard error, with a line that names it. */
  processErrors: string | undefined;

  /** Whether CMake might never come to the current command. Errors mean nothing then, and effects must wait. */
  get speculating(): boolean {
    return this.guessing || this.doomed;
  }

  print(level: LogLevel, text: string): void {
    if (!this.speculating) this.log.push({ level, text });
  }

  /** An error after a gap in the evaluation may come from that gap, so it only warns, and CMake decides. */
  report(problem: Problem): void {
    if (this.speculating) return;
    const cause = SCRIPT_ERRORS.has(problem.code) ? this.processErrors : undefined;
    if (cause) this.processErrors = undefined;
    const message = cause ? `${problem.message}\n${toText(cause)}` : problem.message;
    this.problems.push({ ...problem, message, severity: this.incomplete ? 'warning' : problem.severity });
  }
}

/** A call stack for people: innermost first, in ordinary text. */
export function describeStack(calls: readonly Call[]): StackEntry[] {
  return calls.map(({ file, line, name }) => ({ file: toText(file), line, command: name })).reverse();
}
