import type { Problem } from '../support/problem.js';
import { colorsFor, printable } from './terminal.js';

const MAX_CALLERS = 12;

export function printProblems(problems: readonly Problem[]): void {
  for (const problem of problems) console.error(describeProblem(problem));
}

export function describeProblem({ code, severity, message, hint, file, line, stack = [] }: Problem): string {
  const colors = colorsFor(process.stderr);
  const paint = severity === 'error' ? colors.red : colors.yellow;
  const place = placePrefix(file, line);
  const callers = stack.filter((entry, index) => index > 0 || entry.file !== file || entry.line !== line);
  const lines = [
    ...`${place}${message}`.trimEnd().split('\n'),
    ...callers.slice(0, MAX_CALLERS).map((entry) => `called from ${entry.file}:${entry.line} (${entry.command})`),
    ...(callers.length > MAX_CALLERS ? [`and ${callers.length - MAX_CALLERS} more callers`] : []),
    ...`hint: ${hint}`.split('\n'),
  ];
  return `${paint(`${severity}[${code}]`)}: ${lines.map(printable).join('\n  ')}`;
}

export function placePrefix(file: string | undefined, line: number | undefined): string {
  return file === undefined ? '' : `${file}${line === undefined ? '' : `:${line}`}: `;
}
