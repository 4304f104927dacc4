#include "solver/transform/plane_transform.hpp"

namespace rbc {

PlaneTransform::PlaneTransform(const Pencils& pencils, Index inputs, Index outputs,
                               Planning planning, SolverCosts& costs)
    : pencils_(pencils),
      inputs_(inputs),
      outputs_(outputs),
      lines_(pencils.lines_of(pencils.column)),
      half_over_points_(0.5 / static_cast<double>(pencils.x.padded_points() * pencils.all_lines)),
      along_y_(pencils.all_lines, planning),
      along_x_(pencils.x.padded_points(), inputs, outputs, planning),
      exchange_(pencils, inputs, outputs, costs),
      reach_(along_y_.reach()),
      spectra_(2 * std::max(inputs, outputs), 2 * reach_ + 1) {}

Index PlaneTransform::bytes(const Shares& shares, Index inputs, Index outputs) {
  const Index scratch = 2 * shares.all_lines + 3 * shares.all_tiles;
  return LineExchange::bytes(shares, inputs, outputs) +
         std::max(inputs, outputs) * scratch * Index{sizeof(Pack)};
}

void PlaneTransform::look_ahead_to(Index tile, PlaneExchange::Transits transits) {
  const Index first = (tile - pencils_.tiles.begin) * pencils_.ky_count;
  ahead_.clear();
  for (Transit* transit : transits) {
    transit->look_ahead_in_plane({first, first + pencils_.ky_count}, ahead_);
  }
}

void PlaneTransform::tile_to_points(Index tile) {
  const Index kept = pencils_.ky_count;
  for (Index field = 0; field < inputs_; ++field) {
    for (const bool negative : {false, true}) {
      Pack* modes = spectrum(field, negative);
      std::fill(modes - reach_, modes - kept + 1, Pack{});
      std::fill(modes + kept, modes + reach_, Pack{});
      along_y_.to_points(modes, exchange_.input_tile(field, tile, negative), ahead_);
    }
  }
}

void PlaneTransform::line_to_points(Index y) {
  for (Index field = 0; field < inputs_; ++field) {
    along_x_.load(field, exchange_.input_line(y, field));
  }
  along_x_.to_points();
}

void PlaneTransform::line_to_modes(Index y) {
  along_x_.to_modes();
  for (Index field = 0; field < outputs_; ++field) {
    along_x_.store(field, exchange_.output_line(y, field));
    exchange_.keep_output_line(y, field);
  }
}

void PlaneTransform::tile_to_modes(Index tile) {
  for (Index field = 0; field < outputs_; ++field) {
    for (const bool negative : {false, true}) {
      along_y_.to_modes(exchange_.output_tile(field, tile, negative), spectrum(field, negative),
                        ahead_);
    }
  }
}

}  // namespace rbc
