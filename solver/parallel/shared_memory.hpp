// Memory that the ranks of one machine reach without messages.
//
// MPI's shared windows do not suit: freeing one is collective, so a rank that fails would wait for
// the others, and they live in /dev/shm, which containers keep small. These are Linux's nameless
// files: they need no file system, and go when the last process does, however it ends.
#pragma once

#include <memory>
#include <vector>

#include "solver/kernels/buffer.hpp"
#include "support/mpi/communicator.hpp"

namespace rbc {

enum class Route { messages, shared_memory };

class SharedMemory {
 public:
  /// Each of the neighbours has its own zeroed memory. Asking to share it is collective: they all
  /// reach each other's, or, if the system denies that to any of them, none does.
  SharedMemory(Index bytes, const Communicator& neighbours, Route route);

  [[nodiscard]] bool is_shared() const { return !mappings_.empty(); }
  [[nodiscard]] void* own() const { return own_; }

  /// Only if it is shared.
  [[nodiscard]] void* of(int neighbour) const { return mappings_[neighbour].get(); }

 private:
  struct Unmap {
    Index bytes;
    void operator()(void* memory) const;
  };
  using Mapping = std::unique_ptr<void, Unmap>;

  static std::vector<Mapping> map_all(Index bytes, const Communicator& neighbours);

  std::vector<Mapping> mappings_;
  Buffer<char> private_;
  void* own_;
};

}  // namespace rbc
