// An expression as it arrives, in generators, and its translation to terms on the modes of a space.
#pragma once

#include "basis/term.hpp"
#include "runtime/context.hpp"

namespace fockspace {

enum class GeneratorKind { raise, lower, z, matrix };

struct ModeGenerator {
  int mode;
  GeneratorKind kind;
  std::vector<Complex> matrix;  // row-major
};

struct Monomials {
  std::vector<ModeGenerator> generators;
  std::vector<std::uint32_t> offsets;  // monomial k is factors[offsets[k] .. offsets[k + 1])
  std::vector<std::uint32_t> factors;
  std::vector<Complex> coefficients;
};

// Whether a† may take an open boson past its dim. Such terms give amplitudes, but no valid states.
enum class OpenModes { truncate, overflow };

Terms toTerms(const Monomials& monomials, const Space& space, const Context& context,
              OpenModes openModes = OpenModes::truncate);

}  // namespace fockspace
