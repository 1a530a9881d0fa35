# The code that CMake runs for tsdeps. ../tsdeps.cmake starts it, and the vendored provider uses its hooks too.
#
# The provider intercepts what a project asks for. It looks for the result in the provider answers, a file that an
# earlier run left in the build folder. What is not there, it asks of the session: one tsdeps process for each configure.
#
# Code that runs in the project's scope prefixes its variables with _tsdeps_, so that it hides none of the project's.
#
# Do not watch a variable that may hold a path from the user. CMake reads its value as code, so C:\sdk stops the configure.

# Reads the provider answers.
include("${CMAKE_CURRENT_LIST_DIR}/answers.cmake")
# Builds a request, sends it to the session, and reports what the configure does.
include("${CMAKE_CURRENT_LIST_DIR}/request.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/session.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/observe.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/pkg-config.cmake")
# FetchContent, CPM.cmake and file(DOWNLOAD).
include("${CMAKE_CURRENT_LIST_DIR}/content.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/cpm.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/overrides.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/downloads.cmake")
# ExternalProject_Add, and what a script's own processes download.
include("${CMAKE_CURRENT_LIST_DIR}/externals.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/processes.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/nested.cmake")
# What was downloaded before project(), and the environment of an offline run.
include("${CMAKE_CURRENT_LIST_DIR}/prelude.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/offline.cmake")

# find_package for installed packages: skips a search that the look-ahead has already done.
include("${CMAKE_CURRENT_LIST_DIR}/package-request.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/packages.cmake")
# find_package for packages that are built from source. build-settings.cmake is loaded only by those who build them.
include("${CMAKE_CURRENT_LIST_DIR}/fallback-request.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/fallbacks.cmake")
# try_compile.
include("${CMAKE_CURRENT_LIST_DIR}/checks.cmake")
# Keeps the provider loaded when CMake drops its cache.
include("${CMAKE_CURRENT_LIST_DIR}/cache-reset.cmake")
