import type { Interpreter } from './interpreter.js';
import type { Argument, Block, Call, Statement } from './syntax/tree.js';

/** Measures how far a loop is from one of its possible ends, which lies at zero. */
export type Distance = () => number;

const COMPARISON = /^(?:STR)?(?:EQUAL|LESS|GREATER)(?:_EQUAL)?$/;
const REFERENCE = /\$\{([^${}]+)\}/g;
const ALWAYS = /^(?:[1-9]\d*|true|on|yes|y)$/i;
const EXITS = new Set(['break', 'return']);

/**
 * What the conditions of a `while` loop, its own and those in its body, tell of its end: the gap between two numbers
 * that one compares, and the length of each other value that one reads, such as a list of work to do.
 */
export function distancesOf({ head, body }: Block, cm: Interpreter): Distance[] {
  const conditions = [head, ...callsIn(body).filter(({ name }) => name === 'if' || name === 'elseif')];
  return conditions.flatMap(({ args }) =>
    args.map((argument, index): Distance => {
      const [left, right] = [args[index - 1], args[index + 1]];
      if (left && right && COMPARISON.test(argument.text)) {
        return () => Math.abs(Number(peek(left, cm)) - Number(peek(right, cm)));
      }
      return () => {
        const value = peek(argument, cm);
        return /^-?\d+$/.test(value) ? Math.abs(Number(value)) : value.length;
      };
    }),
  );
}

/** Whether its text shows any way for a `while` loop to end. */
export function hasWayOut({ head, body }: Block): boolean {
  return !head.args.every(({ text }) => ALWAYS.test(text)) || callsIn(body).some(({ name }) => EXITS.has(name));
}

function callsIn(statements: readonly Statement[]): Call[] {
  return statements.flatMap((statement) => {
    if (statement.kind === 'call') return [statement];
    const parts = statement.kind === 'if' ? statement.branches : [statement];
    return parts.flatMap(({ head, body }) => [head, ...callsIn(body)]);
  });
}

/** Close to what a condition makes of an argument, but no `variable_watch` notices it. */
function peek({ text }: Argument, cm: Interpreter): string {
  const expanded = text.replace(REFERENCE, (_, name: string) => cm.peek(name) ?? '');
  return cm.peek(expanded) ?? expanded;
}
