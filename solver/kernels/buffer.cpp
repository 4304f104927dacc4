#include "solver/kernels/buffer.hpp"

#include <sys/mman.h>

#include <cstring>
#include <new>

namespace rbc {

void* allocate_zeroed(Index bytes) {
  constexpr Index cache_line = 64;
  constexpr Index huge_page = Index{2} << 20;
  const Index alignment = bytes >= huge_page / 4 ? huge_page : cache_line;
  const Index size = (bytes / alignment + 1) * alignment;
  void* memory = std::aligned_alloc(alignment, size);
  if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) madvise(memory, size, MADV_HUGEPAGE);  // a refusal only costs speed
#endif
  return std::memset(memory, 0, bytes);
}

}  // namespace rbc
