import type { Problem } from '../../support/problem.js';
import { includesOf, isFixedProvider, namesLoader, type PresetsByName } from './add-loader.js';

/** About the presets of the user, of another repository, or of a generated file. `init` does not edit those. */
export function uneditedWarnings(before: PresetsByName | undefined, after: PresetsByName, variable: string): Problem[] {
  const names = [...after.values()].filter(({ hidden }) => !hidden).map(({ name }) => name);
  const filesOf = (name: string, presets: PresetsByName = new Map()) =>
    (includesOf(name, presets, variable) ?? '').split(';').filter((file) => file !== '' && !isFixedProvider(file));
  const loads = (name: string) => namesLoader(includesOf(name, after, variable));
  const without = names.filter((name) => !loads(name) && !loads(`${name}-tsdeps`));
  const losing = names.filter((name) => filesOf(name, before).some((file) => !filesOf(name, after).includes(file)));
  const problems: Problem[] = [];
  if (without.length > 0) {
    problems.push({
      code: 'preset-skipped',
      severity: 'warning',
      message: `These presets are not in the project's own files, so they were not made to load tsdeps: ${without.join(', ')}.`,
      hint: 'Run `tsdeps init --user` too.',
    });
  }
  if (losing.length > 0) {
    problems.push({
      code: 'provider-displaced',
      severity: 'warning',
      message: `These presets now inherit ${variable} from an earlier parent, and lose what a later one lists: ${losing.join(', ')}.`,
      hint: 'In their "inherits", put that later parent first. Then run `tsdeps init --user`.',
    });
  }
  return problems;
}
