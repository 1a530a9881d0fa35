# The provider of an export (src/commands/export/provider-script.ts). Apart from the first, these functions replace those
# of the same names in ../vendored and ../internal. The package manager has verified the sources and unpacked them.

function(_tsdeps_start_exported)
  get_property(in_try_compile GLOBAL PROPERTY IN_TRY_COMPILE)
  # A download step loads this file with -P.
  if(in_try_compile OR CMAKE_SCRIPT_MODE_FILE)
    return()
  endif()
  set_property(GLOBAL PROPERTY _tsdeps_vendor_dir "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  set_property(GLOBAL PROPERTY _tsdeps_provider_file "${CMAKE_CURRENT_FUNCTION_LIST_FILE}")
  set_property(GLOBAL PROPERTY _tsdeps_index_file "${CMAKE_CURRENT_FUNCTION_LIST_FILE}")
  _tsdeps_join_top_project()
  # The exported options serve the top project's own FetchContent.
  if(NOT _tsdeps_nested STREQUAL "")
    _tsdeps_serve_content()
  endif()
  _tsdeps_serve_externals()
  _tsdeps_observe_files()
endfunction()

macro(_tsdeps_look_up_download)
  if(DEFINED CACHE{TSDEPS_TOP_BUILD})
    _tsdeps_quote_arguments()
    cmake_language(EVAL CODE "_tsdeps_find_download(${_tsdeps_quoted})")
  endif()
endmacro()

macro(_tsdeps_verify_source)
  get_property(source GLOBAL PROPERTY _tsdeps_exported_${folder})
  if("${source}" STREQUAL "")
    set(source "${vendor_dir}/${folder}")
  endif()
  set(packed "")
  if(NOT IS_DIRECTORY "${source}")
    _tsdeps_stop("tsdeps: the exported source ${source} is missing.")
  endif()
endmacro()

function(_tsdeps_copy_source)
  file(MAKE_DIRECTORY "${_tsdeps_SOURCE_DIR}")
  execute_process(COMMAND cp -RPp "${source}/." "${_tsdeps_SOURCE_DIR}" COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND chmod -R u+w "${_tsdeps_SOURCE_DIR}" COMMAND_ERROR_IS_FATAL ANY)
endfunction()

function(_tsdeps_refuse cause)
  string(REPLACE "vendored" "exported" cause "${cause}")
  _tsdeps_stop("tsdeps: ${cause}With a network, build the project under `tsdeps configure`, and export again.")
endfunction()

function(_tsdeps_get_archive result)
  set(${result} "" PARENT_SCOPE)
endfunction()

# These have nothing to do here. Replacing them also keeps the code for a tsdeps session out of the export.
macro(_tsdeps_visit_files)
endmacro()

function(_tsdeps_check_pin)
endfunction()

function(_tsdeps_watch_saved_patches)
endfunction()

function(_tsdeps_check_early_content)
endfunction()

function(_tsdeps_ask_for_content)
endfunction()

function(_tsdeps_import_cached_build)
endfunction()

function(_tsdeps_end_if_late)
endfunction()

function(_tsdeps_observe_disabled)
endfunction()
