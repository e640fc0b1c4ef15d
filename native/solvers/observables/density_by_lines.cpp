#include "solvers/observables/density_by_lines.hpp"

#include <map>

#include "basis/symmetry_group.hpp"
#include "kernels/two_body/intermediates.hpp"
#include "kernels/two_body/two_body_kernel.hpp"
#include "simd/line_routines.hpp"

namespace fockspace {
namespace {

constexpr const char* work = "The density matrix";

// A sector that is so many times larger than the basis costs as much as sorting its images.
constexpr double largestExpansion = 64;

// The rows of each sheet are dealt out to a fixed number of sums, so that the digits do not depend on the
// threads.
constexpr double mostSums = 16, bytesForSums = 32e6;

// In the order of numberOfPair.
std::vector<State> tuplesOf(int bodies, int modes) {
  std::vector<State> tuples;
  for (int j = 0; j < modes; ++j) {
    if (bodies == 1) tuples.push_back(State(1) << j);
    for (int i = 0; bodies == 2 && i < j; ++i) tuples.push_back(State(1) << j | State(1) << i);
  }
  return tuples;
}

// For each family, the lower triangle of its block.
class OverlapSum {
 public:
  OverlapSum(const Intermediates& intermediates, const std::vector<Family>& families,
             Elements<const double> vector)
      : intermediates_(intermediates),
        families_(families),
        vector_(vector),
        parts_(vector.isComplex ? 2 : 1) {
    for (const Family& family : families) blocks_.emplace_back(family.size() * family.size() * parts_);
  }

  void addRow(const Intermediates::Sheet& sheet, State row) {
    lines_.clear();
    intermediates_.addLines(sheet, row, lines_);
    const std::size_t count = lines_.size(), length = sheet.width * parts_;
    const std::size_t stride = AlignedScratch::padded<double>(length);
    double* room = scratch_.room<double>(parts_ * families_[sheet.family].size() * stride);
    const auto gather =
        vector_.isComplex ? Intermediates::gather<2, double> : Intermediates::gather<1, double>;
    images_.resize(parts_ * count);
    for (std::size_t a = 0; a < images_.size(); ++a) {
      images_[a] = room + a * stride;
      if (a < count) {
        gather(lines_[a], sheet.width, vector_.data, room + a * stride);
      } else {
        simd::lineRoutines().doubles.turn(images_[a - count], room + a * stride, length);
      }
    }
    products_.resize(count * count);
    const std::size_t members = families_[sheet.family].size();
    // Im <y|x> is the real product of x and i y.
    for (std::size_t part = 0; part < parts_; ++part) {
      simd::lineRoutines().overlaps(
          {images_.data(), images_.data() + part * count, count, count, length, true, products_.data()});
      for (std::size_t a = 0; a < count; ++a) {
        double* sums = &blocks_[sheet.family][lines_[a].member * members * parts_ + part];
        for (std::size_t b = 0; b + part <= a; ++b)
          sums[lines_[b].member * parts_] += products_[a * count + b];
      }
    }
  }

  // For b <= a.
  Complex element(std::size_t family, std::size_t a, std::size_t b) const {
    return Elements<const double>{blocks_[family].data(), vector_.isComplex}.get(
        a * families_[family].size() + b);
  }

