// What this process may use of the machine, container limits included.
#pragma once

namespace fockspace {

// Cores allowed by the affinity mask and the CPU quota.
int usableCores();

// Bytes that the process could hold if it had the machine, or its container, to itself.
double memoryCapacity();

// Bytes that can be allocated now without swapping or hitting a limit.
double availableMemory();

}  // namespace fockspace
