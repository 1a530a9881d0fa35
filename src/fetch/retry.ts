import { setTimeout as sleep } from 'node:timers/promises';
import { type Problem, ProblemError } from '../support/problem.js';

export const ATTEMPTS = 5;
/** Each of these has taken many seconds already. */
const ATTEMPTS_AFTER_TIMEOUT = 2;
const FIRST_DELAY_MS = 150;
const LONGEST_DELAY_MS = 60_000;

/** Runs `attempt` until it gives anything but a `TransientError`, with growing pauses and a few times at most. */
export async function retry<T>(attempt: () => Promise<T>, signal: AbortSignal): Promise<T> {
  let timeouts = 0;
  for (let count = 1; ; count++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof TransientError) || count === ATTEMPTS) throw error;
      if (error.advice.timedOut && ++timeouts === ATTEMPTS_AFTER_TIMEOUT) throw error;
      const delay = Math.max(FIRST_DELAY_MS * 2 ** (count - 1), error.advice.waitMs ?? 0);
      await sleep(Math.min(delay, LONGEST_DELAY_MS), undefined, { signal });
    }
  }
}

export interface RetryAdvice {
  timedOut?: boolean;
  /** From `Retry-After`. */
  waitMs?: number;
}

/** A failure that another attempt might not meet. */
export class TransientError extends ProblemError {
  constructor(
    problem: Omit<Problem, 'severity'>,
    readonly advice: RetryAdvice = {},
  ) {
    super(problem);
  }
}
