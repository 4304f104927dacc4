#include "solver/parallel/plane_exchange.hpp"

#include <algorithm>

namespace rbc {
namespace {

// One block more than needed, so that the heights of a column fall in different cache sets.
Index own_length(const Shares& shares, Index fields) { return shares.blocks.size() * fields + 1; }

Index visiting_planes(const Shares& shares) {
  return shares.processes.rows > 1 ? std::min(Transit::depth, shares.heights_of(0).size()) : 0;
}

}  // namespace

Transit::Transit(const Shares& shares, Index fields)
    : blocks_(shares.blocks),
      nz_(shares.nz),
      fields_(fields),
      own_(nz_, own_length(shares, fields)),
      visiting_(visiting_planes(shares), shares.plane_blocks() * fields) {}

Index Transit::bytes(const Shares& shares, Index fields) {
  return Index{sizeof(Modes)} * (shares.nz * own_length(shares, fields) +
                                 visiting_planes(shares) * shares.plane_blocks() * fields);
}

void Transit::read(Index block, Index field, Modes* column) {
  for (Index z = 0; z < nz_; ++z) column[z] = at(z, block)[field];
}

void Transit::write(Index block, Index field, const Modes* column) {
  for (Index z = 0; z < nz_; ++z) at(z, block)[field] = column[z];
}

void Transit::look_ahead_to(Index block, Lookahead& ahead) {
  constexpr Index fields_in_chunk = Lookahead::chunk_bytes / sizeof(Modes);
  for (Index field = 0; field < fields_; field += fields_in_chunk) {
    ahead.add(at(0, block) + field, nz_, (own_[1] - own_[0]) * Index{sizeof(Modes)});
  }
}

void Transit::look_ahead_in_plane(Range blocks, Lookahead& ahead) {
  const Index first_own = std::clamp(blocks_.begin, blocks.begin, blocks.end);
  const Index past_own = std::clamp(blocks_.end, blocks.begin, blocks.end);
  for (const Range run :
       {Range{blocks.begin, first_own}, {first_own, past_own}, {past_own, blocks.end}}) {
    if (run.size() > 0) ahead.add(in_plane(run.begin), run.size() * fields_ * Index{sizeof(Modes)});
  }
}

PlaneExchange::PlaneExchange(const Pencils& pencils, SolverCosts& costs)
    : pencils_(pencils),
      batches_{Messages(pencils.same_tiles, 0, costs), Messages(pencils.same_tiles, 1, costs),
               Messages(pencils.same_tiles, 2, costs), Messages(pencils.same_tiles, 3, costs)} {}

void PlaneExchange::select(Transits transits, Index z, Index round) {
  for (Transit* transit : transits) {
    transit->z_ = z;
    transit->slot_ = round % Transit::depth;
  }
}

void PlaneExchange::post(Range heights, Index round, Transits transits, Way way) {
  const int rows = pencils_.processes.rows;
  const bool i_have_plane = round < share(heights, rows, pencils_.row).size();
  Messages& messages = batch(round, way);
  for (int shift = 1; shift < rows; ++shift) {  // staggered, so that no rank is everyone's first
    const int partner = (pencils_.row + shift) % rows;
    const Range their_blocks = pencils_.blocks_of(partner);
    const Range their_heights = share(heights, rows, partner);
    for (Transit* transit : transits) {
      const Index fields = transit->fields_;
      if (i_have_plane) {
        Modes* theirs = transit->visiting_[round % Transit::depth] + their_blocks.begin * fields;
        if (way == Way::to_planes) {
          messages.receive(theirs, their_blocks.size() * fields, partner);
        } else {
          messages.send(theirs, their_blocks.size() * fields, partner);
        }
      }
      if (round < their_heights.size()) {
        Modes* mine = transit->own_[their_heights.begin + round];
        if (way == Way::to_planes) {
          messages.send(mine, pencils_.blocks.size() * fields, partner);
        } else {
          messages.receive(mine, pencils_.blocks.size() * fields, partner);
        }
      }
    }
  }
}

}  // namespace rbc
