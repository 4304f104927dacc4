// Fetches the data of the next piece of work, a little at a time, from inside the loops of this
// one. A burst of prefetches would stall just as the loads that they replace.
#pragma once

#include <array>

#include "support/range.hpp"

namespace rbc {

class Lookahead {
 public:
  static constexpr Index chunk_bytes = 256;

  void clear() { count_ = 0; }

  /// Adds `count` chunks that lie `stride` bytes apart. The last added is fetched first.
  void add(const void* first, Index count, Index stride) {
    if (count > 0 && count_ < std::ssize(runs_)) {
      runs_[count_++] = {static_cast<const char*>(first), count, stride};
    }
  }
  void add(const void* first, Index bytes) { add(first, bytes / chunk_bytes, chunk_bytes); }

  /// Fetches one chunk, if any is left.
  [[gnu::always_inline]] void step() {
    if (count_ == 0) return;
    Run& run = runs_[count_ - 1];
    for (Index line = 0; line < chunk_bytes; line += 64) __builtin_prefetch(run.next + line, 0, 2);
    if (--run.left == 0) {
      --count_;
    } else {
      run.next += run.stride;
    }
  }

 private:
  struct Run {
    const char* next;
    Index left;
    Index stride;
  };
  std::array<Run, 6> runs_{};
  Index count_ = 0;
};

}  // namespace rbc
