// Mode maps and symmetries, as the bindings take them.
#pragma once

#include "addon/binding.hpp"
#include "basis/symmetry_group.hpp"

namespace fockspace::addon {

FOCKSPACE_RECORD(ModeMap, "ModeMap", image, isReversed, phases);
FOCKSPACE_RECORD(Symmetry, "NativeSymmetry", map, character);

}  // namespace fockspace::addon
