#include "support/stencil.hpp"

#include <algorithm>
#include <stdexcept>

namespace rbc {
namespace {

// The derivative of this order, at `at`, of the Lagrange polynomial that is one at nodes[own].
// The polynomial is multiplied out in powers of (z - at), so the derivative is one coefficient.
double lagrange_derivative(std::span<const double> nodes, Index own, double at, int order) {
  std::array<long double, stencil_width> powers{1};
  for (Index other = 0; other < std::ssize(nodes); ++other) {
    if (other == own) continue;
    const long double root = static_cast<long double>(nodes[other]) - at;
    const long double gap = static_cast<long double>(nodes[own]) - nodes[other];
    for (int n = order; n >= 0; --n) {
      powers.at(n) = ((n > 0 ? powers.at(n - 1) : 0) - root * powers.at(n)) / gap;
    }
  }
  long double derivative = powers.at(order);
  for (int n = 2; n <= order; ++n) derivative *= n;
  return static_cast<double>(derivative);
}

void require_nodes(std::span<const double> nodes) {
  if (std::ssize(nodes) < stencil_width) throw std::invalid_argument("a stencil needs nine nodes");
}

std::vector<double> piecewise_weights(std::span<const double> nodes, Index width) {
  // Each gap takes the polynomial through the `width` nodes around it, whose Taylor series about
  // the middle of the gap is integrated term by term; the odd terms cancel.
  std::vector<double> weights(nodes.size());
  for (Index gap = 0; gap + 1 < std::ssize(nodes); ++gap) {
    const Index first = std::clamp<Index>(gap + 1 - width / 2, 0, std::ssize(nodes) - width);
    const double half = (nodes[gap + 1] - nodes[gap]) / 2;
    double integral = 2 * half;  // of (z - middle)^order / order!
    for (int order = 0; order < width; order += 2) {
      for (Index j = 0; j < width; ++j) {
        weights[first + j] += integral * lagrange_derivative(nodes.subspan(first, width), j,
                                                             nodes[gap] + half, order);
      }
      integral *= half * half / ((order + 2) * (order + 3));
    }
  }
  return weights;
}

}  // namespace

double StencilRow::apply(std::span<const double> values) const {
  double sum = 0;
  for (Index j = 0; j < stencil_width; ++j) sum += weights[j] * values[first + j];
  return sum;
}

std::vector<double> Stencil::apply(std::span<const double> values) const {
  if (values.size() != rows.size()) throw std::invalid_argument("a profile has the wrong length");
  std::vector<double> result;
  result.reserve(rows.size());
  for (const StencilRow& row : rows) result.push_back(row.apply(values));
  return result;
}

StencilRow stencil_row(std::span<const double> nodes, double at, int order) {
  require_nodes(nodes);
  Index nearest = std::lower_bound(nodes.begin(), nodes.end() - 1, at) - nodes.begin();
  if (nearest > 0 && at - nodes[nearest - 1] < nodes[nearest] - at) --nearest;
  StencilRow row;
  row.first = std::clamp<Index>(nearest - stencil_width / 2, 0, std::ssize(nodes) - stencil_width);
  for (Index j = 0; j < stencil_width; ++j) {
    row.weights[j] = lagrange_derivative(nodes.subspan(row.first, stencil_width), j, at, order);
  }
  return row;
}

Stencil derivative_stencil(std::span<const double> nodes, int order) {
  Stencil stencil;
  for (const double node : nodes) stencil.rows.push_back(stencil_row(nodes, node, order));
  return stencil;
}

std::vector<double> quadrature_weights(std::span<const double> nodes) {
  require_nodes(nodes);
  std::vector<double> weights = piecewise_weights(nodes, 8);
  return std::ranges::min(weights) > 0 ? weights : piecewise_weights(nodes, 6);
}

}  // namespace rbc
