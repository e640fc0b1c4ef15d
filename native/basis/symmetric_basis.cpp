#include "basis/symmetric_basis.hpp"

#include "basis/orbit_layout.hpp"
#include "basis/orbit_list.hpp"
#include "basis/symmetric_cut.hpp"
#include "wide/symmetric_table.hpp"

namespace fockspace {
namespace {

// Smaller sectors are listed faster than a cut is found. The rows of larger ones take too long to list, for a
// forecast and at all.
constexpr double smallestWithCut = 1500, largestForecastWithCut = 0x1p40, largestWithCut = 0x1p48;

class SymmetricBasis final : public Basis {
 public:
  SymmetricBasis(std::shared_ptr<const Sector> sector, std::shared_ptr<const SymmetryGroup> group)
      : sector_(std::move(sector)), group_(std::move(group)) {}

  const Sector& sector() const override { return *sector_; }
  const SymmetryGroup* symmetries() const override { return group_.get(); }
  std::size_t bytes() const override {
    return sector_->bytes() + (table_.peek() ? table_.peek()->bytes() : 0);
  }

  double estimatedSize(const Context& context) const override {
    if (table_.peek()) return table_.peek()->size();
    return std::ceil(sector_->estimatedSize(context) / group_->elements().size());
  }

  double tableBytes(const Context& context) const override {
    if (table_.peek()) return 0;
    const auto whole =
        sector_->estimatedSize(context) <= largestForecastWithCut ? wholeLayout(context) : nullptr;
    return whole ? OrbitLayout::bytesFor(*whole, *group_) : orbitListBytes(estimatedSize(context));
  }

  std::shared_ptr<const StateTable> table(const Context& context) const override {
    return table_.get(context, [&]() -> std::shared_ptr<const StateTable> {
      if (const auto whole = wholeLayout(context))
        return std::make_shared<OrbitLayout>(space(), whole, *group_, context);
      context.requireMemory(tableBytes(context), "The symmetric basis");
      if (space().isWide()) return wideSymmetricTable(sector_, group_, context);
      return orbitList(space(), *sector_->layout(context), group_, context);
    });
  }

 private:
  // The sector on a cut that the group respects, or null if a list of orbits serves better.
  std::shared_ptr<const Layout> wholeLayout(const Context& context) const {
    return whole_.get(context, [&]() -> std::shared_ptr<const Layout> {
      const Constraints& constraints = sector_->constraints();
      const double size = sector_->estimatedSize(context);
      if (space().isWide() || size < smallestWithCut || size > largestWithCut) return nullptr;
      if (!OrbitLayout::takes(constraints, *group_) || !OrbitLayout::maySuit(size, *group_)) return nullptr;
      const auto cut = symmetricCut(space(), constraints, *group_, {}, context);
      if (!cut) return nullptr;
      const auto whole = std::make_shared<Layout>(space(), constraints, *cut, context);
      return OrbitLayout::suits(*whole, *group_) ? whole : nullptr;
    });
  }

  std::shared_ptr<const Sector> sector_;
  std::shared_ptr<const SymmetryGroup> group_;
  Lazy<Layout> whole_;
  Lazy<StateTable> table_;
};

}  // namespace

std::shared_ptr<const Basis> symmetricBasis(std::shared_ptr<const Sector> sector,
                                            std::vector<Symmetry> generators, const Context& context) {
  for (std::size_t g = 0; g < generators.size(); ++g) {
    if (keepsSector(generators[g].map, sector->space(), sector->constraints(), context)) continue;
    throw Error(
        "INVALID_SYMMETRY",
        "A symmetry takes states out of the sector that fix, limit and forbid select. A spin flip, for one, "
        "needs Sz = 0, and the exchange of particles and holes half filling.",
        g);
  }
  auto group =
      std::make_shared<SymmetryGroup>(std::move(generators), sector->space(), sector->constraints().charges);
  return std::make_shared<SymmetricBasis>(std::move(sector), std::move(group));
}

}  // namespace fockspace
