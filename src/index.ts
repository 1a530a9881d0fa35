// The library's public interface, which docs/commands.md describes. The command line starts in src/cli.

export type { DiffResult } from './commands/edits/diff.js';
export type { PatchResult } from './commands/edits/patch.js';
export type { SourceStatus, StatusResult } from './commands/edits/status.js';
export { diff, find, patch, resolve, status } from './commands/index.js';
export type {
  Compatibility,
  FetchContentAnswer,
  FetchContentRequest,
  FindPackageAnswer,
  FindPackageRequest,
  PackageRecipe,
  PackageRelease,
  Provider,
} from './evaluation/plugin-api.js';
export type {
  FindOptions,
  FindResult,
  Package,
  ProgressEvent,
  ProjectMessage,
  Remedy,
  ResolveOptions,
  ResolveResult,
  UsedSource,
} from './evaluation/types.js';
export { providerPath } from './support/locations.js';
export type { Location, Problem, StackEntry } from './support/problem.js';
