#include "distributed/row_exchange.hpp"

#include <cmath>

#include "distributed/all_to_all.hpp"

namespace fockspace {
namespace {

// The buffer holds about this part of a mean share, so the rounds do not grow in number with the problem.
constexpr double bufferFraction = 1.0 / 32;
constexpr double smallestBuffer = 4096;

// Ascending and apart.
std::vector<RowExchange::Piece> joined(std::vector<RowExchange::Piece> pieces) {
  std::ranges::sort(pieces, {}, [](const auto& piece) { return piece.row.offset + piece.begin; });
  std::vector<RowExchange::Piece> result;
  for (const auto& piece : pieces) {
    if (!result.empty() && result.back().row == piece.row && piece.begin <= result.back().end) {
      result.back().end = std::max(result.back().end, piece.end);
    } else {
      result.push_back(piece);
    }
  }
  return result;
}

}  // namespace

RowExchange::RowExchange(std::vector<Piece> wanted, const Shares& shares, std::size_t parts,
                         const Communicator& comm, const Context& context)
    : comm_(comm) {
  wanted = joined(std::move(wanted));
  for (const Piece& piece : wanted) {
    if (rows_.empty() || rows_.back() != piece.row) rows_.push_back(piece.row);
  }
  assignPlaces(shares, parts, context);
  tellOwners(wanted, shares, parts, context);
}

// Every rank spreads its rows evenly over the rounds. It starts with those of the next rank, or all would ask
// rank 0 at once.
void RowExchange::assignPlaces(const Shares& shares, std::size_t parts, const Context& context) {
  std::size_t total = 0;
  for (const Row& row : rows_) total += row.width;
  const double meanShare = double(parts) * shares.of(comm_.size() - 1).end / comm_.size();
  double rounds =
      std::min<double>(rows_.size(), std::ceil(total / std::max(smallestBuffer, bufferFraction * meanShare)));
  comm_.allReduce(context, {&rounds, 1}, Communicator::Reduction::max);
  rounds_.resize(rounds);

  const std::size_t first =
      std::ranges::lower_bound(rows_, parts * shares.of(comm_.rank()).end, {}, &Row::offset) - rows_.begin();
  std::vector<std::size_t> filled(rounds_.size());
  places_.resize(rows_.size());
  for (std::size_t k = 0, before = 0; k < rows_.size(); ++k) {
    const std::size_t r = (first + k) % rows_.size(), round = __uint128_t(before) * rounds_.size() / total;
    places_[r] = {round, filled[round]};
    before += rows_[r].width;
    filled[round] += rows_[r].width;
    bufferSize_ = std::max(bufferSize_, filled[round]);
  }
}

void RowExchange::tellOwners(const std::vector<Piece>& pieces, const Shares& shares, std::size_t parts,
                             const Context& context) {
  struct Request {
    std::size_t round, offset, length;
  };
  std::vector<std::vector<Request>> requests(comm_.size());
  for (const auto& [row, begin, end] : pieces) {
    const int owner = shares.ownerOf(row.offset / parts);
    const Place place = placeOf(row.offset);
    const Request request{place.round, row.offset + begin - parts * shares.of(owner).begin, end - begin};
    auto& list = requests[owner];
    auto& receives = rounds_[request.round].receives;
    if (!list.empty() && list.back().round == request.round &&
        list.back().offset + list.back().length == request.offset) {
      list.back().length += request.length;
      receives.back().length += request.length;
    } else {
      list.push_back(request);
      receives.push_back({owner, place.offset + begin, request.length});
    }
  }
  const auto asked = allToAll(requests, comm_, context);
  for (int peer = 0; peer < comm_.size(); ++peer) {
    for (const auto& [round, offset, length] : asked[peer])
      rounds_[round].sends.push_back({peer, offset, length});
  }
}

std::size_t RowExchange::bytes() const {
  std::size_t total = rows_.size() * (sizeof(Row) + sizeof(Place));
  for (const Round& round : rounds_) total += (round.sends.size() + round.receives.size()) * sizeof(Run);
  return total;
}

RowExchange::Place RowExchange::placeOf(std::size_t offset) const {
  return places_[std::ranges::lower_bound(rows_, offset, {}, &Row::offset) - rows_.begin()];
}

void RowExchange::fetch(std::size_t round, const double* x, double* buffer, const Context& context) const {
  std::vector<Communicator::Send> sends;
  std::vector<Communicator::Receive> receives;
  for (const auto& [peer, offset, length] : rounds_[round].sends)
    sends.push_back({peer, x + offset, sizeof(double) * length});
  for (const auto& [peer, offset, length] : rounds_[round].receives)
    receives.push_back({peer, buffer + offset, sizeof(double) * length});
  comm_.exchange(context, sends, receives);
}

}  // namespace fockspace
