# Links nauty, which finds the automorphisms of graphs. Beside the system's other libraries, it takes the system's
# if there is one. Otherwise it compiles the search from the distribution's source package: Debian's static library
# cannot go into a shared object, and its shared one needs Cliquer, which is under the GPL.
function(link_nauty target other_libraries)
  if(other_libraries STREQUAL "system")
    find_path(FOCKSPACE_NAUTY_HEADERS nauty/nausparse.h)
    find_library(FOCKSPACE_NAUTY nauty)
    if(FOCKSPACE_NAUTY_HEADERS AND FOCKSPACE_NAUTY)
      target_include_directories(${target} SYSTEM PRIVATE "${FOCKSPACE_NAUTY_HEADERS}")
      target_link_libraries(${target} PRIVATE "${FOCKSPACE_NAUTY}")
      return()
    endif()
  endif()

  set(unpacked "${PROJECT_SOURCE_DIR}/build/nauty")
  if(FOCKSPACE_FOREIGN_ARCHITECTURE)
    string(APPEND unpacked "-${FOCKSPACE_FOREIGN_ARCHITECTURE}")
  endif()
  find_program(FOCKSPACE_NODE node)
  execute_process(COMMAND "${FOCKSPACE_NODE}" "${PROJECT_SOURCE_DIR}/scripts/unpack-nauty.js"
    ${FOCKSPACE_FOREIGN_ARCHITECTURE} RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "nauty is needed: see above.")
  endif()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${unpacked}/packages.txt")

  set(sources nauty.c nautil.c nausparse.c schreier.c naurng.c)
  list(TRANSFORM sources PREPEND "${unpacked}/src/")
  add_library(nauty OBJECT ${sources})
  set_target_properties(nauty PROPERTIES C_VISIBILITY_PRESET hidden)
  set(headers "${unpacked}/usr/include")
  set(configured "${headers}/${CMAKE_LIBRARY_ARCHITECTURE}")
  target_include_directories(nauty SYSTEM PUBLIC "${headers}" "${configured}"
    PRIVATE "${headers}/nauty" "${configured}/nauty")
  # Where nauty would end the process, native/symmetry/automorphisms.cpp throws.
  target_compile_definitions(nauty PRIVATE exit=fockspaceNautyExit)
  target_compile_options(nauty PRIVATE -w -fexceptions -ffunction-sections)
  target_link_libraries(${target} PRIVATE nauty)
endfunction()
