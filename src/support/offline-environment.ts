import { readFileSync } from 'node:fs';
import { environmentOf } from './environment.js';
import { packageFile } from './locations.js';
import type { Problem } from './problem.js';

/** Appended to, and not replaced: it is a list, which may name a local folder already. */
const EXTENDED = 'X_VCPKG_ASSET_SOURCES';

/** The variables that keep child processes off the network, given their values so far. `undefined` unsets one. */
export function offlineEnvironment(get: (name: string) => string | undefined): Record<string, string | undefined> {
  const lines = readFileSync(packageFile('providers/offline.env'), 'utf8').matchAll(/^(\w+)=(.*)$/gm);
  const variables = Object.fromEntries(
    [...lines].map(([, name = '', value = '']) => {
      const old = name === EXTENDED && get(name);
      return [name, old ? (old.endsWith(value) ? old : `${old};${value}`) : value || undefined];
    }),
  );
  return environmentOf(variables);
}

/** A script's own error does not say why its download failed. */
export function withOfflineHint(problem: Problem): Problem {
  if (problem.code !== 'cmake-error' && problem.code !== 'project-error') return problem;
  const hint = 'This run is offline. If a download failed, run once without --offline (TSDEPS_OFFLINE).';
  return { ...problem, hint: `${problem.hint}\n${hint}` };
}
