// Nine-point differences, interpolation and quadrature on any increasing nodes.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "support/range.hpp"

namespace rbc {

inline constexpr Index stencil_width = 9;

/// Weights on nine neighbouring nodes.
struct StencilRow {
  Index first = 0;  ///< the node that weights[0] belongs to
  std::array<double, stencil_width> weights{};

  [[nodiscard]] double apply(std::span<const double> values) const;
};

/// A linear operator on profiles, one row for each node.
struct Stencil {
  std::vector<StencilRow> rows;

  [[nodiscard]] std::vector<double> apply(std::span<const double> values) const;
};

/// The derivative of this order at `at`, from the nine nodes around it. Order 0 interpolates.
StencilRow stencil_row(std::span<const double> nodes, double at, int order);

/// The derivative of this order at every node: centred inside, one-sided near the ends.
Stencil derivative_stencil(std::span<const double> nodes, int order);

/// Weights that integrate from the first node to the last, exactly up to degree seven; or up
/// to five, on nodes so few and clustered that a weight would otherwise be negative.
std::vector<double> quadrature_weights(std::span<const double> nodes);

}  // namespace rbc
