// Local paths, in the one form that tsdeps uses everywhere. It is CMake's: forward slashes only, and on
// Windows a root of `C:/` or `//server/share`. Node and Windows accept that form too.
//
// The functions have the names of Node's, and all give that form. A path from anywhere else, such as the environment or
// a program's output, passes through `resolve` or `fromSystem` first. Only this file imports `node:path`.
import { realpathSync } from 'node:fs';
import { posix, win32 } from 'node:path';
import type { Like, Text } from './bytes.js';

/** For paths that are not on the disk, such as those in an archive or an address. */
export { posix };

export const WINDOWS = process.platform === 'win32';

/** On these systems a disk usually ignores the case of letters. */
export const MAY_IGNORE_CASE = WINDOWS || process.platform === 'darwin';

const system = WINDOWS ? win32 : posix;
const WINDOWS_ROOT = /^(?:[a-z]:\/|\/\/[^/]+\/[^/]+|\/)/i;

/** Between the entries of a list such as `PATH`. */
export const delimiter = system.delimiter;
export const { basename, isAbsolute } = system;
export const dirname = inOurForm(system.dirname);
export const join = inOurForm(system.join);
export const normalize = inOurForm(system.normalize);
/** Between two drives there is no relative path, so the result is absolute. */
export const relative = inOurForm(system.relative);
export const resolve = inOurForm(system.resolve);

/** `c:\a`, and `\\?\C:\a` for a long path, become `C:/a`. Elsewhere a backslash is part of a name. */
export function fromSystem<S extends string>(path: S): Like<S> {
  if (!WINDOWS) return path as string as Like<S>;
  return path
    .replaceAll('\\', '/')
    .replace(/^\/\/[?.]\/(?:(UNC\/)|(?=[a-z]:))/i, (_, isShare) => (isShare ? '//' : ''))
    .replace(/^[a-z]:/, (drive) => drive.toUpperCase())
    .replace(/^(\/\/[^/]+\/[^/]+)\/$/, '$1') as Like<S>;
}

/** For the few programs that need backslashes, such as `cmd.exe`. */
export function toSystem<S extends string>(path: S): Like<S> {
  return (WINDOWS ? path.replaceAll('/', '\\') : path) as Like<S>;
}

/** `/`, `C:/` or `//server/share`. Empty for a relative path. */
export function rootOf<S extends string>(path: S): Like<S> {
  return (WINDOWS ? (WINDOWS_ROOT.exec(path)?.[0] ?? '') : path[0] === '/' ? '/' : '') as Like<S>;
}

/** Whether a text has a slash, or on Windows a backslash. */
export function hasSlash(text: string): boolean {
  return text.includes('/') || (WINDOWS && text.includes('\\'));
}

/** Whether `path` is `folder` or lies below it. Both are absolute and normal. */
export function isWithin<S extends string>(path: S, folder: Like<S>): boolean {
  const { length } = folder;
  const starts = WINDOWS ? isSamePath<string>(path.slice(0, length), folder) : path.startsWith(folder);
  return (
    starts &&
    (path.length === length || path[length] === '/' || (folder.endsWith('/') && rootOf(folder).length === length))
  );
}

/** Compares the text only, and on Windows ignores the case of ASCII letters. For other letters, use `realPath` first. */
export function isSamePath<S extends string>(one: S, other: Like<S>): boolean {
  return (one as string) === other || (WINDOWS && one.length === other.length && pathKey(one) === pathKey(other));
}

/** A key for maps, which is equal for two paths if `isSamePath` is true. */
export function pathKey(path: string): string {
  return WINDOWS ? path.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : path;
}

/** With no links, and spelled as on the disk. Throws if nothing is there. */
export function realPath(path: Text): Text {
  return fromSystem(process.platform === 'linux' ? realpathSync(path) : realpathSync.native(path));
}

/** The Node that runs this process, or the single executable, which runs the scripts in bin/ as Node does. */
export const NODE_PROGRAM: Text = fromSystem(process.execPath);

export function currentFolder(): Text {
  return fromSystem(process.cwd());
}

function inOurForm<Args extends string[]>(action: (...paths: Args) => string): (...paths: Args) => string {
  return WINDOWS ? (...paths) => fromSystem(action(...paths)) : action;
}
