import type { Files } from '../support/files.js';
import { type Dependency, type Origin, word } from './dependencies.js';
import type { Random } from './random.js';

const PATCH_COMMANDS = {
  none: () => '',
  'git apply': (name: string) => `PATCH_COMMAND git apply \${CMAKE_SOURCE_DIR}/patches/${name}.patch`,
  'patch -i': (name: string) => `PATCH_COMMAND patch -p1 -i \${CMAKE_SOURCE_DIR}/patches/${name}.patch`,
  script: (name: string) => `PATCH_COMMAND sh \${CMAKE_SOURCE_DIR}/patches/${name}.sh`,
};

/** What the project's text says. Only `versions` and `patches` change during a sequence. */
export type Declarations = ReturnType<typeof chooseDeclarations>;

export function chooseDeclarations(random: Random) {
  return {
    // With the range, CMake 3.30 and later populate directly, with no sub-build.
    policies: random.pick(['3.24', '3.24...4.3']),
    // CMake patches a git source again in every configure, which only a script that can be repeated survives.
    patchCommands: {
      cloned: random.pick(['none', 'script'] as const),
      packed: random.pick(['git apply', 'patch -i', 'script'] as const),
    },
    hasHash: random.pick([true, false]),
    isHeaderInProject: random.pick([true, false]),
    versions: { cloned: 2, packed: 2, single: 2 } satisfies Record<Dependency, number>,
    patches: { cloned: 0, packed: 0 },
  };
}

export function projectFiles(declared: Declarations, origin: Origin): Files {
  return {
    'CMakeLists.txt': topList(declared, origin),
    'main.c': MAIN,
    'include/mine.h': word('mine'),
    'patches/cloned.patch': patchTo(declared.patches.cloned),
    'patches/packed.patch': patchTo(declared.patches.packed),
    'patches/cloned.sh': 'git checkout -- patched.inc && git apply "$(dirname "$0")/cloned.patch"\n',
    'patches/packed.sh': 'git apply "$(dirname "$0")/packed.patch"\n',
  };
}

/** What can be installed beside the project. `near` is searched before `far`. */
export const INSTALLABLE: Record<string, Files> = {
  'feature.h, which a check looks for': { 'near/include/feature.h': '' },
  'plugin.h, which the package gadget looks for': { 'far/include/plugin.h': '' },
  'the package gadget in the first prefix': gadgetIn('near'),
  'the package gadget in the second prefix': gadgetIn('far'),
};

function gadgetIn(prefix: string): Files {
  return {
    [`${prefix}/share/gadget/gadgetConfig.cmake`]: `find_path(PLUGIN_DIR plugin.h)\nset(GADGET ${prefix})\nif(PLUGIN_DIR)\n  string(APPEND GADGET +plugin)\nendif()\n`,
  };
}

function topList({ policies, patchCommands, hasHash, isHeaderInProject, versions }: Declarations, origin: Origin) {
  return `cmake_minimum_required(VERSION ${policies})
project(app C)
add_executable(app main.c)

include(FetchContent)
FetchContent_Declare(cloned GIT_REPOSITORY ${origin.repository} GIT_TAG v${versions.cloned}
  ${PATCH_COMMANDS[patchCommands.cloned]('cloned')})
FetchContent_Declare(packed URL ${origin.url}/packed-${versions.packed}.tar.gz
  ${hasHash ? `URL_HASH SHA256=${origin.hashes.get(versions.packed)}` : ''}
  ${PATCH_COMMANDS[patchCommands.packed]('packed')})
FetchContent_Declare(single URL ${origin.url}/v${versions.single}/single.h DOWNLOAD_NO_EXTRACT TRUE
  ${isHeaderInProject ? 'SOURCE_DIR ${CMAKE_SOURCE_DIR}/include' : ''})
FetchContent_MakeAvailable(cloned packed single)
target_include_directories(app PRIVATE include \${single_SOURCE_DIR})

cmake_path(GET CMAKE_SOURCE_DIR PARENT_PATH home)
list(APPEND CMAKE_PREFIX_PATH \${home}/near \${home}/far)
find_package(gadget CONFIG QUIET)

include(CheckIncludeFile)
set(CMAKE_REQUIRED_INCLUDES \${home}/near/include)
check_include_file(feature.h HAVE_FEATURE)
target_compile_definitions(app PRIVATE "FOUND=\\"feature=\${HAVE_FEATURE} gadget=\${GADGET}\\"")
`;
}

function patchTo(revision: number): string {
  return `--- a/patched.inc\n+++ b/patched.inc\n@@ -1 +1 @@\n-${word('unpatched')}+${word(`patch${revision}`)}`;
}

const MAIN = `int puts(const char *);
extern const char *cloned, *packed;
int main(void) {
  puts(cloned);
  puts(packed);
  puts("single:"
#include "single.h"
#include "mine.h"
  );
  puts(FOUND);
#ifdef SECOND_COMPILER
  puts("second compiler");
#endif
  return 0;
}
`;
