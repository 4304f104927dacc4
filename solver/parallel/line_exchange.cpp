#include "solver/parallel/line_exchange.hpp"

#include <algorithm>

namespace rbc {
namespace {

// Odd, to spread a tile over the cache sets.
Index stride_in_place(const Shares& shares, Index inputs, Index outputs) {
  return (std::max(inputs, outputs) * (2 * shares.all_tiles + 1)) | 1;
}

Index storage_packs(const Shares& shares, Index inputs, Index outputs) {
  if (shares.processes.columns == 1) {
    return shares.all_lines * stride_in_place(shares, inputs, outputs);
  }
  return (inputs + outputs) * 2 *
         (shares.all_lines * shares.tiles.size() +
          shares.lines_of(shares.column).size() * shares.all_tiles);
}

}  // namespace

LineExchange::LineExchange(const Pencils& pencils, Index inputs, Index outputs, SolverCosts& costs)
    : pencils_(pencils),
      lines_(pencils.lines_of(pencils.column)),
      storage_(storage_packs(pencils, inputs, outputs)),
      whole_line_(2 * pencils.all_tiles + 1),
      inputs_{.count = inputs},
      outputs_{.count = outputs},
      messages_(pencils.same_plane, 0, costs) {
  Pack* next = storage_.data();
  for (Fields* fields : {&inputs_, &outputs_}) {
    fields->by_tile = next;
    if (alone()) {
      fields->stride = stride_in_place(pencils, inputs, outputs);
    } else {
      fields->stride = fields->count * 2 * pencils.tiles.size();  // messages have no gaps
      fields->by_line = fields->by_tile + pencils.all_lines * fields->stride;
      next = fields->by_line + lines_.size() * fields->count * 2 * pencils.all_tiles;
    }
  }
}

Index LineExchange::bytes(const Shares& shares, Index inputs, Index outputs) {
  return Index{sizeof(Pack)} * storage_packs(shares, inputs, outputs);
}

LineExchange::Strided LineExchange::tile_at(const Fields& fields, Index field, Index tile,
                                            bool negative) const {
  const Range tiles = pencils_.tiles;
  const Index spare = alone() ? 1 : 0;
  Pack* middle = fields.by_tile + field * (2 * tiles.size() + spare) + spare + tiles.size();
  const Index place = tile - tiles.begin;
  return {middle + (negative ? -1 - place : place), fields.stride};
}

// The part of one of this rank's lines that a column transforms along y.
Pack* LineExchange::piece(const Fields& fields, int column, Index y, Index field) const {
  const Range tiles = pencils_.tiles_of(column);
  Pack* first = column == pencils_.column
                    ? fields.by_tile + lines_.begin * fields.stride
                    : fields.by_line + lines_.size() * fields.count * 2 * tiles.begin;
  return first + ((y - lines_.begin) * fields.count + field) * 2 * tiles.size();
}

void LineExchange::transpose(const Fields& fields) {
  const int columns = pencils_.processes.columns;
  for (int shift = 1; shift < columns; ++shift) {
    const int partner = (pencils_.column + shift) % columns;
    const Range their_lines = pencils_.lines_of(partner);
    Pack* my_tiles = fields.by_tile + their_lines.begin * fields.stride;
    Pack* my_lines = piece(fields, partner, lines_.begin, 0);
    const Index in_my_tiles = their_lines.size() * fields.stride;
    const Index in_my_lines = lines_.size() * fields.count * 2 * pencils_.tiles_of(partner).size();
    if (&fields == &inputs_) {
      messages_.receive(my_lines, in_my_lines, partner);
      messages_.send(my_tiles, in_my_tiles, partner);
    } else {
      messages_.receive(my_tiles, in_my_tiles, partner);
      messages_.send(my_lines, in_my_lines, partner);
    }
  }
  messages_.wait();
}

Pack* LineExchange::output_line(Index y, Index field) {
  if (!alone()) return whole_line_.data() + 1 + pencils_.all_tiles;
  return output_tile(field, 0, false).first + y * outputs_.stride;
}

const Pack* LineExchange::input_line(Index y, Index field) {
  Pack* middle = output_line(y, field);
  for (int column = 0; !alone() && column < pencils_.processes.columns; ++column) {
    const Range tiles = pencils_.tiles_of(column);
    const Pack* from = piece(inputs_, column, y, field);
    std::copy_n(from, tiles.size(), middle - tiles.end);
    std::copy_n(from + tiles.size(), tiles.size(), middle + tiles.begin);
  }
  return middle;
}

void LineExchange::keep_output_line(Index y, Index field) {
  for (int column = 0; !alone() && column < pencils_.processes.columns; ++column) {
    const Pack* middle = output_line(y, field);
    const Range tiles = pencils_.tiles_of(column);
    Pack* to = piece(outputs_, column, y, field);
    std::copy_n(middle - tiles.end, tiles.size(), to);
    std::copy_n(middle + tiles.begin, tiles.size(), to + tiles.size());
  }
}

}  // namespace rbc
