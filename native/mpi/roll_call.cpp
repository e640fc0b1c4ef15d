#include "mpi/roll_call.hpp"

#include "runtime/random.hpp"

namespace fockspace::mpi {
namespace {

using Step = Intent::Step;

// How long a rank that has failed waits for the others to hear of it.
constexpr auto patience = std::chrono::seconds(5);

void waitForever(const std::function<bool()>& isDone) {
  while (!isDone()) continue;
}

bool areAlike(const Intent& a, const Intent& b) {
  return a.step == b.step && a.detail == b.detail && a.bytes == b.bytes && a.topic == b.topic;
}

}  // namespace

RollCall::RollCall(Transport* transport)
    : transport_(transport), intents_(transport ? transport->place().size : 1) {}

void RollCall::setTopic(std::string name, const std::string& digest) {
  const std::lock_guard lock(topicMutex_);
  topicName_ = std::move(name);
  topic_ = 0;
  for (const unsigned char letter : digest) topic_ = scramble(topic_ + letter);
}

bool RollCall::call(Intent intent, const Transport::Wait& wait, const std::string& code,
                    const std::string& message) {
  std::unique_lock lock(topicMutex_);
  const std::string text = intent.step == Step::fail ? message : topicName_;
  if (intent.step != Step::end) intent.topic = topic_;
  lock.unlock();
  if (transport_) {
    transport_->meet(&intent, sizeof intent, intents_.data(), wait);
  } else {
    intents_[0] = intent;
  }
  std::uint64_t balance = 0;
  for (const Intent& other : intents_) balance += other.balance;
  const auto isAlike = [&](const Intent& other) { return areAlike(intent, other); };
  if (balance == 0 && std::ranges::all_of(intents_, isAlike)) return true;

  Statement mine{};
  code.copy(mine.code, sizeof mine.code - 1);
  text.copy(mine.text, sizeof mine.text - 1);
  std::vector<Statement> statements(intents_.size(), mine);
  if (transport_) transport_->allGather(&mine, sizeof mine, statements.data());
  dispute_ = verdict(statements);
  return false;
}

Error RollCall::verdict(const std::vector<Statement>& statements) {
  const auto firstRank = [&](auto isMeant) {
    return std::size_t(std::ranges::find_if(intents_, isMeant) - intents_.begin());
  };
  const std::size_t failed = firstRank([](const Intent& intent) { return intent.step == Step::fail; });
  if (failed < intents_.size()) {
    return {codes_.insert(statements[failed].code).first->c_str(),
            "Rank " + std::to_string(failed) + " failed: " + statements[failed].text};
  }
  const std::size_t odd = firstRank([&](const Intent& intent) { return !areAlike(intent, intents_[0]); });
  const auto doing = [&](std::size_t rank) {
    return intents_[rank].step == Step::end ? "has ended" : std::string("is in ") + statements[rank].text;
  };
  if (odd == intents_.size()) return {"INTERNAL", "The sends of the ranks do not fit their receives."};
  const std::string other = "rank " + std::to_string(odd);
  std::string difference;
  if (doing(0) != doing(odd)) {
    difference = "Rank 0 " + doing(0) + ", but " + other + " " + doing(odd);
  } else if (intents_[0].topic != intents_[odd].topic) {
    difference = "Rank 0 and " + other + " gave different arguments to " + statements[0].text;
  } else {
    difference = "Rank 0 and " + other + " are at different steps of " + statements[0].text;
  }
  return {"RANK_MISMATCH",
          difference +
              ". Every rank must make the same calls on comm, in the same order, with the same arguments."};
}

void RollCall::whenAllAgree(const Context& context, Intent intent,
                            const std::function<void(std::span<const Intent>)>& transfer) {
  const std::lock_guard lock(stepping_);
  // Under the lock, so that an aborted job takes no step after its caller has reported the failure.
  context.throwIfAborted();
  if (hasEnded_) throw Error("RANK_MISMATCH", "The world has ended. Use comm before the process exits.");
  const auto wait = [&](const std::function<bool()>& isDone) {
    bool isOver = false;
    try {
      context.waitUntil([&] {
        isOver = isDone();
        return isOver;
      });
    } catch (const Aborted&) {
      // The others count on this step. The caller is in `fail` meanwhile, which limits the wait.
      if (!isOver) waitForever(isDone);
    }
  };
  if (dispute_ || !call(intent, wait)) throw *dispute_;
  try {
    transfer(intents_);
  } catch (const std::bad_alloc&) {
    if (transport_) transport_->endAll("The system refused more memory in the middle of a transfer.");
    throw;
  }
}

void RollCall::fail(const std::string& code, const std::string& message) {
  if (!transport_) return;
  const auto deadline = std::chrono::steady_clock::now() + patience;
  const std::unique_lock lock(stepping_, deadline);
  if (!lock) transport_->endAll(message);
  if (dispute_ || hasEnded_) return;
  const auto wait = [&](const std::function<bool()>& isDone) {
    while (!isDone()) {
      if (std::chrono::steady_clock::now() > deadline) transport_->endAll(message);
    }
  };
  call({.step = Step::fail}, wait, code, message);
}

void RollCall::recover() {
  const std::lock_guard lock(stepping_);
  dispute_.reset();
}

void RollCall::end() {
  if (!transport_) return;
  const std::lock_guard lock(stepping_);
  if (std::exchange(hasEnded_, true)) return;
  if (!call({.step = Step::end}, waitForever)) transport_->endAll(dispute_->what());
  transport_->finish();
}

}  // namespace fockspace::mpi
