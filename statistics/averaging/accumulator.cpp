#include "statistics/averaging/accumulator.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "statistics/averaging/evaluation.hpp"
#include "statistics/averaging/state_stream.hpp"
#include "statistics/checks/stationarity.hpp"

namespace rbc {
namespace {

template <class Real, Index capacity>
void save_series(const Series<Real, capacity>& series, StateWriter& state) {
  state.put(series.blocks);
  state.put(series.blocks_per_stretch);
  for (const Stretch<Real>& stretch : series.stretches) {
    state.put(stretch.span);
    state.put(stretch.scatter);
    state.put_array(stretch.mean);
  }
}

template <class Real, Index capacity>
void restore_series(Series<Real, capacity>& series, Index size, StateReader& state) {
  series.blocks = state.get<Index>();
  series.blocks_per_stretch = state.get<Index>();
  StateReader::require(series.blocks >= 0 && series.blocks_per_stretch > 0 &&
                       (series.blocks - 1) / series.blocks_per_stretch < capacity);
  series.stretches.resize(series.blocks == 0 ? 0
                                             : (series.blocks - 1) / series.blocks_per_stretch + 1);
  for (Stretch<Real>& stretch : series.stretches) {
    stretch.span = state.get<Span>();
    stretch.scatter = state.get<double>();
    state.get_array(stretch.mean, size);
  }
}

template <class Real, Index capacity>
Index most_series_bytes(const Series<Real, capacity>& /*kind*/, Index size) {
  return static_cast<Index>(2 * sizeof(Index) +
                            capacity * (sizeof(Span) + sizeof(double) + size * sizeof(Real)));
}

}  // namespace

Accumulator::Accumulator(Layout layout)
    : layout_(std::move(layout)), histories_(layout_.catalogue.quantities.size()) {
  for (const Quantity& quantity : layout_.catalogue.quantities) {
    series_.emplace_back();
    if (is_bulky(quantity)) series_.back() = Coarse();
  }
}

void Accumulator::add(const Block& block) {
  span_.join(block.span);
  ++blocks_;
  sum_.resize(block.mean.size());
  const auto samples = static_cast<double>(block.span.samples);
  for (std::size_t i = 0; i < sum_.size(); ++i) sum_[i] += samples * block.mean[i];
  for (std::size_t q = 0; q < series_.size(); ++q) {
    const Quantity& quantity = layout_.catalogue.quantities[q];
    const auto extend = [&](auto& series) {
      series.add(block.span, values_of(quantity, block.mean), block.scatter[q]);
    };
    std::visit(extend, series_[q]);
    if (quantity.axes.empty()) extend(histories_[q]);
  }
}

Averages Accumulator::averages(const Block& last, Folding folding) const {
  Span span = span_;
  span.join(last.span);
  const auto stretches_of = [&](const auto& series, std::size_t q) {
    const Quantity& quantity = layout_.catalogue.quantities[q];
    return series.ending_with(last.span, values_of(quantity, last.mean), last.scatter[q]);
  };
  const auto record_of = [&](std::size_t q) {
    const Quantity& quantity = layout_.catalogue.quantities[q];
    const auto newest = values_of(quantity, last.mean);
    Record record{{newest.begin(), newest.end()},
                  std::visit([&](auto& series) { return stretches_of(series, q); }, series_[q])};
    if (blocks_ == 0) return record;
    for (Index i = 0; i < quantity.size; ++i) {
      const double sum =
          sum_[quantity.offset + i] + static_cast<double>(last.span.samples) * newest[i];
      record.mean[i] = sum / static_cast<double>(span.samples);
    }
    return record;
  };
  Averages averages =
      evaluate_window(layout_, span, record_of, folding == Folding::about_mid_plane);
  averages.blocks = blocks_ + 1;

  std::map<std::string, Stretches> signals;
  for (std::size_t q = 0; q < histories_.size(); ++q) {
    const std::string& path = layout_.catalogue.quantities[q].path;
    if (shows_drift(path, layout_.physics)) signals[path] = stretches_of(histories_[q], q);
  }
  averages.stationarity = judge_stationarity(signals);
  return averages;
}

void Accumulator::save(std::span<const std::size_t> chosen, StateWriter& state) const {
  state.put(span_);
  state.put(blocks_);
  for (const std::size_t q : chosen) {
    if (blocks_ > 0) state.put_values(values_of(layout_.catalogue.quantities[q], sum_));
  }
  for (const std::size_t q : chosen) {
    std::visit([&](const auto& series) { save_series(series, state); }, series_[q]);
    if (layout_.catalogue.quantities[q].axes.empty()) save_series(histories_[q], state);
  }
}

void Accumulator::restore(std::span<const std::size_t> chosen, StateReader& state) {
  span_ = state.get<Span>();
  blocks_ = state.get<Index>();
  sum_.resize(blocks_ > 0 ? layout_.catalogue.sample_size() : 0);
  for (const std::size_t q : chosen) {
    if (blocks_ > 0) state.get_values(values_of(layout_.catalogue.quantities[q], sum_));
  }
  for (const std::size_t q : chosen) {
    const Quantity& quantity = layout_.catalogue.quantities[q];
    std::visit([&](auto& series) { restore_series(series, quantity.size, state); }, series_[q]);
    if (quantity.axes.empty()) restore_series(histories_[q], quantity.size, state);
  }
}

Index Accumulator::most_bytes(const Catalogue& catalogue) {
  auto bytes =
      static_cast<Index>(sizeof(Span) + sizeof(Index) + catalogue.sample_size() * sizeof(double));
  for (const Quantity& quantity : catalogue.quantities) {
    bytes += is_bulky(quantity) ? most_series_bytes(Coarse(), quantity.size)
                                : most_series_bytes(Fine(), quantity.size);
    if (quantity.axes.empty()) bytes += most_series_bytes(Long(), quantity.size);
  }
  return bytes;
}

Index Accumulator::most_bytes_of_averages(const Catalogue& catalogue) {
  // A mean and an error of everything; the structure functions add under a quarter to the bulk,
  // and the derived profiles under a half to the rest, which is also kept in each replicate.
  Index values = 0;
  Index largest = 0;
  for (const Quantity& quantity : catalogue.quantities) {
    values += is_bulky(quantity) ? 5 * quantity.size / 2
                                 : 3 * (Fine::most_stretches + 3) * quantity.size / 2;
    largest = std::max(largest, quantity.size);
  }
  // One dataset at a time is worked on, with its stretches and the replicates of two inputs.
  values += 4 * (Coarse::most_stretches + 1) * largest;
  return values * static_cast<Index>(sizeof(double));
}

}  // namespace rbc
