// The ground state to the accuracy of doubles, with nearly all applications in floats, which take half the
// time.
//
// A run in floats from a random start gives a vector x with an error c of about 1e-4. One application in
// doubles gives its energy θ and its residual r. That is the first step of a Lanczos run from x, and the
// further steps are again in floats: they only add a correction of size c, so their rounding errors of 1e-7
// ‖H‖ change the residual by 1e-7 c ‖H‖ and the energy by 1e-7 c² ‖H‖. If that is still too much, the
// corrected vector starts another round. Each run gathers its vector as it goes, in a CompressedBasis.
//
// Floats cannot tell levels apart that are closer than about 1e-7 ‖H‖. While no Ritz value comes near θ, the
// part of r that such a level causes stays in the residual, so it cannot be overlooked. Once one does,
// doubles take over.
#pragma once

#include "kernels/kernel.hpp"
#include "solvers/ground_state_goal.hpp"

namespace fockspace {

// The memory that it needs, in vectors of doubles.
constexpr double vectorsOfFloatSearch = 3;

// Ritz values closer than this, in units of ‖H‖, are left to doubles.
constexpr double smallestGapInFloats = 1e-5;

struct FloatOutcome {
  enum class Kind { converged, aboveCeiling, needsDoubles } kind;
  Level level;  // with `needsDoubles`, its vector is the best so far, if there is one
};

// `start` is normalized, or empty for a random one.
FloatOutcome searchInFloats(const Kernel& hamiltonian, Buffer<double> start, GroundStateGoal& goal,
                            const VectorOps& ops);

}  // namespace fockspace
