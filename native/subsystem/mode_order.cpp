#include "subsystem/mode_order.hpp"

namespace fockspace {

ModeOrder::ModeOrder(const Space& space, const std::vector<int>& modes) {
  space.requireNarrow("This order of modes");
  WordsByBit pack{}, unpack{}, passed{};
  int next = 0;
  for (const int position : modes) {
    const Mode& mode = space.modes.at(position);
    if (bits_ & mode.bits()) throw Error("INVALID_ARGUMENT", "A mode is listed twice.");
    for (int bit = mode.start; bit < mode.start + mode.width; ++bit, ++next) {
      pack[bit] = State(1) << next;
      unpack[next] = State(1) << bit;
    }
    if (mode.kind == ModeKind::fermion) passed[mode.start] = space.fermions & ~bits_ & (mode.bits() - 1);
    bits_ |= mode.bits();
  }
  pack_ = XorTable(pack);
  unpack_ = XorTable(unpack);
  passed_ = XorTable(passed);
}

}  // namespace fockspace
