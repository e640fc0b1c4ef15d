# Links the system's Eigen, ARPACK-NG and OpenBLAS if it has all three, and sets `result` to say whether it did.
function(link_system_libraries target result)
  set(${result} FALSE PARENT_SCOPE)
  set(homebrew /opt/homebrew/opt/openblas/lib /usr/local/opt/openblas/lib)
  find_path(FOCKSPACE_EIGEN signature_of_eigen3_matrix_library PATH_SUFFIXES eigen3)
  find_library(FOCKSPACE_ARPACK arpack)
  # The OpenMP flavour comes first: it starts no threads at load. Fedora calls it openblaso.
  find_library(FOCKSPACE_OPENBLAS NAMES openblaso openblas PATHS ${homebrew}
    PATH_SUFFIXES openblas-openmp openblas-pthread)
  if(NOT (FOCKSPACE_EIGEN AND FOCKSPACE_ARPACK AND FOCKSPACE_OPENBLAS))
    return()
  endif()

  # Debian's serial flavour has no locking, so two solves at once would corrupt each other.
  get_filename_component(openblas "${FOCKSPACE_OPENBLAS}" REALPATH)
  if(openblas MATCHES "/openblas-serial/")
    return()
  endif()

  # Only OpenMP's runtime is needed, to hold OpenBLAS to one thread; our own pool does the parallel work.
  find_package(OpenMP QUIET COMPONENTS CXX)
  if(NOT OpenMP_CXX_FOUND)
    return()
  endif()

  target_include_directories(${target} SYSTEM PRIVATE "${FOCKSPACE_EIGEN}" ${OpenMP_CXX_INCLUDE_DIRS})
  target_link_libraries(${target} PRIVATE "${FOCKSPACE_ARPACK}" "${FOCKSPACE_OPENBLAS}" ${OpenMP_CXX_LIBRARIES})
  set(${result} TRUE PARENT_SCOPE)
endfunction()
