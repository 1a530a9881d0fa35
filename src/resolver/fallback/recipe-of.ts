import type { Recipe } from '../../lock/recipe.js';
import type { PackageSettings } from '../../settings/source-settings.js';

type RecipeFields = Pick<PackageSettings, keyof Recipe>;

/** Where both speak, `over` wins. */
export function recipeOf(under: RecipeFields, over: RecipeFields = {}): Recipe {
  const options = Object.entries({ ...under.options, ...over.options })
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, value]) => [name, typeof value === 'boolean' ? (value ? 'ON' : 'OFF') : String(value)]);
  return {
    compatibility: over.compatibility ?? under.compatibility,
    options: options.length > 0 ? Object.fromEntries(options) : undefined,
    sourceSubdir: over.sourceSubdir ?? under.sourceSubdir,
    addSubdirectory: over.addSubdirectory ?? under.addSubdirectory,
  };
}
