// Brings a rank the rows of x that it reads but does not own: the columns in use, each once, straight from
// its owner's vector, in rounds that reuse one small buffer. Offsets and lengths count doubles.
#pragma once

#include "distributed/shares.hpp"

namespace fockspace {

class RowExchange {
 public:
  struct Row {
    std::size_t offset, width;  // in the whole vector
    bool operator==(const Row&) const = default;
  };
  // Some columns of a row.
  struct Piece {
    Row row;
    std::size_t begin, end;
  };
  struct Place {
    std::size_t round, offset;  // in the buffer
  };

  // Collective. Pieces may overlap. `parts` is the number of doubles of an element.
  RowExchange(std::vector<Piece> wanted, const Shares& shares, std::size_t parts, const Communicator& comm,
              const Context& context);

  // The same on all ranks.
  std::size_t rounds() const { return rounds_.size(); }
  std::size_t bufferSize() const { return bufferSize_; }
  std::size_t bytes() const;
  // Of the row that starts there. It has its full width in the buffer, whatever part of it comes.
  Place placeOf(std::size_t offset) const;

  // Collective. `x` is this rank's share.
  void fetch(std::size_t round, const double* x, double* buffer, const Context& context) const;

 private:
  struct Run {
    int peer;
    std::size_t offset, length;
  };
  struct Round {
    std::vector<Run> sends, receives;
  };

  void assignPlaces(const Shares& shares, std::size_t parts, const Context& context);
  void tellOwners(const std::vector<Piece>& pieces, const Shares& shares, std::size_t parts,
                  const Context& context);

  const Communicator& comm_;
  std::vector<Row> rows_;  // ascending
  std::vector<Place> places_;
  std::vector<Round> rounds_;
  std::size_t bufferSize_ = 0;
};

}  // namespace fockspace
