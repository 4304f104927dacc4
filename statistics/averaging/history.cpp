#include "statistics/averaging/history.hpp"

#include <xxhash.h>

#include <cstdint>
#include <stdexcept>
#include <utility>

#include "statistics/recorder.hpp"

namespace rbc {
namespace {

constexpr Index state_mark = 0x7461'7473'5f63'6272;  // "rbc_stat"
constexpr Index state_version = 1;

// What a saved state begins with.
struct StateHeader {
  Index mark = state_mark;
  Index version = state_version;
  std::uint64_t arrangement = 0;  // a hash of the quantities' paths and sizes
  double start = 0;
  double block = 0;
  Index open_number = 0;
  Span open_span;
};

std::uint64_t arrangement_hash(const Catalogue& catalogue) {
  std::string text;
  for (const Quantity& quantity : catalogue.quantities) {
    text += quantity.path + ' ' + std::to_string(quantity.size) + '\n';
  }
  return XXH3_64bits(text.data(), text.size());
}

}  // namespace

History::History(Layout layout, double start, double block)
    : start_(start), block_(block), finished_(std::move(layout)) {}

bool History::finishes_block(double time) const {
  if (samples() == 0) return false;
  if (!(time > open_.span.last)) {
    throw std::invalid_argument("samples must come in the order of their times");
  }
  return block_number(time, start_, block_) != open_number_;
}

void History::add(double time, std::span<const double> sample) {
  if (finishes_block(time)) {
    finished_.add(open_);
    open_.span = {};
  }
  open_number_ = block_number(time, start_, block_);
  open_.add_sample(layout().catalogue, time, sample);
}

Averages History::averages() const {
  if (samples() == 0) throw std::logic_error("there are no averages before the first sample");
  return finished_.averages(open_);
}

void History::save(const Catalogue& part, const ByteSink& sink) const {
  const std::vector<Quantity>& quantities = layout().catalogue.quantities;
  const std::vector<std::size_t> chosen = places_in(layout().catalogue, part);
  StateWriter writer(sink);
  writer.put(StateHeader{.arrangement = arrangement_hash(part),
                         .start = start_,
                         .block = block_,
                         .open_number = open_number_,
                         .open_span = open_.span});
  if (open_.span.samples > 0) {
    for (const std::size_t q : chosen) writer.put_values(values_of(quantities[q], open_.mean));
    for (const std::size_t q : chosen) writer.put(open_.scatter[q]);
  }
  finished_.save(chosen, writer);
}

void History::restore(const Catalogue& part, const ByteSource& source) {
  const Catalogue& catalogue = layout().catalogue;
  const std::vector<std::size_t> chosen = places_in(catalogue, part);
  StateReader reader(source);
  const auto header = reader.get<StateHeader>();
  StateReader::require(header.mark == state_mark && header.open_span.samples >= 0);
  if (header.version > state_version) {
    throw FileError("the statistics in the checkpoint were written by a newer release");
  }
  if (header.arrangement != arrangement_hash(part) || header.start != start_ ||
      header.block != block_) {
    throw InputError(
        "the checkpoint's statistics hold other datasets or other blocks than this case asks for; "
        "restore [statistics], or start a new run with initial.from");
  }
  open_number_ = header.open_number;
  open_.span = header.open_span;
  if (open_.span.samples > 0) {
    open_.mean.resize(catalogue.sample_size());
    open_.scatter.resize(catalogue.quantities.size());
    for (const std::size_t q : chosen) {
      reader.get_values(values_of(catalogue.quantities[q], open_.mean));
    }
    for (const std::size_t q : chosen) open_.scatter[q] = reader.get<double>();
  }
  finished_.restore(chosen, reader);
}

Index History::most_bytes(const Catalogue& part) {
  const Index open = part.sample_size() + std::ssize(part.quantities);
  return static_cast<Index>(sizeof(StateHeader) + open * sizeof(double)) +
         Accumulator::most_bytes(part);
}

}  // namespace rbc
