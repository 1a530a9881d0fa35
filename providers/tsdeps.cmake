# The tsdeps dependency provider. List this file in CMAKE_PROJECT_TOP_LEVEL_INCLUDES.
#
# It answers FetchContent and find_package from the provider answers, a file that an earlier run left in the build
# folder. It starts tsdeps for whatever is not in there. internal/index.cmake lists its parts.
#
#   TSDEPS_LOCKED, TSDEPS_OFFLINE   as --locked and --offline; CMake variables or environment variables
#   TSDEPS_LOG, TSDEPS_NO_REUSE     as --verbose and --no-reuse; environment variables only

# tsdeps reads this file too when it evaluates a project that names it.
if(COMMAND _tsdeps_provider_reached)
  _tsdeps_provider_reached()
  return()
endif()

include_guard(GLOBAL)

# A nested CMake may be an older one, or may have been left behind by its top project.
if(DEFINED TSDEPS_TOP_BUILD AND (CMAKE_VERSION VERSION_LESS 3.24 OR NOT EXISTS "${TSDEPS_TOP_BUILD}/_tsdeps/top"))
  return()
endif()

# The functions below keep these policies, and the project keeps its own.
cmake_policy(PUSH)
cmake_policy(VERSION 3.24)
# Otherwise CMake warns whenever the provider reads CMAKE_WARN_DEPRECATED.
if(POLICY CMP0218)
  cmake_policy(SET CMP0218 NEW)
endif()

include("${CMAKE_CURRENT_LIST_DIR}/internal/index.cmake")

function(_tsdeps_start)
  get_property(in_try_compile GLOBAL PROPERTY IN_TRY_COMPILE)
  if(in_try_compile)
    return()
  endif()
  set_property(GLOBAL PROPERTY _tsdeps_provider_file "${CMAKE_CURRENT_FUNCTION_LIST_FILE}")
  _tsdeps_join_top_project()
  _tsdeps_join_session()
  _tsdeps_stay_offline()
  _tsdeps_load_answers()
  _tsdeps_log_answers()
  _tsdeps_serve_content()
  _tsdeps_serve_cpm()
  _tsdeps_serve_externals()
  # In a nested CMake, only downloads are served.
  if(_tsdeps_nested STREQUAL "")
    # The file that CMake was given. That from `tsdeps init` (loader.cmake) stays valid when tsdeps moves.
    get_property(entry GLOBAL PROPERTY _tsdeps_loader)
    if(NOT entry)
      set(entry "${CMAKE_CURRENT_FUNCTION_LIST_FILE}")
    endif()
    _tsdeps_survive_cache_reset("${entry}")
    _tsdeps_serve_fallbacks()
    _tsdeps_serve_packages("${entry}")
    _tsdeps_serve_checks()
    _tsdeps_record_overrides()
  endif()
  _tsdeps_start_observing()
  _tsdeps_check_prelude()
endfunction()

_tsdeps_start()
cmake_policy(POP)
