// The cores of the process, shared by all jobs of all worker threads.
// A background job runs only while it holds a core, and jobs take turns in order of arrival. Cores that no
// job holds help with parallel loops. So the busy threads never outnumber the cores.
#pragma once

#include <cstddef>
#include <functional>

namespace fockspace::cores {

// Waits for a free core. Returns false, without one, once `giveUp` says so.
bool acquire(const std::function<bool()>& giveUp);
void release();
bool othersAreWaiting();

using LoopBody = std::function<void(std::size_t task, int worker)>;

// Runs body(task, worker) for each task, with worker < threads. The caller is worker 0, and runs
// `betweenTasks` after each of its own. The first exception ends the loop and is rethrown.
void runLoop(std::size_t tasks, int threads, const LoopBody& body, const std::function<void()>& betweenTasks);

}  // namespace fockspace::cores
