// Sums blocks into a window. The run and rbc_post both use it, so their numbers agree to the bit.
#pragma once

#include <variant>
#include <vector>

#include "statistics/averaging/averages.hpp"
#include "statistics/averaging/series.hpp"

namespace rbc {

class StateReader;
class StateWriter;

/// Whether to average the two halves of the layer, for a flow that is heated from below.
enum class Folding { none, about_mid_plane };

class Accumulator {
 public:
  explicit Accumulator(Layout layout);

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Span& span() const { return span_; }

  void add(const Block& block);

  /// Over the blocks that were added and one more, which may still be growing. Folding drops the
  /// datasets in z that have no parity.
  [[nodiscard]] Averages averages(const Block& last, Folding folding = Folding::none) const;

  /// Of the quantities at these places in the catalogue.
  void save(std::span<const std::size_t> chosen, StateWriter& state) const;
  void restore(std::span<const std::size_t> chosen, StateReader& state);

  /// The most that `save` writes, and the most memory that an Accumulator holds.
  static Index most_bytes(const Catalogue& catalogue);

  /// The most memory that `averages` takes besides.
  static Index most_bytes_of_averages(const Catalogue& catalogue);

 private:
  using Fine = Series<double, 16>;
  using Coarse = Series<float, 8>;  ///< for bulky quantities; only their errors come from it
  using Long = Series<double, 64>;  ///< for the single numbers, which show when a transient ends

  Layout layout_;
  Span span_;
  Index blocks_ = 0;
  std::vector<double> sum_;                         ///< of every sample
  std::vector<std::variant<Fine, Coarse>> series_;  ///< one for each quantity
  std::vector<Long> histories_;                     ///< likewise, but empty unless it has no axes
};

}  // namespace rbc
