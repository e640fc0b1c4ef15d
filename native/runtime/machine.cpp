#include "runtime/machine.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <fstream>
#include <limits>
#include <string>
#include <thread>
#include <vector>

namespace fockspace {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

// The number that opens the file; `fallback` if the file is absent or says "max" or -1.
double leadingNumber(const std::string& path, double fallback) {
  double value = 0;
  return std::ifstream(path) >> value && value >= 0 ? value : fallback;
}

// The number after `key` in a file of "key value" lines.
double keyedNumber(const std::string& path, const std::string& key, double fallback) {
  std::ifstream file(path);
  double value = 0;
  for (std::string word; file >> word;) {
    if (word == key && file >> value) return value;
  }
  return fallback;
}

// The folders of this process's control group and of its ancestors, in versions 1 and 2.
std::vector<std::string> controlGroups(const std::string& controller) {
  std::vector<std::string> folders;
  std::ifstream file("/proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    const auto first = line.find(':'), second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string names = line.substr(first + 1, second - first - 1);
    if (!names.empty() && ("," + names + ",").find("," + controller + ",") == std::string::npos) continue;
    const std::string root = names.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/" + controller;
    for (std::string path = line.substr(second + 1); path.starts_with('/'); path.erase(path.rfind('/'))) {
      folders.push_back(root + path + "/");
    }
    folders.push_back(root + "/");
  }
  return folders;
}

double groupMemoryLimit(const std::string& group) {
  return leadingNumber(group + "memory.max", leadingNumber(group + "memory.limit_in_bytes", unlimited));
}

// Page cache counts as used in a control group, but gives way under pressure.
double groupMemoryInUse(const std::string& group) {
  const double used =
      leadingNumber(group + "memory.current", leadingNumber(group + "memory.usage_in_bytes", 0));
  const auto cached = [&](const std::string& key) {
    return keyedNumber(group + "memory.stat", "total_" + key, keyedNumber(group + "memory.stat", key, 0));
  };
  return used - cached("inactive_file") - cached("active_file");
}

double groupCoreQuota(const std::string& group) {
  double quota = 0, period = 0;
  if (std::ifstream(group + "cpu.max") >> quota >> period) return quota / period;
  return leadingNumber(group + "cpu.cfs_quota_us", unlimited) /
         leadingNumber(group + "cpu.cfs_period_us", 1e5);
}

double roomUnderLimit(int resource, const std::string& statusKey) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return double(limit.rlim_cur) - 1024 * keyedNumber("/proc/self/status", statusKey, 0);
}

std::atomic<Sharers> currentSharers{Sharers{}};

}  // namespace

Sharers machineSharers() { return currentSharers; }
void shareMachine(Sharers sharers) { currentSharers = sharers; }

int usableCores() {
  static const int cores = [] {
    double count = std::thread::hardware_concurrency();
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) count = CPU_COUNT(&allowed);
#endif
    for (const auto& group : controlGroups("cpu")) count = std::min(count, std::ceil(groupCoreQuota(group)));
    return std::max(1, int(count));
  }();
  return cores;
}

double memoryCapacity() {
  static const double capacity = [] {
    double bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
    for (const auto& group : controlGroups("memory")) bytes = std::min(bytes, groupMemoryLimit(group));
    return bytes;
  }();
  return capacity;
}

double mappableMemory() {
  return std::min(roomUnderLimit(RLIMIT_AS, "VmSize:"), roomUnderLimit(RLIMIT_DATA, "VmData:"));
}

double availableMemory() {
  double bytes = std::min(
      {memoryCapacity(), 1024 * keyedNumber("/proc/meminfo", "MemAvailable:", unlimited), mappableMemory()});
  for (const auto& group : controlGroups("memory")) {
    const double limit = groupMemoryLimit(group);
    if (limit < unlimited) bytes = std::min(bytes, limit - groupMemoryInUse(group));
  }
  return std::max(bytes, 0.0);
}

}  // namespace fockspace
