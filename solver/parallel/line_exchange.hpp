// A plane between its y and x transforms, and its transpose among the ranks that share it.
#pragma once

#include "solver/kernels/buffer.hpp"
#include "solver/parallel/messages.hpp"
#include "solver/parallel/pencils.hpp"

namespace rbc {

/// A line of one field holds a spare pack, the tiles of -kx from the highest down to zero, and
/// then the tiles of +kx. With one column of ranks nothing moves: the transforms along y and x
/// work on the same lines, and the outputs replace the inputs.
class LineExchange {
 public:
  LineExchange(const Pencils& pencils, Index inputs, Index outputs, SolverCosts& costs);
  static Index bytes(const Shares& shares, Index inputs, Index outputs);

  /// One tile at every y.
  struct Strided {
    Pack* first;
    Index stride;
  };
  Strided input_tile(Index field, Index tile, bool negative) {
    return tile_at(inputs_, field, tile, negative);
  }
  Strided output_tile(Index field, Index tile, bool negative) {
    return tile_at(outputs_, field, tile, negative);
  }

  void to_lines() { transpose(inputs_); }
  void to_tiles() { transpose(outputs_); }

  /// The middle of a whole line: the place of the first tile of +kx.
  const Pack* input_line(Index y, Index field);

  /// Fill the line around this middle, then keep it.
  Pack* output_line(Index y, Index field);
  void keep_output_line(Index y, Index field);

 private:
  struct Fields {
    Index count = 0;
    Index stride = 0;         ///< between the lines of by_tile
    Pack* by_tile = nullptr;  ///< [y][field][this rank's tiles]
    Pack* by_line = nullptr;  ///< [column][this rank's y][field][that column's tiles]
  };

  [[nodiscard]] bool alone() const { return pencils_.processes.columns == 1; }
  [[nodiscard]] Strided tile_at(const Fields& fields, Index field, Index tile, bool negative) const;
  [[nodiscard]] Pack* piece(const Fields& fields, int column, Index y, Index field) const;
  void transpose(const Fields& fields);

  const Pencils& pencils_;
  Range lines_;
  Buffer<Pack> storage_;
  Buffer<Pack> whole_line_;
  Fields inputs_;
  Fields outputs_;
  Messages messages_;
};

}  // namespace rbc
