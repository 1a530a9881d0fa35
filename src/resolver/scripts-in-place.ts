import { basename } from 'node:path';
import { toBytes } from '../language/bytes.js';
import { isWithin } from '../language/paths.js';
import { type HandOff, hashOfInput } from './hand-off.js';

/** The CMake scripts that an earlier run put in the build folder and that are still as it left them, in bytes. */
export function scriptsInPlace(earlier: HandOff | undefined, buildDir: string): string[] {
  return (earlier?.downloads ?? [])
    .filter(({ destination }) => destination.endsWith('.cmake') && isWithin(destination, buildDir))
    .filter(({ destination, copy }) => hashOfInput(destination) === basename(copy))
    .map(({ destination }) => toBytes(destination));
}
