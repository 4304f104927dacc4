#include "apps/dns/averaging.hpp"

#include <algorithm>
#include <utility>

#include "apps/dns/log.hpp"
#include "apps/results/results.hpp"
#include "support/errors.hpp"
#include "support/mpi/collective.hpp"

namespace rbc {

Averaging::Averaging(Solver& solver, const Case& settings, RunDirectory directory,
                     const std::string& saved)
    : world_(solver.world()), closures_(settings.closures), directory_(std::move(directory)) {
  const StatisticsSettings& statistics = settings.statistics;
  if (statistics.enabled) sampler_ = std::make_unique<Sampler>(solver, statistics.sample);
  on_root(world_, [&] {
    // Even with statistics switched off there may be earlier ones to keep, or to roll back.
    if (!sampler_ && saved.empty() && !std::filesystem::exists(directory_.blocks())) return;
    const FlowSettings& flow = settings.flow;
    recorder_ = std::make_unique<Recorder>(
        Layout{flow.physics, flow.grid, sample_catalogue(flow, statistics.sample)},
        statistics.start, statistics.block, directory_.root);
    if (saved.empty()) return;
    std::span<const std::byte> rest = std::as_bytes(std::span(saved));
    recorder_->restore([&](std::span<std::byte> piece) {
      if (piece.size() > rest.size()) throw FileError("the checkpoint's statistics end too soon");
      std::ranges::copy(rest.first(piece.size()), piece.begin());
      rest = rest.subspan(piece.size());
    });
  });
}

void Averaging::roll_back(Summary& summary) {
  on_root(world_, [&] {
    if (recorder_) recorder_->roll_back();
    if (has_news()) {
      write_results(summary);
    } else {
      std::filesystem::remove(directory_.statistics());
    }
  });
}

bool Averaging::sample(double time) {
  const std::vector<double> values = sampler_->sample();
  bool block_ended = false;
  on_root(world_, [&] { block_ended = recorder_->add(time, values); });
  return world_.max(block_ended ? 1 : 0) > 0;
}

void Averaging::publish(Summary& summary) {
  on_root(world_, [&] {
    if (has_news()) write_results(summary);
  });
}

void Averaging::publish_if_cheap(Summary& summary) {
  on_root(world_, [&] {
    if (has_news() && since_publishing_.seconds() >= 9 * seconds_to_publish_) {
      say(world_, write_results(summary));
    }
  });
}

std::string Averaging::write_results(Summary& summary) {
  const WallClock clock;
  recorder_->write_open_block();
  const Averages averages = recorder_->averages();
  closing_text_ =
      publish_results(averages, closures_, directory_.statistics(), summary.new_results());
  published_ = recorder_->samples();
  seconds_to_publish_ = clock.seconds();
  since_publishing_ = {};
  return progress_of_averages(averages);
}

std::string Averaging::state() const {
  std::string bytes;
  if (!recorder_ || recorder_->samples() == 0) return bytes;
  bytes.resize(recorder_->state_bytes());
  auto end = std::as_writable_bytes(std::span(bytes)).begin();
  recorder_->save(
      [&](std::span<const std::byte> piece) { end = std::ranges::copy(piece, end).out; });
  return bytes;
}

}  // namespace rbc
