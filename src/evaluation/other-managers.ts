import type { Problem } from '../support/problem.js';
import type { ResolveResult } from './types.js';

/** The package managers that keep their own locks, and the CMake files through which a project uses them. */
const MANAGERS = [
  { name: 'vcpkg', lock: 'the baseline in vcpkg.json', file: /(?:^|[/\\])buildsystems[/\\]vcpkg\.cmake$/ },
  { name: 'Conan', lock: 'conan.lock', file: /(?:^|[/\\])conan(?:_toolchain|_provider|buildinfo)?\.cmake$/ },
];

/** The part of a result that names the other package managers, given the files that the configure has read. */
export function notesOnManagers(files: readonly string[]): Pick<ResolveResult, 'notes'> {
  const notes = MANAGERS.filter(({ file }) => files.some((path) => file.test(path))).map(({ name, lock }) => ({
    code: 'other-package-manager',
    message: `The packages from ${name} follow ${lock}, and are not in tsdeps.lock.`,
  }));
  return notes.length > 0 ? { notes } : {};
}

/** False for a `not-pinned` problem in the CMake files of vcpkg or Conan, which lock their own downloads. */
export function concernsTsdeps({ code, file = '' }: Problem): boolean {
  return code !== 'not-pinned' || !MANAGERS.some((manager) => manager.file.test(file));
}
