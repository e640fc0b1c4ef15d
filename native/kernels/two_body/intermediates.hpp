// The images A(tuple) x of a vector, for tuples of one mode or of two, a few amplitudes at a time.
//
// The images lie in sectors with fewer particles, whose states are called intermediate. Such a state is a row
// beside a column, as in a Layout. Tuples with the same charges lead to the same sector, and form a family. A
// sheet is a family with some intermediate rows and columns that go with it. For one row of a sheet, the
// image under each tuple is a line, which is gathered from one row of x. The tables list half states only.
#pragma once

#include "kernels/two_body/terms.hpp"

namespace fockspace {

// The values of the charges on a bit pattern.
using ChargeValues = std::vector<std::int64_t>;
ChargeValues chargesOf(State state, const std::vector<Charge>& charges);

// Tuples with the same charges. Those of all families have equally many modes.
using Family = std::vector<State>;

class Intermediates {
 public:
  // The most columns of a sheet.
  static constexpr std::size_t widest = 512;

  // Element `column` of a line is ± element `source` of a row of x.
  struct Element {
    std::uint32_t source;
    std::uint16_t column, isNegative;
  };

  struct Selection {
    std::vector<Element> elements;
    bool isWhole = false;  // the line is a stretch of the row, from `first` on, and no elements are listed
    std::size_t first = 0;

    bool isEmpty() const { return !isWhole && elements.empty(); }
  };

  struct Line {
    const Selection* selection;
    std::size_t offset;    // of the row of x
    std::uint32_t member;  // of the family
    std::uint32_t row;     // a number that depends on that row of x alone
    double sign;
  };

  struct Sheet {
    std::size_t family, width;
    const std::vector<State>* rows;
    const std::vector<Selection>* selections;  // by the part of a tuple that lies in the columns
  };

  // The layout must have all the states with some values of the charges, and outlive this.
  Intermediates(const Layout& layout, const Space& space, const std::vector<Charge>& charges,
                const std::vector<Family>& families, const Context& context);

  // A bound on the size of the tables, for tuples of so many modes.
  static double bytesFor(const Layout& layout, int tupleSize);
  std::size_t bytes() const { return bytes_; }

  const std::vector<Sheet>& sheets() const { return sheets_; }
  // Appends the lines of one row of a sheet that are not zero, by ascending member.
  void addLines(const Sheet& sheet, State row, std::vector<Line>& lines) const;

  // Both take `parts` numbers for each state.
  template <std::size_t parts, typename Real>
  static void gather(const Line& line, std::size_t width, const Real* x, Real* out) {
    const Real signs[] = {Real(line.sign), Real(-line.sign)};
    const Real* row = x + (line.offset + line.selection->first) * parts;
    if (line.selection->isWhole) {
      for (std::size_t j = 0; j < width * parts; ++j) out[j] = Real(line.sign) * row[j];
      return;
    }
    std::fill_n(out, width * parts, 0);
    for (const Element element : line.selection->elements) {
      Real value[parts];
      for (std::size_t p = 0; p < parts; ++p)
        value[p] = signs[element.isNegative] * row[element.source * parts + p];
      std::copy_n(value, parts, out + element.column * parts);
    }
  }

  // y += scale A†(tuple) in
  template <std::size_t parts, typename Real>
  static void scatter(const Line& line, std::size_t width, Real scale, const Real* in, Real* y) {
    const Real factor = line.sign * scale, factors[] = {factor, -factor};
    Real* row = y + (line.offset + line.selection->first) * parts;
    if (line.selection->isWhole) {
      for (std::size_t j = 0; j < width * parts; ++j) row[j] += factor * in[j];
      return;
    }
    for (const Element element : line.selection->elements) {
      Real* target = row + element.source * parts;
      Real value[parts];
      for (std::size_t p = 0; p < parts; ++p)
        value[p] = target[p] + factors[element.isNegative] * in[element.column * parts + p];
      std::copy_n(value, parts, target);
    }
  }

 private:
  struct Member {
    State rowPart, passed;
    std::uint32_t columnPart;
    double sign;
  };

  const Layout& layout_;
  std::vector<std::vector<Member>> families_;
  std::vector<std::unique_ptr<std::vector<State>>> rowLists_;
  std::vector<std::unique_ptr<std::vector<Selection>>> selections_;
  std::vector<Sheet> sheets_;
  std::size_t bytes_ = 0;
};

}  // namespace fockspace
