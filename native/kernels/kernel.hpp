// An operator between two bases, ready to act.
#pragma once

#include "linalg/linear_map.hpp"

namespace fockspace {

struct KernelCost {
  double cycles;  // of one application
  double bytes;
};

class Kernel : public LinearMap {
 public:
  std::size_t rows() const final { return rows_; }
  std::size_t cols() const final { return cols_; }
  bool isComplex() const final { return isComplex_; }

  virtual std::size_t bytes() const = 0;
  // A rough count of processor cycles for one application. Choices rest on it rather than on a clock, so that
  // the same input always gives the same digits.
  virtual double cycles() const = 0;

 protected:
  Kernel(std::size_t rows, std::size_t cols, bool isComplex)
      : rows_(rows), cols_(cols), isComplex_(isComplex) {}

 private:
  std::size_t rows_, cols_;
  bool isComplex_;
};

}  // namespace fockspace
