#include "statistics/recorder.hpp"

#include <xxhash.h>

#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <utility>

#include "statistics/averaging/accumulator.hpp"
#include "statistics/files/block_file.hpp"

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

struct Recorder::State {
  double start;
  double block;
  std::filesystem::path run;
  Accumulator finished;
  Block open;  ///< has samples from the first `add` on
  Index open_number = 0;

  [[nodiscard]] const Catalogue& catalogue() const { return finished.layout().catalogue; }
};

Recorder::Recorder(Layout layout, double start, double block, const std::filesystem::path& run)
    : state_(
          std::make_unique<State>(State{start, block, run, Accumulator(std::move(layout)), {}})) {}

Recorder::~Recorder() = default;

bool Recorder::add(double time, std::span<const double> sample) {
  State& state = *state_;
  if (samples() > 0 && !(time > state.open.span.last)) {
    throw std::invalid_argument("samples must come in the order of their times");
  }
  const Index number = block_number(time, state.start, state.block);
  const bool finishes = samples() > 0 && number != state.open_number;
  if (finishes) {
    write_open_block();
    state.finished.add(state.open);
    state.open.span = {};
  }
  state.open_number = number;
  state.open.add_sample(state.catalogue(), time, sample);
  return finishes;
}

Index Recorder::samples() const {
  return state_->finished.span().samples + state_->open.span.samples;
}

Averages Recorder::averages() const {
  if (samples() == 0) throw std::logic_error("there are no averages before the first sample");
  return state_->finished.averages(state_->open);
}

void Recorder::write_open_block() const {
  if (samples() == 0) return;
  write_blocks(block_path(state_->run, state_->open_number), state_->finished.layout(),
               {&state_->open, 1});
}

Index Recorder::state_bytes() const {
  Index bytes = 0;
  save([&](std::span<const std::byte> piece) { bytes += std::ssize(piece); });
  return bytes;
}

void Recorder::save(const ByteSink& sink) const {
  const State& state = *state_;
  StateWriter writer(sink);
  writer.put(StateHeader{.arrangement = arrangement_hash(state.catalogue()),
                         .start = state.start,
                         .block = state.block,
                         .open_number = state.open_number,
                         .open_span = state.open.span});
  writer.put_array(state.open.mean);
  writer.put_array(state.open.scatter);
  state.finished.save(writer);
}

void Recorder::restore(const ByteSource& source) {
  State& state = *state_;
  StateReader reader(source);
  const auto header = reader.get<StateHeader>();
  StateReader::require(header.mark == state_mark && header.open_span.samples >= 0);
  if (header.version > state_version) {
    throw FileError("the statistics in the checkpoint were written by a newer release");
  }
  if (header.arrangement != arrangement_hash(state.catalogue()) || header.start != state.start ||
      header.block != state.block) {
    throw InputError(
        "the checkpoint's statistics hold other datasets or other blocks than this case asks for; "
        "restore [statistics], or start a new run with initial.from");
  }
  state.open_number = header.open_number;
  state.open.span = header.open_span;
  const bool sampled = header.open_span.samples > 0;
  reader.get_array(state.open.mean, sampled ? state.catalogue().sample_size() : 0);
  reader.get_array(state.open.scatter, sampled ? std::ssize(state.catalogue().quantities) : 0);
  state.finished.restore(reader);
}

void Recorder::roll_back() const {
  // The newest go first, so that a kill meanwhile leaves no gap.
  for (auto paths = block_paths(state_->run); !paths.empty(); paths.erase(std::prev(paths.end()))) {
    const auto& [number, path] = *paths.rbegin();
    if (samples() > 0 && number <= state_->open_number) break;
    std::error_code error;
    std::filesystem::remove(path, error);
    if (error) throw FileError("cannot remove " + path.string() + ": " + error.message());
  }
  write_open_block();
}

Index block_number(double time, double start, double block) {
  const double slack = 1e-9 * block + 1e-14 * std::abs(time);
  return static_cast<Index>(std::floor((time - start + slack) / block));
}

Index recorder_state_bytes(const Catalogue& catalogue) {
  const Index open = catalogue.sample_size() + std::ssize(catalogue.quantities);
  return static_cast<Index>(sizeof(StateHeader) + open * sizeof(double)) +
         Accumulator::most_bytes(catalogue);
}

Index recorder_bytes(const Catalogue& catalogue) {
  return recorder_state_bytes(catalogue) + Accumulator::most_bytes_of_averages(catalogue) +
         catalogue.sample_size() * static_cast<Index>(sizeof(double));
}

}  // namespace rbc
