cmake_minimum_required(VERSION 3.18)
project(fockspace LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
option(FOCKSPACE_WERROR "Treat compiler warnings as errors" OFF)
option(FOCKSPACE_SANITIZE "Check addresses and undefined behaviour at run time" OFF)
option(FOCKSPACE_BUNDLE "Link the distribution's static libraries even if the system has its own" OFF)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS native/*.cpp)
add_library(fockspace SHARED ${sources} ${CMAKE_JS_SRC})
set_target_properties(fockspace PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(fockspace PRIVATE native)
target_include_directories(fockspace SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(fockspace PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS
  NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
target_compile_options(fockspace PRIVATE -Wall -Wextra -fno-math-errno $<$<BOOL:${FOCKSPACE_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Complex products without a library call for infinities, which the solvers refuse anyway.
  target_compile_options(fockspace PRIVATE -fcx-fortran-rules)
endif()

if(FOCKSPACE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(fockspace PRIVATE ${sanitizers} -O1 -g1 -fno-omit-frame-pointer)
  target_link_options(fockspace PRIVATE ${sanitizers})
endif()

# Parsing these takes longer than compiling most of our files.
target_precompile_headers(fockspace PRIVATE <algorithm> <atomic> <chrono> <complex> <condition_variable>
  <functional> <map> <memory> <numeric> <optional> <ranges> <span> <string> <unordered_map> <vector>)

# The kernels are compiled once for each instruction set and chosen at run time.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  file(GLOB_RECURSE avx2_sources CONFIGURE_DEPENDS native/*_avx2.cpp)
  file(GLOB_RECURSE avx512_sources CONFIGURE_DEPENDS native/*_avx512.cpp)
  set_source_files_properties(${avx2_sources} PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(${avx512_sources} PROPERTIES COMPILE_OPTIONS
    "-mavx512f;-mavx512dq;-mavx512vl;-mfma;-mprefer-vector-width=512")
  set_source_files_properties(${avx2_sources} ${avx512_sources} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endif()

find_package(Threads REQUIRED)
target_link_libraries(fockspace PRIVATE Threads::Threads ${CMAKE_DL_LIBS} ${CMAKE_JS_LIB})
if(NOT APPLE)
  set(exports "${PROJECT_SOURCE_DIR}/cmake/exports.map")
  set_target_properties(fockspace PROPERTIES LINK_DEPENDS "${exports}")
  # nodelete: the thread pool outlives a worker thread that loaded the addon.
  # now: a missing symbol fails the load, where it would otherwise end the process at its first call.
  target_link_options(fockspace PRIVATE -Wl,-z,nodelete -Wl,-z,now "-Wl,--version-script=${exports}")
endif()

include(cmake/SystemLibraries.cmake)
include(cmake/BundledLibraries.cmake)
include(cmake/Nauty.cmake)
if(NOT FOCKSPACE_BUNDLE)
  link_system_libraries(fockspace found)
endif()
if(found)
  set(FOCKSPACE_LIBRARIES system CACHE INTERNAL "Read by scripts/setup/addon.js")
else()
  link_bundled_libraries(fockspace)
  set(FOCKSPACE_LIBRARIES bundled CACHE INTERNAL "Read by scripts/setup/addon.js")
endif()
link_nauty(fockspace ${FOCKSPACE_LIBRARIES})
