// Decaying modes pass through the denormal numbers, which many x86 processors take slowly.
#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace rbc {

/// While it lives, results below 1e-308 are zero.
class FlushDenormals {
 public:
#ifdef __SSE2__
  FlushDenormals() { _mm_setcsr(before_ | _MM_FLUSH_ZERO_ON); }
  ~FlushDenormals() { _mm_setcsr(before_); }
#else
  FlushDenormals() {}  // not defaulted, so that a guard never counts as an unused variable
#endif
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

#ifdef __SSE2__
 private:
  unsigned before_ = _mm_getcsr();
#endif
};

}  // namespace rbc
