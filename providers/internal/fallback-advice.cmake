# Shows the `tsdeps add` command when a required package is missing.
#
# No command runs after CMake's own error, so this watches the last variables that are read before it. A search for a
# config file ends by caching its result, which reads <Pkg>_DIR under policy CMP0126 and that policy's warning switch
# without it. A Find module ends in find_package_handle_standard_args, which reads its reason only on failure.

function(_tsdeps_serve_advice)
  # `tsdeps configure` reports the package itself.
  get_property(led GLOBAL PROPERTY _tsdeps_led)
  if(led)
    return()
  endif()
  variable_watch(CMAKE_POLICY_WARNING_CMP0126 _tsdeps_on_config_result)
  # On Windows the other two may have backslashes, which a watch cannot take.
  if(CMAKE_HOST_WIN32)
    return()
  endif()
  variable_watch(CMAKE_FIND_PACKAGE_NAME _tsdeps_watch_result)
  variable_watch(FPHSA_REASON_FAILURE_MESSAGE _tsdeps_on_module_result)
endfunction()

function(_tsdeps_watch_result variable access name)
  if(access STREQUAL "MODIFIED_ACCESS")
    # A second watch of the same variable would only repeat the call.
    get_property(watched GLOBAL PROPERTY "_tsdeps_result_watched_${name}")
    if(NOT watched)
      set_property(GLOBAL PROPERTY "_tsdeps_result_watched_${name}" TRUE)
      variable_watch("${name}_DIR" _tsdeps_on_config_result)
    endif()
  endif()
endfunction()

function(_tsdeps_on_config_result _tsdeps_variable _tsdeps_access)
  if(NOT (_tsdeps_access STREQUAL "UNKNOWN_DEFINED_ACCESS" OR _tsdeps_variable MATCHES "CMP0126$"))
    return()
  endif()
  set(_tsdeps_name "${CMAKE_FIND_PACKAGE_NAME}")
  if(NOT ${_tsdeps_name}_FIND_REQUIRED OR ${_tsdeps_name}_FIND_MODULE
      OR NOT "${${_tsdeps_name}_DIR}" MATCHES "-NOTFOUND$")
    return()
  endif()
  # CMake will try a Find module next, which may still succeed.
  if(CMAKE_FIND_PACKAGE_PREFER_CONFIG)
    foreach(_tsdeps_folder IN LISTS CMAKE_MODULE_PATH ITEMS "${CMAKE_ROOT}/Modules")
      if(EXISTS "${_tsdeps_folder}/Find${_tsdeps_name}.cmake")
        return()
      endif()
    endforeach()
  endif()
  _tsdeps_advise("${_tsdeps_name}")
endfunction()

function(_tsdeps_on_module_result _tsdeps_variable _tsdeps_access)
  if(_tsdeps_access MATCHES "READ" AND DEFINED __msg AND "${_NAME}" STREQUAL "${CMAKE_FIND_PACKAGE_NAME}")
    _tsdeps_advise("${_NAME}")
  endif()
endfunction()

function(_tsdeps_advise _tsdeps_name)
  get_property(_tsdeps_advised GLOBAL PROPERTY "_tsdeps_advised_${_tsdeps_name}")
  get_property(_tsdeps_served GLOBAL PROPERTY "_tsdeps_served_${_tsdeps_name}")
  if(${_tsdeps_name}_FIND_REQUIRED AND NOT _tsdeps_advised AND NOT _tsdeps_served)
    set_property(GLOBAL PROPERTY "_tsdeps_advised_${_tsdeps_name}" TRUE)
    set(_tsdeps_install "")
    if(CMAKE_HOST_SYSTEM_NAME STREQUAL "Linux")
      set(_tsdeps_install " `tsdeps configure`, with the same options, looks for a system package that has it.")
    endif()
    message(NOTICE "tsdeps: ${_tsdeps_name} is missing. To have it built from its source: "
      "`tsdeps add ${_tsdeps_name} --git URL` (or --url URL).${_tsdeps_install}")
  endif()
endfunction()
