#include "basis/monomials.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "basis/rounding.hpp"
#include "runtime/growth_guard.hpp"

namespace fockspace {
namespace {

// A product under a square root is taken out before it can overflow.
constexpr double largestRadicand = 1e150;

// The generators of a monomial that act on one mode, from left to right.
using Word = std::vector<std::uint32_t>;

class Translator {
 public:
  Translator(const Monomials& monomials, const Space& space, const Context& context, OpenModes openModes)
      : input_(monomials), space_(space), openModes_(openModes), guard_(context, "The operator") {}

  void addMonomial(std::uint32_t k, Terms& terms) {
    Word factors(input_.factors.begin() + input_.offsets[k], input_.factors.begin() + input_.offsets[k + 1]);
    const Complex coefficient = input_.coefficients[k] * sortByMode(factors);
    Terms products{{coefficient, {}, k}};
    for (auto begin = factors.begin(); begin != factors.end();) {
      const auto end =
          std::find_if(begin, factors.end(), [&](auto g) { return modeOf(g) != modeOf(*begin); });
      products = multiplied(std::move(products), actionsOf(Word(begin, end)));
      begin = end;
    }
    for (Term& term : products) {
      if (!std::isfinite(term.magnitude())) throw Error("NOT_FINITE", "A matrix element overflows.", k);
      terms.push_back(std::move(term));
    }
  }

 private:
  int modeOf(std::uint32_t generator) const { return input_.generators[generator].mode; }

  // Stable; returns the sign from exchanging fermions.
  double sortByMode(Word& factors) const {
    const auto isFermion = [&](auto g) { return space_.modes[modeOf(g)].kind == ModeKind::fermion; };
    double sign = 1;
    for (std::size_t i = 1; i < factors.size(); ++i) {
      for (std::size_t j = i; j > 0 && modeOf(factors[j - 1]) > modeOf(factors[j]); --j) {
        if (isFermion(factors[j - 1]) && isFermion(factors[j])) sign = -sign;
        std::swap(factors[j - 1], factors[j]);
      }
    }
    return sign;
  }

  Terms multiplied(Terms products, const std::vector<Factor>& alternatives) {
    Terms result;
    for (const Term& product : products) {
      for (const Factor& factor : alternatives) {
        Term& term = result.emplace_back(product);
        if (factor->bits) {
          term.factors.push_back(factor);
        } else {
          term.coefficient *= factor->values[0];
        }
        guard_.add(sizeof(Factor) + (alternatives.size() > 1 ? sizeof(Factor) * term.factors.size() : 0));
      }
    }
    return result;
  }

  // The word as a sum of shifted diagonals.
  const std::vector<Factor>& actionsOf(const Word& word) {
    const auto [entry, isNew] = actions_.try_emplace(word);
    if (!isNew) return entry->second;
    const int mode = modeOf(word[0]);
    guard_.add(double(space_.modes[mode].dim) * sizeof(Complex));
    auto diagonals = space_.modes[mode].kind == ModeKind::custom
                         ? matrixDiagonals(word, space_.modes[mode].dim)
                         : ladderDiagonal(word, space_.modes[mode]);
    for (auto& [shift, values] : diagonals) {
      auto action = std::make_shared<LocalAction>(space_, mode, shift, std::move(values));
      if (action->support > 0) entry->second.push_back(std::move(action));
    }
    return entry->second;
  }

  using Diagonals = std::map<int, std::vector<Complex>>;

  Diagonals ladderDiagonal(const Word& word, const Mode& mode) {
    const bool canOverflow = mode.isOpen && openModes_ == OpenModes::overflow;
    // |<n + 1| raise |n>|²
    const auto rung = [&](double n) {
      if (n < 0 || (n + 1 >= mode.dim && !canOverflow)) return 0.0;
      return mode.kind == ModeKind::boson ? n + 1 : (mode.dim - 1 - n) * (n + 1);
    };
    std::vector<Complex> values(mode.dim);
    int shift = 0;
    for (std::uint32_t start = 0; start < mode.dim; ++start) {
      // One root of the whole product keeps a†a an exact integer.
      double plain = 1, squared = 1;
      shift = 0;
      for (auto generator = word.rbegin(); generator != word.rend(); ++generator) {
        const double n = double(start) + shift;
        switch (input_.generators[*generator].kind) {
          case GeneratorKind::raise:
            squared *= rung(n);
            ++shift;
            break;
          case GeneratorKind::lower:
            squared *= rung(n - 1);
            --shift;
            break;
          default:
            plain *= n - (mode.dim - 1) / 2.0;
        }
        if (squared > largestRadicand) plain *= std::sqrt(std::exchange(squared, 1));
      }
      values[start] = squared == 0 ? 0 : plain * std::sqrt(squared);
      guard_.add(0);
    }
    return {{shift, std::move(values)}};
  }

  Diagonals matrixDiagonals(const Word& word, std::size_t dim) {
    Diagonals diagonals;
    for (std::size_t start = 0; start < dim; ++start) {
      std::vector<Complex> column(dim);
      column[start] = 1;
      for (auto generator = word.rbegin(); generator != word.rend(); ++generator) {
        column = matrixTimes(input_.generators[*generator].matrix, column);
        guard_.add(0);
      }
      for (std::size_t end = 0; end < dim; ++end) {
        if (column[end] == 0.0) continue;
        diagonals.try_emplace(int(end) - int(start), dim).first->second[start] = column[end];
      }
    }
    return diagonals;
  }

  static std::vector<Complex> matrixTimes(const std::vector<Complex>& matrix, const std::vector<Complex>& x) {
    std::vector<Complex> y(x.size());
    std::vector<double> summed(x.size());
    for (std::size_t j = 0; j < x.size(); ++j) {
      for (std::size_t i = 0; x[j] != 0.0 && i < x.size(); ++i) {
        const Complex product = matrix[i * x.size() + j] * x[j];
        y[i] += product;
        summed[i] += roughMagnitude(product);
      }
    }
    for (std::size_t i = 0; i < x.size(); ++i) y[i] = withoutRoundingNoise(y[i], summed[i]);
    return y;
  }

  const Monomials& input_;
  const Space& space_;
  OpenModes openModes_;
  GrowthGuard guard_;
  std::map<Word, std::vector<Factor>> actions_;
};

}  // namespace

Terms toTerms(const Monomials& monomials, const Space& space, const Context& context, OpenModes openModes) {
  Translator translator(monomials, space, context, openModes);
  Terms terms;
  for (std::uint32_t k = 0; k < monomials.coefficients.size(); ++k) translator.addMonomial(k, terms);
  return terms;
}

}  // namespace fockspace
