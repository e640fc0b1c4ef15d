# The optional addon of fockspace/mpi, built by scripts/build-mpi.js. It needs no header of Node.
cmake_minimum_required(VERSION 3.18)
project(fockspace_mpi LANGUAGES C)

option(FOCKSPACE_WERROR "Treat compiler warnings as errors" OFF)
set(FOCKSPACE_LIBRARY_FOLDERS "" CACHE STRING "More folders with PARPACK and the libraries that it needs")
set(FOCKSPACE_MPI_LIBRARY_FOLDER "" CACHE PATH "The last place to look for PARPACK")

find_package(MPI REQUIRED COMPONENTS C)

function(add_table name)
  add_library(${name} MODULE ${name}.c)
  set_target_properties(${name} PROPERTIES PREFIX "fockspace-" SUFFIX ".so" C_STANDARD 11)
  target_include_directories(${name} PRIVATE ../native)
  target_compile_options(${name} PRIVATE -Wall -Wextra $<$<BOOL:${FOCKSPACE_WERROR}>:-Werror>)
  target_link_libraries(${name} PRIVATE ${ARGN} MPI::MPI_C)
endfunction()

add_table(mpi)

# A distribution's runtime package has only the numbered name.
find_library(FOCKSPACE_PARPACK NAMES parpack libparpack.so.2 NAMES_PER_DIR HINTS ${FOCKSPACE_LIBRARY_FOLDERS}
  ENV LIBRARY_PATH ENV LD_LIBRARY_PATH PATHS ${FOCKSPACE_MPI_LIBRARY_FOLDER})
if(FOCKSPACE_PARPACK)
  add_table(parpack "${FOCKSPACE_PARPACK}")
  set_target_properties(parpack PROPERTIES BUILD_RPATH "${FOCKSPACE_LIBRARY_FOLDERS}")
  if(APPLE)
    # Apple's linker wants even a weak symbol to be defined somewhere.
    target_link_options(parpack PRIVATE -Wl,-undefined,dynamic_lookup)
  else()
    # RPATH, unlike RUNPATH, also serves PARPACK's own dependencies.
    target_link_options(parpack PRIVATE -Wl,--disable-new-dtags)
  endif()
endif()
