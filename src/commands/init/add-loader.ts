import { isAbsolute } from '../../support/path.js';
import { inherit } from '../../toolchain/presets/inherit.js';
import type { DeclaredPreset } from '../../toolchain/presets/read-presets.js';
import { withSourceDirMacro } from './derive-preset.js';
import { type PresetFiles, textOf } from './preset-files.js';

export type PresetsByName = ReadonlyMap<string, DeclaredPreset>;

/** Makes `variable` list `loader` in each visible preset of the `editable` files, with few edits. */
export function addLoader(
  files: PresetFiles,
  { variable, loader, editable }: { variable: string; loader: string; editable: readonly string[] },
): void {
  const { presets, sourceDir } = files;
  const listOf = (name: string) => includesOf(name, presets, variable);
  const original = new Map([...presets.keys()].map((name) => [name, listOf(name)]));
  const set = (preset: DeclaredPreset, inherited = '') =>
    files.setVariable(preset, variable, (written) => withLoader(written ?? inherited, loader));
  const own = [...presets.values()].filter(({ file }) => editable.includes(file));

  for (const preset of own) {
    const setting = preset.cacheVariables?.[variable];
    if (setting !== undefined && withLoader(textOf(setting), loader) !== textOf(setting)) set(preset);
  }

  // One edit of a common parent serves all that inherit from it, unless it would hide a later parent's value.
  const families = own.map((preset) => ({ preset, family: familyOf(preset, presets) }));
  families.sort((a, b) => b.family.length - a.family.length);
  const inheritsFiles = ({ name, cacheVariables }: DeclaredPreset) =>
    cacheVariables?.[variable] === undefined && withLoader(original.get(name) ?? '', loader) !== loader;
  const harmless = families.filter(({ family }) => !family.some(inheritsFiles));
  const waiting = new Set(own.filter(({ name, hidden }) => !hidden && listOf(name) === undefined));
  while (waiting.size > 0) {
    // The parent of the most waiting presets, and among equals the one that affects the fewest others.
    const [best] = harmless
      .map(({ preset, family }) => {
        const served = family.filter((heir) => waiting.has(heir));
        return { preset, served, others: family.filter(({ hidden }) => !hidden).length - served.length };
      })
      .sort((a, b) => b.served.length - a.served.length || a.others - b.others);
    if (!best?.served.length) break;
    set(best.preset);
    for (const heir of best.served) waiting.delete(heir);
  }

  // What is left gets a value of its own. Parents come first, since they have the larger families.
  for (const { preset } of families) {
    const [before, now] = [original.get(preset.name), listOf(preset.name)];
    if (preset.hidden && before === undefined) continue;
    const isRight = now === withLoader(before ?? '', loader);
    if (!isRight && preset.cacheVariables?.[variable] === undefined) set(preset, withSourceDirMacro(before, sourceDir));
  }
}

/** The text of `variable` in a preset, after inheritance. Undefined if nothing sets it. */
export function includesOf(name: string, presets: PresetsByName, variable: string): string | undefined {
  const preset = presets.get(name);
  const setting = preset && inherit(preset, presets).cacheVariables?.[variable];
  return setting === undefined ? undefined : textOf(setting);
}

/** Whether a list has the loader, or the provider itself. */
export function namesLoader(list = ''): boolean {
  return list.split(';').some((file) => /(?:^|\/)tsdeps(?:-user)?\.cmake$/.test(file) && !isFixedProvider(file));
}

/** Whether it is an absolute path from `tsdeps provider`. An upgrade outdates that, so the loader replaces it. */
export function isFixedProvider(file: string): boolean {
  return isAbsolute(file) && file.endsWith('/providers/tsdeps.cmake');
}

/** The loader goes first, so that it sees what the other files download, and a dependency provider of theirs wins. */
function withLoader(list: string, loader: string): string {
  if (namesLoader(list)) return list;
  return [loader, ...list.split(';').filter((file) => file !== '' && !isFixedProvider(file))].join(';');
}

/** A preset, and all that inherit from it. */
function familyOf(preset: DeclaredPreset, presets: PresetsByName): DeclaredPreset[] {
  const family = new Set([preset]);
  for (const { name } of family)
    for (const heir of presets.values()) if ([heir.inherits].flat().includes(name)) family.add(heir);
  return [...family];
}
