# Lists the overrides that are plain variables in <build>/_tsdeps/overrides, for `tsdeps status`. The cache has the
# others. Each line has a variable's name and its value in hexadecimal (src/commands/edits/overrides.ts).

function(_tsdeps_record_overrides)
  file(REMOVE "${CMAKE_BINARY_DIR}/_tsdeps/overrides")
  variable_watch(contentNameUpper _tsdeps_on_content_name)
  variable_watch(CPM_PACKAGE_ALREADY_ADDED _tsdeps_on_cpm_package)
endfunction()

# FetchContent sets this just before it looks for an override.
function(_tsdeps_on_content_name variable access name)
  if(access STREQUAL "MODIFIED_ACCESS")
    _tsdeps_record_override("FETCHCONTENT_SOURCE_DIR_${name}")
  endif()
endfunction()

# CPM reads this just before it does.
function(_tsdeps_on_cpm_package variable access is_added)
  if(access STREQUAL "READ_ACCESS" AND DEFINED CPM_ARGS_NAME AND NOT is_added AND NOT CPM_ARGS_FORCE)
    _tsdeps_record_override("CPM_${CPM_ARGS_NAME}_SOURCE")
  endif()
endfunction()

function(_tsdeps_record_override variable)
  if(${variable} AND NOT "${${variable}}" STREQUAL "$CACHE{${variable}}")
    string(HEX "${${variable}}" hex)
    file(APPEND "${CMAKE_BINARY_DIR}/_tsdeps/overrides" "${variable} ${hex}\n")
  endif()
endfunction()
