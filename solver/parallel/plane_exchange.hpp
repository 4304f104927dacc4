// The transpose between columns and planes, one plane at a time.
#pragma once

#include <array>
#include <initializer_list>

#include "solver/kernels/buffer.hpp"
#include "solver/kernels/lookahead.hpp"
#include "solver/parallel/messages.hpp"
#include "solver/parallel/pencils.hpp"

namespace rbc {

/// A few spectral fields on their way between columns and planes. A rank stores its own blocks as
/// [z][block][field], so that what it owes to a plane is one message as it lies.
class Transit {
 public:
  /// Planes under way at once: one arriving, one in work and one leaving.
  static constexpr Index depth = 3;

  Transit(const Shares& shares, Index fields);
  static Index bytes(const Shares& shares, Index fields);

  [[nodiscard]] Index fields() const { return fields_; }

  /// The fields of one of this rank's own blocks.
  Modes* at(Index z, Index block) { return own_[z] + (block - blocks_.begin) * fields_; }

  /// The fields of any block of the plane in work. This rank's own are not copied for that.
  Modes* in_plane(Index block) {
    return blocks_.contains(block) ? at(z_, block) : visiting_[slot_] + block * fields_;
  }

  /// Copies a field of one of this rank's blocks out, or in, for all heights.
  void read(Index block, Index field, Modes* column);
  void write(Index block, Index field, const Modes* column);

  /// Adds one of this rank's blocks at every height, or a run of blocks of the plane in work.
  void look_ahead_to(Index block, Lookahead& ahead);
  void look_ahead_in_plane(Range blocks, Lookahead& ahead);

 private:
  friend class PlaneExchange;

  Range blocks_;
  Index nz_;
  Index fields_;
  Arrays<Modes> own_;
  Arrays<Modes> visiting_;
  Index z_ = 0;
  Index slot_ = 0;
};

class PlaneExchange {
 public:
  using Transits = std::initializer_list<Transit*>;

  PlaneExchange(const Pencils& pencils, SolverCosts& costs);

  /// Calls work(z) for this rank's share of `heights`. Before it the plane of each of `inputs`
  /// has arrived; after it the plane of each of `outputs` returns to the columns. The messages
  /// of the next plane and of the last one travel during the work.
  template <class Work>
  void visit(Range heights, Transits inputs, Transits outputs, Work work) {
    const Range mine = share(heights, pencils_.processes.rows, pencils_.row);
    const Index rounds = share(heights, pencils_.processes.rows, 0).size();
    post(heights, 0, inputs, Way::to_planes);
    for (Index round = 0; round < rounds; ++round) {
      post(heights, round + 1, inputs, Way::to_planes);
      batch(round, Way::to_planes).wait();
      if (round < mine.size()) {
        select(inputs, mine.begin + round, round);
        select(outputs, mine.begin + round, round);
        work(mine.begin + round);
      }
      post(heights, round, outputs, Way::to_columns);
      batch(round + 1, Way::to_columns).wait();  // that of the round before
    }
    batch(rounds + 1, Way::to_columns).wait();
  }

 private:
  enum class Way { to_planes, to_columns };

  Messages& batch(Index round, Way way) {
    return batches_[(way == Way::to_planes ? 0 : 2) + round % 2];
  }
  static void select(Transits transits, Index z, Index round);
  void post(Range heights, Index round, Transits transits, Way way);

  const Pencils& pencils_;
  std::array<Messages, 4> batches_;
};

}  // namespace rbc
