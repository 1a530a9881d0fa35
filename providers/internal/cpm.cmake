# Keeps CPM.cmake to the pins. CPM asks for nothing that it finds in CPM_SOURCE_CACHE, where a branch stays as it first
# was and a patch as it first applied. So tsdeps vouches for that folder, or has CPM use a copy in the build folder.

function(_tsdeps_serve_cpm)
  variable_watch(download_directory _tsdeps_on_cpm_folder)
endfunction()

# CPM names the folder just before it looks for it. It may then name it again, as this function has left it.
function(_tsdeps_on_cpm_folder _tsdeps_variable _tsdeps_access _tsdeps_cached)
  if(NOT _tsdeps_access STREQUAL "MODIFIED_ACCESS" OR NOT DEFINED CPM_ARGS_NAME OR NOT CPM_SOURCE_CACHE
      OR NOT IS_ABSOLUTE "${_tsdeps_cached}" OR NOT IS_DIRECTORY "${_tsdeps_cached}"
      OR _tsdeps_cached MATCHES "/_tsdeps/cpm/[0-9a-f]+$")
    return()
  endif()
  _tsdeps_choose_cpm_folder("${_tsdeps_cached}" _tsdeps_folder)
  if(NOT _tsdeps_folder)
    _tsdeps_resolve_project()
    _tsdeps_choose_cpm_folder("${_tsdeps_cached}" _tsdeps_folder)
  endif()
  if(_tsdeps_folder)
    set(download_directory "${_tsdeps_folder}" PARENT_SCOPE)
  endif()
endfunction()

# Sets `result` to the folder that is known to hold the pin, if there is one.
function(_tsdeps_choose_cpm_folder cached result)
  get_filename_component(cached "${cached}" ABSOLUTE)
  string(SHA256 hash "${cached}")
  string(SUBSTRING "${hash}" 0 12 hash)
  set(copy "${CMAKE_BINARY_DIR}/_tsdeps/cpm/${hash}")
  _tsdeps_look_up_cpm_folder("${copy}" has_copy)
  _tsdeps_look_up_cpm_folder("${cached}" has_cached)
  set(${result} "" PARENT_SCOPE)
  if(has_copy AND EXISTS "${copy}")
    set(${result} "${copy}" PARENT_SCOPE)
  elseif(has_cached)
    set(${result} "${cached}" PARENT_SCOPE)
  endif()
endfunction()

function(_tsdeps_look_up_cpm_folder folder result)
  string(SHA256 signature "${folder}")
  get_property(action GLOBAL PROPERTY _tsdeps_content_${signature})
  # Another project may have filled the folder anew.
  _tsdeps_check_record(${signature})
  if(NOT recorded)
    set(action "")
  endif()
  set(${result} "${action}" PARENT_SCOPE)
endfunction()
