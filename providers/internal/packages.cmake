# Serves find_package. It sets <Pkg>_DIR and declines, so that CMake skips the search but loads the package itself, in
# the caller's scope. The hints come from the look-ahead of `tsdeps configure`, which runs where there are many prefixes.

function(_tsdeps_serve_packages provider_file)
  # CMake keeps only the last provider, and cannot say whether there is one. So this one stands back unless it is first.
  get_property(hints GLOBAL PROPERTY _tsdeps_hints_file)
  if(NOT hints OR NOT CMAKE_PROJECT_TOP_LEVEL_INCLUDES)
    return()
  endif()
  list(GET CMAKE_PROJECT_TOP_LEVEL_INCLUDES 0 first)
  get_filename_component(first "${first}" ABSOLUTE)
  if(NOT first STREQUAL provider_file OR NOT CMAKE_CURRENT_LIST_FILE STREQUAL provider_file)
    return()
  endif()

  cmake_language(SET_DEPENDENCY_PROVIDER _tsdeps_find_package SUPPORTED_METHODS FIND_PACKAGE)
  variable_watch(CMAKE_FIND_PACKAGE_NAME _tsdeps_restore_found)
endfunction()

macro(_tsdeps_offer_package)
  get_property(_tsdeps_hints GLOBAL PROPERTY _tsdeps_hints_file)
  if(EXISTS "${_tsdeps_hints}")
    set_property(GLOBAL PROPERTY _tsdeps_hints_file "")
    file(READ "${_tsdeps_hints}" _tsdeps_hints)
    cmake_language(EVAL CODE "${_tsdeps_hints}")
  endif()
  get_property(_tsdeps_dir GLOBAL PROPERTY _tsdeps_package_${_tsdeps_signature})
  if(_tsdeps_dir AND NOT DEFINED ${_tsdeps_name}_DIR)
    set(${_tsdeps_name}_DIR "${_tsdeps_dir}" CACHE PATH "The folder of the configuration file of ${_tsdeps_name}")
  endif()

  # CMake would take a <Pkg>_FOUND from an earlier call as this provider's answer. It is hidden until CMake has looked.
  if(${_tsdeps_name}_FOUND)
    set(_tsdeps_found "${${_tsdeps_name}_FOUND}")
    set(_tsdeps_cached "$CACHE{${_tsdeps_name}_FOUND}")
    if(_tsdeps_found STREQUAL _tsdeps_cached)
      set(_tsdeps_found "")
    endif()
    set_property(GLOBAL PROPERTY _tsdeps_hidden_variable "${_tsdeps_name}_FOUND")
    set_property(GLOBAL PROPERTY _tsdeps_hidden_value "${_tsdeps_found}")
    set(${_tsdeps_name}_FOUND FALSE PARENT_SCOPE)
  endif()
endmacro()

# CMake sets CMAKE_FIND_PACKAGE_NAME after it has asked the provider, and before it runs any file of the package.
function(_tsdeps_restore_found variable access)
  get_property(hidden GLOBAL PROPERTY _tsdeps_hidden_variable)
  if(hidden AND access STREQUAL "MODIFIED_ACCESS")
    get_property(value GLOBAL PROPERTY _tsdeps_hidden_value)
    set_property(GLOBAL PROPERTY _tsdeps_hidden_variable "")
    set(${hidden} ${value} PARENT_SCOPE)
  endif()
endfunction()
