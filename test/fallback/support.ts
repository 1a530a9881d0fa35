import { join } from 'node:path';
import { resolve } from '../../src/index.js';
import type { Files } from '../support/files.js';
import type { TestProject } from '../support/project.js';
import { Repository } from '../support/repository.js';

interface PackageOptions {
  /** The arguments of a `find_package` call that its source and its config file both make. */
  needs?: string;
  rule?: string;
  more?: string;
}

/** A source that needs no compiler. Its config file shows its version, its FLAVOUR, and what it was built against. */
export function installable(name: string, version: string, options: PackageOptions = {}): Files {
  const { needs, rule = 'SameMajorVersion', more = '' } = options;
  const against = needs ? ` on \${${needs.split(' ')[0]}_VERSION}` : '';
  return {
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.24)
project(${name} VERSION ${version} LANGUAGES NONE)
${needs ? `find_package(${needs} REQUIRED)` : ''}
${more}
set(shown "${name} ${version}\${FLAVOUR}${against}")
configure_file(config.in ${name}Config.cmake @ONLY)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(${name}ConfigVersion.cmake COMPATIBILITY ${rule} ARCH_INDEPENDENT)
install(FILES \${PROJECT_BINARY_DIR}/${name}Config.cmake \${PROJECT_BINARY_DIR}/${name}ConfigVersion.cmake DESTINATION lib/cmake/${name})
`,
    'config.in': `include(CMakeFindDependencyMacro)
${needs ? `find_dependency(${needs})` : ''}
if(NOT TARGET ${name}::${name})
  add_library(${name}::${name} INTERFACE IMPORTED)
  message(STATUS "<<<@shown@>>>")
endif()
set(${name}_HOME "@CMAKE_INSTALL_PREFIX@")
`,
  };
}

/** A served repository with a tag for each version. A pair gives a version its own options. */
export function releases(
  origin: { root: string; url: string },
  name: string,
  versions: (string | [string, PackageOptions])[],
  options?: PackageOptions,
) {
  const repository = new Repository(join(origin.root, name));
  for (const [version, own] of versions.map((one) => (typeof one === 'string' ? ([one, options] as const) : one)))
    repository.commit(installable(name, version, own), `v${version}`);
  return { repository, git: `${origin.url}/${name}` };
}

export function settings(content: object): Files {
  return { 'tsdeps.json': JSON.stringify(content) };
}

/** The library call, with the names of what it had to build. */
export async function resolveHere(project: TestProject, options = {}) {
  const built: string[] = [];
  const onProgress = (event) => event.type === 'building' && built.push(event.name);
  const result = await resolve({
    cwd: project.dir,
    env: project.env,
    cmake: project.cmake.path,
    onProgress,
    ...options,
  });
  const summary = result.packages.map(({ status, name, version }) => `${status} ${name} ${version}`);
  return { ...result, built, summary };
}
