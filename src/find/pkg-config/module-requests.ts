import type { FileSystem } from '../../language/host.js';
import { parseKeywords } from '../../language/keywords.js';
import { absolutePath, fileName } from '../../language/paths.js';
import { isOff } from '../../language/truth.js';
import type { Bytes } from '../../support/bytes.js';
import type { PackageRequest } from '../package-request.js';
import { below, type SearchLocation, type SearchOrigin } from '../search/locations.js';
import { meetsConstraint } from './meets-constraint.js';
import { readPcFile } from './pc-file.js';
import { pcFolders } from './pc-folders.js';
import { KEYWORDS } from './pc-options.js';
import type { PkgConfigCall } from './pkg-config-call.js';

/** A module that a call names. */
export interface WantedModule {
  name: Bytes;
  /** Such as `>=1.2`, or empty. */
  constraint: Bytes;
  /** The argument that names it. A quoted one may name several. */
  argument: Bytes;
}

/** One `.pc` file of a module. */
export interface PcCopy {
  file: Bytes;
  version?: Bytes;
  prefix?: Bytes;
  origin?: SearchOrigin;
  /** Its version meets the call's constraint. */
  fits: boolean;
}

/** Relative folders start at `cwd`. */
interface SearchedDisk {
  fs: FileSystem;
  cwd: Bytes;
}

export const NO_PROGRAM = 'the pkg-config program was not found';
const FLAGS = ['REQUIRED', 'QUIET', 'NO_CMAKE_PATH', 'NO_CMAKE_ENVIRONMENT_PATH', 'IMPORTED_TARGET', 'GLOBAL'];

/**
 * One request for each module of a call. Whether a module was found, and its version, are what CMake learned. Its file
 * is looked up on the disk, which needs no further pkg-config process.
 */
export function moduleRequests(call: PkgConfigCall, disk: SearchedDisk): PackageRequest[] {
  const folders = pcFolders(call, disk.fs);
  const winner = call.command === 'pkg_search_module' ? call.results?.get('MODULE_NAME')?.trim() : undefined;
  // `pkg_search_module` searches for nothing if an earlier call has used its prefix with success.
  if (call.command === 'pkg_search_module' && call.results && !winner) return [];
  const wanted = wantedModules(call);
  // Of the alternatives of `pkg_search_module`, only the chosen one is a dependency.
  const chosen = winner && (wanted.findLast(({ name }) => name === winner) ?? modulesIn(winner)[0]);
  const modules = chosen ? [chosen] : wanted;
  return modules.map((module) => requestFor(module, modules, folders, call, disk));
}

export function wantedModules({ command, args }: Pick<PkgConfigCall, 'command' | 'args'>): WantedModule[] {
  const words = args.slice(1);
  if (command !== 'cmake_pkg_config') return words.filter((word) => !FLAGS.includes(word)).flatMap(modulesIn);
  const [argument = '', constraint = ''] = parseKeywords(words, KEYWORDS).rest;
  return [{ name: argument.endsWith('.pc') ? fileName(argument).slice(0, -3) : argument, constraint, argument }];
}

function modulesIn(argument: Bytes): WantedModule[] {
  const matches = argument.matchAll(/([^\s,<>=!]+)(?:\s*([<>=!]+)\s*([^\s,]+))?/g);
  return [...matches].map(([, word = '', operator = '', version = '']) => ({
    name: word.endsWith('.pc') ? fileName(word).slice(0, -3) : word,
    constraint: operator + version,
    argument,
  }));
}

