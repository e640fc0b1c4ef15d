# Cross-compiles for linux-arm64 with Debian's g++-aarch64-linux-gnu.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(FOCKSPACE_FOREIGN_ARCHITECTURE arm64)
# GCC remarks on a calling convention that changed before the oldest version that we take.
set(CMAKE_CXX_FLAGS_INIT -Wno-psabi)
