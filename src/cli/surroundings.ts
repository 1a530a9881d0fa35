import { fstatSync, writeFileSync } from 'node:fs';
import { digest } from '../support/digest.js';

/** A shell changes these from one command to the next. */
const SHELL_STATE = new Set(['_', 'OLDPWD', 'SHLVL']);

/** All but files and arguments that a command's output depends on. A hash, since the environment may hold secrets. */
export function surroundings(): string {
  const env = Object.entries(process.env).filter(([name]) => !SHELL_STATE.has(name));
  const { rdev } = fstatSync(1);
  return digest(JSON.stringify([env.sort(), process.getuid?.(), rdev]));
}

/** Setting up `process.stdout` takes a tenth of a repeated run, but only it can wait for a pipe that is full. */
export function printAgain(stdout: string): void {
  if (stdout.length < 4096) writeFileSync(1, stdout);
  else process.stdout.write(stdout);
}
