#include "statistics/recorder.hpp"

#include <cmath>
#include <utility>

#include "statistics/averaging/history.hpp"
#include "statistics/files/block_file.hpp"

namespace rbc {

struct Recorder::State {
  std::filesystem::path run;
  History history;
};

Recorder::Recorder(Layout layout, double start, double block, const std::filesystem::path& run)
    : state_(std::make_unique<State>(State{run, History(std::move(layout), start, block)})) {}

Recorder::~Recorder() = default;

bool Recorder::add(double time, std::span<const double> sample) {
  const bool finishes = state_->history.finishes_block(time);
  if (finishes) write_open_block();
  state_->history.add(time, sample);
  return finishes;
}

Index Recorder::samples() const { return state_->history.samples(); }

Averages Recorder::averages() const { return state_->history.averages(); }

void Recorder::write_open_block() const {
  if (samples() == 0) return;
  const History& history = state_->history;
  write_blocks(block_path(state_->run, history.open_number()), history.layout(),
               {&history.open_block(), 1});
}

Index Recorder::state_bytes() const {
  Index bytes = 0;
  save([&](std::span<const std::byte> piece) { bytes += std::ssize(piece); });
  return bytes;
}

void Recorder::save(const ByteSink& sink) const {
  state_->history.save(state_->history.layout().catalogue, sink);
}

void Recorder::restore(const ByteSource& source) {
  state_->history.restore(state_->history.layout().catalogue, source);
}

void Recorder::roll_back() const {
  remove_blocks_after(state_->run, samples() > 0 ? state_->history.open_number() : -1);
  write_open_block();
}

Index block_number(double time, double start, double block) {
  const double slack = 1e-9 * block + 1e-14 * std::abs(time);
  return static_cast<Index>(std::floor((time - start + slack) / block));
}

Index recorder_state_bytes(const Catalogue& catalogue) { return History::most_bytes(catalogue); }

Index recorder_bytes(const Catalogue& catalogue) {
  return recorder_state_bytes(catalogue) + Accumulator::most_bytes_of_averages(catalogue) +
         catalogue.sample_size() * static_cast<Index>(sizeof(double));
}

}  // namespace rbc
