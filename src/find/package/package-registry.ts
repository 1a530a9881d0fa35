import type { Interpreter } from '../../language/index.js';
import { isAbsolute, parentPath, toUnixSlashes } from '../../language/paths.js';
import { isOn } from '../../language/truth.js';
import { type RegistryView, WindowsRegistry } from '../../language/windows-registry.js';
import type { Bytes } from '../../support/bytes.js';
import { WINDOWS } from '../../support/path.js';
import type { SettingValue } from '../search/locations.js';
import type { Lookup } from './find-package.js';

/** As in `NO_CMAKE_<Registry>` and `CMAKE_FIND_USE_<Registry>`, which turn it off. */
type Registry = 'PACKAGE_REGISTRY' | 'SYSTEM_PACKAGE_REGISTRY';

const ROOTS = { PACKAGE_REGISTRY: 'HKEY_CURRENT_USER', SYSTEM_PACKAGE_REGISTRY: 'HKEY_LOCAL_MACHINE' };

/**
 * The folders that the user's or the system's package registry has for a package. An entry names such a folder, or a
 * file in it. CMake deletes the user's entries that lead nowhere, and here they are only skipped.
 */
export function registeredFolders(registry: Registry, lookup: Lookup): SettingValue[] {
  if (!isUsed(registry, lookup)) return [];
  const entries = WINDOWS
    ? inWindowsRegistry(registry, lookup)
    : registry === 'PACKAGE_REGISTRY'
      ? inFiles(lookup)
      : [];
  return entries.flatMap(([name, text]) => {
    const path = toUnixSlashes(text);
    const kind = isAbsolute(path) ? lookup.cm.host.fs.stat(lookup.cm.fromProcess(path))?.kind : undefined;
    return kind ? { kind: 'registry', name, value: [kind === 'file' ? parentPath(path) : path], base: '/' } : [];
  });
}

/** Outside Windows: the package's folder in the user's package registry, if the search uses that. */
export function registryFolder(lookup: Lookup): Bytes | undefined {
  const { cm, query } = lookup;
  const home = WINDOWS ? undefined : cm.env.get('HOME');
  if (home === undefined || !isUsed('PACKAGE_REGISTRY', lookup)) return undefined;
  return cm.fromProcess(`${home}/.cmake/packages/${query.name}`);
}

function isUsed(registry: Registry, { cm, query }: Lookup): boolean {
  const setting = cm.get(`CMAKE_FIND_USE_${registry}`);
  const isWanted = setting === undefined ? !cm.isOn(`CMAKE_FIND_PACKAGE_NO_${registry}`) : isOn(setting);
  return isWanted && !query.options.disables(`NO_CMAKE_${registry}`);
}

/** Each file, with its first line. */
function inFiles(lookup: Lookup): [name: Bytes, path: Bytes][] {
  const { fs } = lookup.cm.host;
  const folder = registryFolder(lookup);
  const files = folder === undefined ? [] : (fs.list(folder) ?? []).map((entry) => `${folder}/${entry}`);
  return files.map((file) => [file, /^[^\r\n]*/.exec(fs.read(file) ?? '')?.[0] ?? '']);
}

function inWindowsRegistry(registry: Registry, { cm, query }: Lookup): [name: Bytes, path: Bytes][] {
  const keyUnder = (root: string) => `${root}\\Software\\Kitware\\CMake\\Packages\\${query.name}`;
  const windows = WindowsRegistry.of(cm);
  windows.load(Object.values(ROOTS).map(keyUnder));
  const key = keyUnder(ROOTS[registry]);
  return viewsOf(registry, cm).flatMap((view) => {
    const name = view === '32' ? key.replace('Software', 'Software\\WOW6432Node') : key;
    return windows
      .valuesIn(key, view)
      .flatMap(({ data, isString }): [Bytes, Bytes][] => (isString ? [[name, data]] : []));
  });
}

/** The views of the Windows registry to read. Only the system's keys differ by view; the target's comes first. */
function viewsOf(registry: Registry, cm: Interpreter): RegistryView[] {
  if (registry === 'PACKAGE_REGISTRY') return ['64'];
  return cm.get('CMAKE_SIZEOF_VOID_P') === '8' ? ['64', '32'] : ['32', '64'];
}
