// An exact number, count · unit. The count is an integer; the unit is a fraction, a large integer or any
// other number that the caller keeps in a table. Signs and small integers, which most rules consist of, stay
// here.
#pragma once

#include <cmath>
#include <cstdint>

namespace fockspace::symbolic {

struct ExactWeight;

class UnitTable {
 public:
  virtual ExactWeight add(const ExactWeight& a, const ExactWeight& b) = 0;
  virtual ExactWeight multiply(const ExactWeight& a, const ExactWeight& b) = 0;

 protected:
  ~UnitTable() = default;
};

struct ExactWeight {
  double count = 0;
  std::uint32_t unit = 0;      // unit 0 is the number 1
  UnitTable* table = nullptr;  // absent only from the 0 and the 1 that a calculation starts with

  static ExactWeight of(double count) { return {count, 0, nullptr}; }
  // Whether a double holds it exactly.
  static bool fits(double count) { return std::abs(count) < 0x1p53; }

  bool isZero() const { return count == 0; }

  friend ExactWeight operator*(const ExactWeight& a, const ExactWeight& b) {
    UnitTable* const table = a.table ? a.table : b.table;
    const double count = a.count * b.count;
    if (fits(count) && (a.unit == 0 || b.unit == 0)) return {count, a.unit + b.unit, table};
    return table->multiply(a, b);
  }

  void operator+=(const ExactWeight& other) {
    if (isZero()) {
      *this = other;
    } else if (unit == other.unit && fits(count + other.count)) {
      count += other.count;
    } else {
      *this = other.table->add(*this, other);
    }
  }
};

}  // namespace fockspace::symbolic
