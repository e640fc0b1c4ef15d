// MPI hangs, or mixes up messages, when the ranks do not make the same calls. So every step of ours opens
// with the same all-gather, in which each rank says what it is about to do: a transfer, failing, or ending.
// All ranks see the same answers, so either all go ahead or all throw, and the world stays usable.
#pragma once

#include <array>
#include <optional>
#include <set>

#include "mpi/transport.hpp"

namespace fockspace::mpi {

struct Intent {
  enum class Step : std::uint32_t { barrier, broadcast, reduce, gather, exchange, parpack, fail, end };

  Step step;
  std::uint32_t detail = 0;
  std::uint64_t bytes = 0;
  std::uint64_t balance = 0;  // adds up to 0 over the ranks, modulo 2^64
  std::uint64_t topic = 0;
  alignas(8) std::array<char, 32> payload{};  // data this small need no second transfer
};

class RollCall {
 public:
  // Null for a world of one.
  explicit RollCall(Transport* transport);

  // What the caller is doing, for messages, and a digest of the arguments that must be equal on all ranks.
  void setTopic(std::string name, const std::string& digest);

  // Runs `transfer` with the intents of all ranks, if they fit together.
  void whenAllAgree(const Context& context, Intent intent,
                    const std::function<void(std::span<const Intent>)>& transfer);

  // Makes the next step of the other ranks throw, unless they know of a failure already. Ends all ranks if
  // they do not take a step within seconds.
  void fail(const std::string& code, const std::string& message);
  // After a failure, every step throws at once until this is called.
  void recover();

  // Waits until all ranks end. Ends them by force if they expect more of this one.
  void end();

 private:
  struct Statement {
    char code[32];
    char text[992];
  };

  // Whether the intents fit together. If not, `dispute_` says why.
  bool call(Intent intent, const Transport::Wait& wait, const std::string& code = "",
            const std::string& message = "");
  Error verdict(const std::vector<Statement>& statements);

  Transport* transport_;
  std::timed_mutex stepping_;
  std::vector<Intent> intents_;
  std::optional<Error> dispute_;
  bool hasEnded_ = false;
  std::set<std::string> codes_;  // an Error does not own its code

  std::mutex topicMutex_;
  std::string topicName_;
  std::uint64_t topic_ = 0;
};

}  // namespace fockspace::mpi
