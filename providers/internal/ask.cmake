# Starts tsdeps for what the hand-off lacks. src/resolver/provider-request.ts reads the request: lines of a key and its
# values, each value in hexadecimal so that any text stays text.

function(_tsdeps_add_line key)
  set(line "${key}")
  set(index 1)
  while(index LESS ARGC)
    string(HEX "${ARGV${index}}" hex)
    string(APPEND line " ${hex}")
    math(EXPR index "${index} + 1")
  endwhile()
  set(_tsdeps_request "${_tsdeps_request}${line}\n" PARENT_SCOPE)
endfunction()

function(_tsdeps_is_on option result)
  set(${result} FALSE PARENT_SCOPE)
  if(${option} OR "$ENV{${option}}")
    set(${result} TRUE PARENT_SCOPE)
  endif()
endfunction()

# Sends the lines in _tsdeps_request, and reads the hand-off again.
function(_tsdeps_ask)
  foreach(variable IN ITEMS
      CMAKE_COMMAND CMAKE_VERSION CMAKE_SOURCE_DIR CMAKE_BINARY_DIR CMAKE_CURRENT_BINARY_DIR
      CMAKE_GENERATOR CMAKE_GENERATOR_PLATFORM CMAKE_GENERATOR_TOOLSET
      CMAKE_TLS_VERIFY CMAKE_TLS_VERSION CMAKE_TLS_CAINFO CMAKE_NETRC CMAKE_NETRC_FILE
      GIT_EXECUTABLE HG_EXECUTABLE Subversion_SVN_EXECUTABLE
      FETCHCONTENT_BASE_DIR CMAKE_EP_GIT_REMOTE_UPDATE_STRATEGY
      CPM_SOURCE_CACHE CPM_ARGS_NAME CPM_ARGS_GIT_SHALLOW)
    if(DEFINED ${variable})
      _tsdeps_add_line(variable ${variable} "${${variable}}")
    endif()
  endforeach()
  foreach(option IN ITEMS TSDEPS_LOCKED TSDEPS_OFFLINE)
    _tsdeps_is_on(${option} on)
    _tsdeps_add_line(variable ${option} ${on})
  endforeach()

  get_property(node GLOBAL PROPERTY _tsdeps_node)
  if(NOT EXISTS "${node}")
    set(node node)
  endif()
  set(request_file "${CMAKE_BINARY_DIR}/_tsdeps/request")
  file(WRITE "${request_file}" "${_tsdeps_request}")
  execute_process(
    COMMAND "${node}" "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../../bin/tsdeps.js" answer-provider
    INPUT_FILE "${request_file}"
    RESULT_VARIABLE status)
  file(REMOVE "${request_file}")
  if(NOT status MATCHES "^[0-9]+$")
    message(FATAL_ERROR
      "tsdeps: could not run Node.js (${status}). Put Node.js 20 or later on PATH, or run `tsdeps resolve` first.")
  elseif(NOT status EQUAL 0)
    message(FATAL_ERROR "tsdeps could not provide a dependency; its reason is above.")
  endif()
  _tsdeps_load_hand_off()
endfunction()

# Resolves the whole project, so that its downloads run side by side. Once in a configure is enough.
function(_tsdeps_resolve_project)
  get_property(done GLOBAL PROPERTY _tsdeps_resolved)
  if(done)
    return()
  endif()
  set_property(GLOBAL PROPERTY _tsdeps_resolved TRUE)
  set(_tsdeps_request "")
  _tsdeps_add_cache()
  _tsdeps_ask()
endfunction()

function(_tsdeps_add_cache)
  get_property(_tsdeps_names DIRECTORY PROPERTY CACHE_VARIABLES)
  foreach(_tsdeps_name IN LISTS _tsdeps_names)
    get_property(_tsdeps_type CACHE "${_tsdeps_name}" PROPERTY TYPE)
    get_property(_tsdeps_value CACHE "${_tsdeps_name}" PROPERTY VALUE)
    _tsdeps_add_line(cache "${_tsdeps_name}" "${_tsdeps_type}" "${_tsdeps_value}")
  endforeach()
  set(_tsdeps_request "${_tsdeps_request}" PARENT_SCOPE)
endfunction()