 private:
  const Intermediates& intermediates_;
  const std::vector<Family>& families_;
  Elements<const double> vector_;
  std::size_t parts_;
  std::vector<std::vector<double>> blocks_;
  std::vector<Intermediates::Line> lines_;
  std::vector<const double*> images_;
  std::vector<double> products_;
  AlignedScratch scratch_;
};

// The amplitudes of the product states of a layout.
StateVector expanded(const StateTable& table, const StateVector& vector, bool isComplex, const Layout& layout,
                     const Context& context) {
  context.requireMemory(vectorBytes(layout.size(), isComplex), work);
  StateVector result = StateVector::zeros(layout.size(), isComplex);
  const Elements<double> amplitudes{result.data.data(), isComplex};
  context.parallelRanges(table.size(), 1024, [&](std::size_t begin, std::size_t end) {
    std::vector<Component> components;
    table.forEach(begin, end, [&](std::size_t i, Representative representative) {
      table.components(representative, components);
      for (const auto& [state, amplitude] : components) {
        const Location place = layout.locate(state);
        amplitudes.set(place.index, place.amplitude * amplitude * vector.elements().get(i));
      }
    });
  });
  return result;
}

StateVector inLayout(int bodies, const Sector& sector, Elements<const double> vector,
                     const Context& context) {
  const auto layout = sector.layout(context);
  const std::vector<State> tuples = tuplesOf(bodies, sector.space().size());
  std::map<ChargeValues, std::vector<std::size_t>> byCharges;
  for (std::size_t a = 0; a < tuples.size(); ++a)
    byCharges[chargesOf(tuples[a], sector.constraints().charges)].push_back(a);
  std::vector<Family> families;
  double bytesOfSum = 1;
  for (const auto& [charges, numbers] : byCharges) {
    Family& family = families.emplace_back();
    for (const std::size_t a : numbers) family.push_back(tuples[a]);
    bytesOfSum +=
        vectorBytes(family.size() * (2 * family.size() + 2 * Intermediates::widest), vector.isComplex);
  }
  const std::size_t sumCount = std::clamp(bytesForSums / bytesOfSum, 1.0, mostSums);
  const Reservation tables =
      context.reserve(Intermediates::bytesFor(*layout, bodies) + sumCount * bytesOfSum, work);

  const Intermediates intermediates(*layout, sector.space(), sector.constraints().charges, families, context);
  std::vector<OverlapSum> sums;
  while (sums.size() < sumCount) sums.emplace_back(intermediates, families, vector);
  const auto& sheets = intermediates.sheets();
  // In rounds that are short enough to follow an abort.
  constexpr std::size_t rowsPerRound = 32;
  for (std::size_t s = 0; s < sheets.size(); ++s) {
    const std::vector<State>& rows = *sheets[s].rows;
    for (std::size_t first = 0; first < rows.size(); first += sumCount * rowsPerRound) {
      const std::size_t count = std::min(sumCount * rowsPerRound, rows.size() - first),
                        tasks = std::min(sumCount, count);
      context.parallelFor(tasks, [&](std::size_t k, int) {
        for (std::size_t row = k * count / tasks; row < (k + 1) * count / tasks; ++row)
          sums[k].addRow(sheets[s], rows[first + row]);
      });
    }
    context.report({"observables", s + 1});
  }

  StateVector matrix = StateVector::zeros(tuples.size() * tuples.size(), vector.isComplex);
  const Elements<double> elements{matrix.data.data(), matrix.isComplex};
  std::size_t family = 0;
  for (const auto& [charges, numbers] : byCharges) {
    for (std::size_t a = 0; a < numbers.size(); ++a) {
      for (std::size_t b = 0; b <= a; ++b) {
        Complex total = 0;
        for (const OverlapSum& sum : sums) total += sum.element(family, a, b);
        elements.set(numbers[a] * tuples.size() + numbers[b], total);
      }
    }
    ++family;
  }
  return matrix;
}

Constraints chargesAlone(const Basis& basis) { return {basis.sector().constraints().charges, {}}; }

}  // namespace

bool suitsLines(const Basis& basis, const Context& context) {
  if (!hasFermionsOnly(basis.space())) return false;
  const double orbit = basis.symmetries() ? basis.symmetries()->elements().size() : 1;
  const double size = Sector(basis.space(), chargesAlone(basis)).estimatedSize(context);
  return size <= std::max(largestExpansion, 2 * orbit) * basis.estimatedSize(context) &&
         (size == basis.estimatedSize(context) || context.memory().fits(2 * vectorBytes(size, true)));
}

StateVector densityByLines(int bodies, const Basis& basis, const StateVector& vector,
                           const Context& context) {
  const Sector& own = basis.sector();
  const Sector wider(basis.space(), chargesAlone(basis));
  const Sector& sector = own.constraints().projects() ? wider : own;
  const auto table = basis.table(context);
  const auto layout = sector.layout(context);
  if (table == layout) return inLayout(bodies, sector, vector.elements(), context);
  const StateVector amplitudes =
      expanded(*table, vector, vector.isComplex || basis.isComplex(), *layout, context);
  const Reservation held = context.memory().reserveBuilt(amplitudes.data.bytes(), work);
  return inLayout(bodies, sector, amplitudes.elements(), context);
}

}  // namespace fockspace
