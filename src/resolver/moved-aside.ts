import type { Problem } from '../support/problem.js';

export function movedAside(path: string, aside: string): Problem {
  return {
    code: 'edits-moved',
    severity: 'warning',
    message: `${path} had to be replaced, but was edited or was not put there by tsdeps. It is kept as ${aside}.`,
    hint: 'Take what you need from it, and delete it.',
  };
}
