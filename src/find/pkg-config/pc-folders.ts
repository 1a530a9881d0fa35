import type { FileSystem } from '../../language/host.js';
import { parseKeywords } from '../../language/keywords.js';
import { splitList } from '../../language/lists.js';
import { isAbsolute, parentPath } from '../../language/paths.js';
import { isOff } from '../../language/truth.js';
import { WINDOWS } from '../../support/path.js';
import { below, type SearchLocation, SYSTEM_PREFIXES, splitSearchPath } from '../search/locations.js';
import { KEYWORDS } from './pc-options.js';
import type { PkgConfigCall } from './pkg-config-call.js';

const PREFIX_LISTS = ['CMAKE_PREFIX_PATH', 'CMAKE_FRAMEWORK_PATH', 'CMAKE_APPBUNDLE_PATH'];

/**
 * The folders in which a call looks for `.pc` files, in order. pkg-config's built-in folders are assumed to be the
 * usual ones, because asking for them would take another process.
 */
export function pcFolders(call: PkgConfigCall, fs: FileSystem): SearchLocation[] {
  const path = fromSetting('ENV{PKG_CONFIG_PATH}', call) ?? [];
  const builtIn = fromSetting('ENV{PKG_CONFIG_LIBDIR}', call) ?? systemFolders(call, fs);
  if (call.command !== 'cmake_pkg_config') return [...path, ...underPrefixes(call, fs), ...builtIn];
  const given = parseKeywords(call.args, KEYWORDS);
  const fromOption = (name: 'PC_PATH' | 'PC_LIBDIR') =>
    given[name]?.map((entry): SearchLocation => ({ path: entry, origin: { kind: 'option', name, entry } }));
  return [
    ...(fromOption('PC_PATH') ?? fromSetting('CMAKE_PKG_CONFIG_PC_PATH', call) ?? path),
    ...(fromOption('PC_LIBDIR') ?? fromSetting('CMAKE_PKG_CONFIG_PC_LIB_DIRS', call) ?? builtIn),
  ];
}

function fromSetting(setting: string, { settings }: PkgConfigCall): SearchLocation[] | undefined {
  const value = settings.get(setting);
  if (value === undefined) return undefined;
  const isVariable = !setting.startsWith('ENV{');
  const [kind, name] = isVariable ? (['variable', setting] as const) : (['environment', setting.slice(4, -1)] as const);
  const entries = isVariable ? splitList(value) : splitSearchPath(value);
  return entries.filter(Boolean).map((entry) => ({ path: entry, origin: { kind, name, entry } }));
}

/** The folders that FindPkgConfig adds to `PKG_CONFIG_PATH`. */
function underPrefixes(call: PkgConfigCall, fs: FileSystem): SearchLocation[] {
  const { args, settings } = call;
  if (isOff(settings.get('PKG_CONFIG_USE_CMAKE_PREFIX_PATH') ?? 'ON')) return [];
  const prefixes = [
    ...(args.includes('NO_CMAKE_PATH') ? [] : PREFIX_LISTS),
    ...(args.includes('NO_CMAKE_ENVIRONMENT_PATH') ? [] : PREFIX_LISTS.map((name) => `ENV{${name}}`)),
  ].flatMap((name) => fromSetting(name, call) ?? []);
  const architecture = settings.get('CMAKE_LIBRARY_ARCHITECTURE');
  return prefixes.flatMap((prefix) => foldersOf(prefix, architecture ? [architecture] : [], fs));
}

function systemFolders({ settings }: PkgConfigCall, fs: FileSystem): SearchLocation[] {
  const program = settings.get('PKG_CONFIG_EXECUTABLE') ?? '';
  const own = /\/bin\/[^/]+$/.test(program) && isAbsolute(program) ? parentPath(parentPath(program)) : '/usr';
  const known = settings.get('CMAKE_LIBRARY_ARCHITECTURE');
  const architectures = known ? [known] : (fs.list('/usr/lib') ?? []).filter((name) => name.includes('-linux-')).sort();
  // A pkg-config for Windows looks only beside itself.
  const prefixes = WINDOWS ? [own] : [own === '/' || own === '/usr' ? '/usr/local' : own, '/usr/local', '/usr'];
  return [...new Set(prefixes)].flatMap((entry) =>
    foldersOf({ path: entry, origin: { kind: 'variable', name: SYSTEM_PREFIXES, entry } }, architectures, fs),
  );
}

function foldersOf({ path, origin }: SearchLocation, architectures: string[], fs: FileSystem): SearchLocation[] {
  const elsewhere = WINDOWS || process.platform === 'darwin' ? [] : ['lib64', 'libdata'];
  const first = fs.stat('/etc/debian_version') ? architectures.map((name) => `lib/${name}`) : elsewhere;
  return [...first, 'lib', 'share'].map((folder) => ({ path: below(path, `${folder}/pkgconfig`), origin }));
}
