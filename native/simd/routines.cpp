#include "simd/routines.hpp"

#include <vector>

namespace fockspace::simd {

const Routines* supported(std::size_t rank) {
  static const auto& all = *[] {
    auto* list = new std::vector<const Routines*>;
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl")) {
      list->push_back(&avx512Routines);
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) list->push_back(&avx2Routines);
#endif
    list->push_back(&baselineRoutines);
    return list;
  }();
  return rank < all.size() ? all[rank] : nullptr;
}

const Routines& fastest() {
  static const Routines& best = *supported(0);
  return best;
}

}  // namespace fockspace::simd
