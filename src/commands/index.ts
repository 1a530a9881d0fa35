// src/commands: what each command does, with no printing. Each takes options and returns a result with its problems.
//
//   configure.ts   runs real CMake and answers its provider (src/provider)
//   resolve.ts     evaluates the project and writes the lock (src/evaluation). resolve-presets.ts is `--all-presets`
//   update.ts      moves pins; add.ts and remove.ts edit tsdeps.json
//   edits/         status, diff and patch: the user's edits to the sources in a build folder
//   init/          writes the loader, and adds it to the presets
//   known-names.ts lists presets and packages for a shell's completion
//   why.ts         with tree.ts, evaluates through with-project.ts, which writes nothing, and asks src/explain
//   find.ts        runs one find_package, through standalone-search.ts. explain-find.ts is `--explain` and `--scan`
//   fetch.ts       needs only the lock, as does outdated/outdated.ts
//   vendor/        with export/, works from the lock, and evaluates the project for what the lock does not record
//
// A command on a project gets a `Session` from `withSession`, and one on the lock a `LockSession` from `withLock`.
// To add a command, write a file here and one in src/cli. Export it below only if the library is to offer it.

export { diff } from './edits/diff.js';
export { patch } from './edits/patch.js';
export { status } from './edits/status.js';
export { find } from './find.js';
export { resolve } from './resolve.js';
