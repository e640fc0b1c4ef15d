#include "continuation/components.hpp"

#include "continuation/hat_functions.hpp"

namespace fockspace::continuation {
namespace {

using Column = std::vector<double>;

// In standard errors: what the combinations that are left out could change, for the most peaked spectrum.
constexpr double negligibleChange = 0.1;
// The relative error that a known weight is given.
constexpr double weightError = 1e-7;

double dot(const Column& a, const Column& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Removes the part along a unit vector, and returns its length.
double removeAlong(const Column& unit, Column& column) {
  const double length = dot(unit, column);
  for (std::size_t i = 0; i < unit.size(); ++i) column[i] -= length * unit[i];
  return length;
}

Column scaled(Column column, double factor) {
  for (double& x : column) x *= factor;
  return column;
}

// The equations constant·c + Σ_j hats[j]·m_j = data, each divided by its error.
struct Equations {
  Column constant, data;
  std::vector<Column> hats;

  void add(double error, double ofConstant, double value, const auto& ofHat) {
    constant.push_back(ofConstant / error);
    data.push_back(value / error);
    for (std::size_t j = 0; j < hats.size(); ++j) hats[j].push_back(ofHat(j) / error);
  }
};

Equations equationsOf(const BasisMatrix& e, const MatsubaraData& data, const std::vector<Complex>& kernel,
                      double totalWeight) {
  const std::size_t dim = data.dim, hats = kernel.size() / data.frequencies.size();
  const Complex known = data.constant ? e.of(data.constant->data(), dim) : 0;
  Equations equations{{}, {}, std::vector<Column>(hats)};
  for (std::size_t n = 0; n < data.frequencies.size(); ++n) {
    const Complex value = e.of(&data.values[n * dim * dim], dim) - known, *row = &kernel[n * hats];
    // The errors of G_ij and G_ji add up, since a solver may have made one from the other.
    const Complex* errors = &data.errors[n * dim * dim];
    Complex error = std::abs(e.phase) * (errors[e.row * dim + e.column] + errors[e.column * dim + e.row]);
    if (e.phase.imag() != 0) error = {error.imag(), error.real()};
    equations.add(error.real(), 1, value.real(), [&](std::size_t j) { return row[j].real(); });
    equations.add(error.imag(), 0, value.imag(), [&](std::size_t j) { return row[j].imag(); });
  }
  if (data.weight)
    equations.add(weightError * totalWeight, 0, e.of(data.weight->data(), dim).real(),
                  [](auto) { return 1; });
  return equations;
}

// Gram-Schmidt, which takes the constant first, and then the longest column that is left.
Component reduced(const BasisMatrix& e, const MatsubaraData& data, Equations equations, double totalWeight) {
  auto& [constant, values, hats] = equations;
  Component component{e, {}, {}, 0, 0, Column(hats.size())};
  if (data.constant) {
    component.constant = e.of(data.constant->data(), data.dim).real();
  } else {
    const double length = std::sqrt(dot(constant, constant));
    const Column unit = scaled(constant, 1 / length);
    component.constant = removeAlong(unit, values) / length;
    for (std::size_t j = 0; j < hats.size(); ++j)
      component.constantSlopes[j] = removeAlong(unit, hats[j]) / length;
  }
  Column lengths(hats.size());
  while (component.data.size() < values.size()) {
    for (std::size_t j = 0; j < hats.size(); ++j) lengths[j] = std::sqrt(dot(hats[j], hats[j]));
    const auto longest = std::ranges::max_element(lengths);
    if (!(*longest * totalWeight > negligibleChange)) break;
    const Column unit = scaled(hats[longest - lengths.begin()], 1 / *longest);
    for (Column& hat : hats) component.kernel.push_back(removeAlong(unit, hat));
    component.data.push_back(removeAlong(unit, values));
  }
  component.unreachable = dot(values, values);
  return component;
}

// Whether the part along E is more than rounding.
bool hasPartAlong(const BasisMatrix& e, const MatsubaraData& data) {
  for (std::size_t at = 0; at < data.values.size(); at += data.dim * data.dim) {
    const double error = greens::magnitude(data.errors[at + e.row * data.dim + e.column]);
    if (greens::magnitude(e.of(&data.values[at], data.dim)) > 1e-6 * error) return true;
  }
  return false;
}

std::vector<BasisMatrix> basisFor(const MatsubaraData& data) {
  const double root = std::sqrt(0.5);
  std::vector<BasisMatrix> basis, imaginary;
  for (std::size_t i = 0; i < data.dim; ++i) {
    basis.push_back({i, i, 0.5});
    for (std::size_t j = 0; j < i; ++j) {
      basis.push_back({i, j, root});
      imaginary.push_back({i, j, {0, root}});
    }
  }
  if (std::ranges::any_of(imaginary, [&](const BasisMatrix& e) { return hasPartAlong(e, data); }))
    basis.insert(basis.end(), imaginary.begin(), imaginary.end());
  return basis;
}

}  // namespace

std::vector<Component> componentsOf(const MatsubaraData& data, std::span<const double> nodes,
                                    const Blur& blur, double totalWeight, const Context& context) {
  const std::size_t hats = nodes.size() - 2;
  std::vector<Complex> kernel(data.frequencies.size() * hats), sharp(hats);
  for (std::size_t n = 0; n < data.frequencies.size(); ++n) {
    transformHats(nodes, {0, data.frequencies[n]}, sharp.data());
    blur.gather(sharp.data(), &kernel[n * hats]);
  }
  const std::vector<BasisMatrix> basis = basisFor(data);
  std::vector<Component> components(basis.size());
  context.parallelFor(basis.size(), [&](std::size_t c, int) {
    components[c] = reduced(basis[c], data, equationsOf(basis[c], data, kernel, totalWeight), totalWeight);
  });
  return components;
}

}  // namespace fockspace::continuation