function requestFor(
  module: WantedModule,
  all: readonly WantedModule[],
  folders: readonly SearchLocation[],
  call: PkgConfigCall,
  disk: SearchedDisk,
): PackageRequest {
  const { command, args, stack, parent, checks, results } = call;
  const { name, constraint, argument } = module;
  const check = checks.get(argument);
  const fits = (each: WantedModule) => copiesOf(each, folders, call, disk)[0]?.fits === true;
  const siblings = all.filter((other) => other.argument === argument);
  // pkg-config gives one answer for an argument such as "a b". The files tell which of the two is to blame.
  const isBlameless = check && siblings.length > 1 && fits(module) && !siblings.every(fits);
  const found = results !== undefined || check?.passed === true || isBlameless === true;
  const resultOf = (key: string) => results?.get(all.length > 1 ? `${name}_${key}` : key) || undefined;
  const copies = copiesOf(module, folders, call, disk);
  const used = found ? usedCopy(module, copies, resultOf, call, disk) : undefined;
  const required = args.includes('REQUIRED');
  const hasNoProgram = command !== 'cmake_pkg_config' && isOff(call.settings.get('PKG_CONFIG_EXECUTABLE') ?? '');
  return {
    ...{ name, args, stack, parent, required, found, mode: 'pkg-config', rejected: [], searches: [] },
    ...{ disabled: false, redirected: false, provided: false, uncertain: false, prefixes: folders },
    fatal: required && !found,
    version: resultOf('VERSION') ?? used?.version,
    file: used?.file,
    origin: used?.origin,
    reason: found ? undefined : hasNoProgram ? NO_PROGRAM : check?.error,
    pkgConfig: { command, constraint, copies, isCached: found && checks.size === 0 },
  };
}

/** The file with the version and prefix that CMake got. A cached result may be from outside the search path. */
function usedCopy(
  module: WantedModule,
  copies: readonly PcCopy[],
  resultOf: (key: string) => Bytes | undefined,
  call: PkgConfigCall,
  disk: SearchedDisk,
): PcCopy | undefined {
  if (call.file !== undefined) {
    const file = absolutePath(call.file, '/');
    return copies.find((copy) => copy.file === file) ?? { file, fits: true };
  }
  // FindPkgConfig splits a value at each space.
  const [version, prefix, libdir] = ['VERSION', 'PREFIX', 'LIBDIR'].map((key) => resultOf(key)?.replaceAll(';', ' '));
  const hasVersion = (copy: PcCopy) => (version === undefined ? copy.fits : copy.version === version);
  const hasPrefix = (copy: PcCopy) => absolutePath(copy.prefix ?? '', '/') === absolutePath(prefix ?? '', '/');
  const onPath = copies.filter(hasVersion);
  const beside = [libdir, prefix && `${prefix}/lib`, prefix && `${prefix}/share`].flatMap((folder) =>
    folder ? { path: `${folder}/pkgconfig` } : [],
  );
  const offPath = () => copiesOf(module, beside, call, disk).find(hasVersion);
  return (prefix === undefined ? onPath[0] : onPath.find(hasPrefix)) ?? offPath() ?? onPath[0];
}

/** A module's files in these folders, in search order. */
function copiesOf(
  { name, constraint, argument }: WantedModule,
  folders: readonly { path: Bytes; origin?: SearchOrigin }[],
  { args, settings }: PkgConfigCall,
  { fs, cwd }: SearchedDisk,
): PcCopy[] {
  const endings = settings.has('ENV{PKG_CONFIG_DISABLE_UNINSTALLED}') ? ['.pc'] : ['-uninstalled.pc', '.pc'];
  const files = argument.endsWith('.pc')
    ? [{ path: argument, origin: undefined }]
    : folders.flatMap(({ path, origin }) => endings.map((ending) => ({ path: below(path, name + ending), origin })));
  const seen = new Set<Bytes | undefined>();
  return files.flatMap(({ path, origin }) => {
    const file = absolutePath(path, cwd);
    if (fs.stat(file)?.kind !== 'file' || seen.size === seen.add(fs.realPath(file)).size) return [];
    const { version, prefix } = readPcFile(file, fs);
    return { file, version, prefix, origin, fits: meetsConstraint(version ?? '', constraint, args.includes('EXACT')) };
  });
}
