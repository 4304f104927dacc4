#include "solver/transform/short_transforms.hpp"

#include <algorithm>

#include "solver/kernels/buffer.hpp"

namespace rbc {
namespace {

template <int sign, int radix>
void twiddled_pass(const TransformPass& pass, Pack* data, Index packs, Pace /*unused*/) {
  const Index stride = pass.stride;
  const Twiddle* twiddles = pass.twiddles.data();
  for (Pack* first = data; first < data + packs; first += radix * stride) {
    for (Index k = 0; k < stride; ++k) {
      Pack x[radix];
      load_strided<radix>(first + k, stride, x);
      twiddled_butterfly<sign>(x, twiddles + k * radix);
      store_strided<radix>(x, first + k, stride);
    }
  }
}

// With a stride of one, every twiddle is one.
template <int sign, int radix>
void last_pass(const TransformPass& /*unused*/, Pack* data, Index packs, Pace pace) {
  for (Pack* first = data; first < data + packs; first += radix) {
    pace.step();
    Pack x[radix];
#pragma GCC unroll 24
    for (int j = 0; j < radix; ++j) x[j] = first[j];
    butterfly<sign>(x);
#pragma GCC unroll 24
    for (int j = 0; j < radix; ++j) first[j] = x[j];
  }
}

struct Radix {
  Index factor;
  TransformPass::Kernel to_points;
  TransformPass::Kernel to_modes;
};

template <int... radix>
constexpr std::array twiddled_radices = {
    Radix{radix, twiddled_pass<1, radix>, twiddled_pass<-1, radix>}...};
template <int... radix>
constexpr std::array last_radices = {Radix{radix, last_pass<1, radix>, last_pass<-1, radix>}...};

// Found from the last to the first, each as large as the registers allow.
std::vector<TransformPass> passes_of(Index length) {
  std::vector<TransformPass> passes;
  Index stride = 1;
  const auto add = [&](const Radix& radix) {
    passes.insert(passes.begin(),
                  {radix.to_points, radix.to_modes, stride, twiddles_of(radix.factor, stride)});
    stride *= radix.factor;
  };
  for (const Radix& radix : last_radices<24, 21, 20, 16, 15, 14, 12, 10, 8, 7, 6, 5, 4, 3, 2>) {
    if (stride == 1 && length % radix.factor == 0) add(radix);
  }
  for (const Radix& radix : twiddled_radices<16, 8, 7, 6, 5, 4, 3, 2>) {
    while (length / stride % radix.factor == 0) add(radix);
  }
  return passes;
}

}  // namespace

ShortTransforms::ShortTransforms(Index length, Index packs, Engine engine, Planning planning,
                                 Pace pace)
    : packs_(packs), pace_(pace) {
  if (engine == Engine::butterflies) {
    passes_ = passes_of(length);
    return;
  }
  const TransformBatch batch{.length = length,
                             .stride = pack_modes,
                             .count = packs / length,
                             .distance = length * pack_modes,
                             .side_by_side = pack_modes};
  Buffer<Pack> example(packs);
  fftw_to_points_.emplace(batch, example.data(), Direction::to_points, planning);
  fftw_to_modes_.emplace(batch, example.data(), Direction::to_modes, planning);
}

void ShortTransforms::to_points(Pack* data) const {
  for (const TransformPass& pass : passes_) pass.to_points(pass, data, packs_, pace_);
  if (fftw_to_points_) fftw_to_points_->execute(data);
}

void ShortTransforms::to_modes(Pack* data) const {
  if (fftw_to_modes_) fftw_to_modes_->execute(data);
  std::for_each(passes_.rbegin(), passes_.rend(),
                [&](const TransformPass& pass) { pass.to_modes(pass, data, packs_, pace_); });
}

}  // namespace rbc
