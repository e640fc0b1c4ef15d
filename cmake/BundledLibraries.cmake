# Links Debian's or Ubuntu's packages, unpacked into the build folder. ARPACK-NG and OpenBLAS go in statically.
# The static Fortran and OpenMP runtimes cannot go into a shared object, so theirs are copied beside the addon.
function(link_bundled_libraries target)
  set(unpacked "${PROJECT_SOURCE_DIR}/build/libraries")
  if(FOCKSPACE_FOREIGN_ARCHITECTURE)
    string(APPEND unpacked "-${FOCKSPACE_FOREIGN_ARCHITECTURE}")
  endif()
  find_program(FOCKSPACE_NODE node)
  execute_process(COMMAND "${FOCKSPACE_NODE}" "${PROJECT_SOURCE_DIR}/scripts/unpack-libraries.js"
    ${FOCKSPACE_FOREIGN_ARCHITECTURE} RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "Eigen 3, ARPACK-NG and OpenBLAS are needed: see above.")
  endif()

  set(lib "${unpacked}/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}")
  target_include_directories(${target} SYSTEM PRIVATE "${unpacked}/usr/include/eigen3")
  target_link_libraries(${target} PRIVATE "${lib}/libarpack.a" "${lib}/openblas-openmp/libopenblas.a"
    "${lib}/libgfortran.so.5" "${lib}/libgomp.so.1")
  # See native/linalg/blas_scope.cpp.
  target_link_options(${target} PRIVATE -Wl,--wrap=blas_thread_init)

  # libquadmath is there only if this libgfortran needs it.
  file(GLOB runtimes "${lib}/libgfortran.so.5" "${lib}/libgomp.so.1" "${lib}/libquadmath.so.0")
  foreach(runtime IN LISTS runtimes)
    get_filename_component(name "${runtime}" NAME)
    configure_file("${runtime}" "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/${name}" COPYONLY)
  endforeach()

  # RPATH, unlike RUNPATH, also serves libgfortran's own dependencies, and wins over LD_LIBRARY_PATH.
  set_target_properties(${target} PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH "$ORIGIN")
  target_link_options(${target} PRIVATE -Wl,--disable-new-dtags)
  # For older systems: no need for a recent libstdc++, nor for the recent glibc that its unused parts call.
  target_link_options(${target} PRIVATE -static-libstdc++ -Wl,--gc-sections)
endfunction()
