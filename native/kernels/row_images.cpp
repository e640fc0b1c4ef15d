#include "kernels/row_images.hpp"

#include <algorithm>

namespace fockspace {
namespace {

using simd::Rearrangement, simd::Window;

// Finding the windows takes as long as a few applications. They change no digit.
constexpr std::size_t usesWithoutWindows = 3;

// For each pack. With more, fetching the numbers one by one is as fast.
constexpr double mostWindows = 4;

// Nothing if they do not pay.
std::vector<Window> windowsFor(const Rearrangement& given, std::size_t wordsPerNumber) {
  const std::size_t words = given.width * wordsPerNumber, packs = (words + Window::words - 1) / Window::words;
  if (words < Window::reach) return {};
  std::vector<Window> windows(packs);
  for (std::size_t pack = 0; pack < packs; ++pack) {
    const std::size_t count = std::min(Window::words, words - pack * Window::words);
    std::uint32_t sources[Window::words];
    bool isSign[Window::words];
    for (std::size_t k = 0; k < count; ++k) {
      const std::size_t word = pack * Window::words + k, part = word & (wordsPerNumber - 1);
      const std::uint32_t source = given.sources[wordsPerNumber == 1 ? word : word / 2];
      sources[k] = (source & ~HalfImages::negated) * wordsPerNumber + part;
      isSign[k] = (source & HalfImages::negated) && part + 1 == wordsPerNumber;
    }
    for (std::uint32_t left = (1u << count) - 1, at = pack;;) {
      Window window{std::uint32_t(words - Window::reach), 0, 0, {}};
      for (std::size_t k = 0; k < count; ++k)
        window.first = std::min(window.first, left >> k & 1 ? sources[k] : ~0u);
      for (std::size_t k = 0; k < count; ++k) {
        if (!(left >> k & 1) || sources[k] >= window.first + Window::reach) continue;
        window.taken |= 1 << k;
        window.picks[k] = (sources[k] - window.first) | (isSign[k] ? Window::negated : 0);
      }
      left &= ~window.taken;
      window.next = left ? windows.size() : 0;
      windows[at] = window;
      if (!left) break;
      at = windows.size();
      windows.emplace_back();
    }
    if (windows.size() - packs > (mostWindows - 1) * (pack + 64)) return {};
  }
  windows.shrink_to_fit();
  return windows;
}

}  // namespace

RowImages::RowImages(const HalfImages& images, std::size_t parts, std::size_t lanes)
    : images_(images), parts_(parts), lanes_(lanes), isRead_(images.kept().blocks().size()) {}

std::optional<RowSource> RowImages::find(State row) const {
  const StatePlace* place = images_.whole().findRow(row);
  if (!place) return std::nullopt;
  const auto& [kept, element, factor] = images_.imageOf(*place);
  const std::lock_guard lock(mutex_);
  isRead_[images_.keptRows()[kept].block] = true;
  return RowSource{place->tag, images_.keptRows()[kept].offset, factor, numberFor(element, place->tag)};
}

std::optional<std::uint32_t> RowImages::numberFor(std::size_t element, std::size_t block) const {
  if (element == 0) return std::nullopt;
  const auto [entry, isNew] = numbers_.try_emplace({element, block});
  if (!isNew) return entry->second;
  const std::span columns(images_.columnImages(element, block),
                          images_.kept().blocks()[block].columns.size());
  if (std::ranges::equal(columns, std::span(images_.columnImages(0, block), columns.size())))
    return std::nullopt;
  const std::uint32_t* sources = columns.data();
  if (parts_ == 2) {
    std::vector<std::uint32_t> ofParts;
    for (const std::uint32_t image : columns) {
      const std::uint32_t real = 2 * image | (image & HalfImages::negated);
      ofParts.insert(ofParts.end(), {real, real + 1});
    }
    sources = tables_.keep(std::move(ofParts)).data;
  }
  plain_.push_back({sources, parts_ * columns.size(), nullptr});
  return entry->second = plain_.size() - 1;
}

std::size_t RowImages::bytes() const {
  std::size_t total = tables_.bytes();
  for (const auto& windows : windows_) total += windows.peek() ? windows.peek()->bytes : 0;
  return total;
}

std::shared_ptr<const RowImages::Windows> RowImages::findWindows(std::size_t wordsPerNumber,
                                                                 const Context& context) const {
  const auto found =
      std::make_shared<Windows>(Windows{plain_, std::vector<std::vector<Window>>(plain_.size())});
  double most = 0;
  for (const Rearrangement& plain : plain_)
    most += mostWindows * sizeof(Window) * plain.width * wordsPerNumber / Window::words;
  if (context.memory().spare(0) < 2 * most) return found;
  context.parallelFor(plain_.size(),
                      [&](std::size_t k, int) { found->tables[k] = windowsFor(plain_[k], wordsPerNumber); });
  for (std::size_t k = 0; k < plain_.size(); ++k) {
    if (!found->tables[k].empty()) found->rearrangements[k].windows = found->tables[k].data();
    found->bytes += found->tables[k].size() * sizeof(Window);
  }
  return found;
}

template <typename Real>
const Rearrangement* RowImages::rearrangements(const Context& context) const {
  constexpr std::size_t words = sizeof(Real) / sizeof(float);
  if (2 * lanes_ != Window::words || uses_[words - 1]++ < usesWithoutWindows) return plain_.data();
  return windows_[words - 1].get(context, [&] { return findWindows(words, context); })->rearrangements.data();
}

template const Rearrangement* RowImages::rearrangements<float>(const Context&) const;
template const Rearrangement* RowImages::rearrangements<double>(const Context&) const;

}  // namespace fockspace
