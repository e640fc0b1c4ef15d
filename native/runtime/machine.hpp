// What this process may use of the machine, container limits included.
#pragma once

namespace fockspace {

// Cores allowed by the affinity mask and the CPU quota.
int usableCores();

// Bytes that the process could hold if it had the machine, or its container, to itself.
double memoryCapacity();

// Bytes that can still be mapped under `ulimit -v` and `ulimit -d`, which count untouched pages too.
double mappableMemory();

// Bytes that can be allocated now without swapping or hitting a limit.
double availableMemory();

// Among how many processes, this one included, the cores and the memory are divided unless a job asks
// otherwise.
struct Sharers {
  int cores = 1, memory = 1;
};
Sharers machineSharers();
void shareMachine(Sharers sharers);

}  // namespace fockspace
