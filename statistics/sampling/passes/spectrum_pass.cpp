#include "statistics/sampling/passes/spectrum_pass.hpp"

#include <cmath>

namespace rbc::sampling {
namespace {

// conj(a) b
Pack cross_product(Pack a, Pack b) { return real_parts(a) * b - imaginary_parts(a) * times_i(b); }

}  // namespace

SpectrumPass::Correlator::Correlator(const FourierAxis& axis)
    : values(axis.points),
      plan({.length = axis.points}, values.data(), Direction::to_points, Planning::estimate) {}

SpectrumPass::SpectrumPass(const Pencils& pencils, const Plan& plan, const SampleAxes& axes,
                           const Measurements& requests, const std::vector<Slot>& slots)
    : pencils_(pencils),
      axes_(axes),
      kx_count_(pencils.all_tiles * pack_modes),
      wavenumbers_(pencils.ky_count),
      shells_(pencils.ky_count * pack_modes),
      by_ky_(std::ssize(requests.resolved), pencils.ky_count),
      along_x_(pencils.x),
      along_y_(pencils.y) {
  const auto slot = [&](Field field) {
    return slots.at(place_of(plan.resolved_columns, field.column()));
  };
  for (const auto& [request, values] : requests.resolved) {
    const bool by_shell = request.resolution == Resolution::shell;
    const Index length = std::ssize(axes.along(request.resolution).values);
    // The requests are sorted, so those that one sum serves are neighbours.
    if (sums_.empty() || sums_.back().fields != request.fields || by_shell) {
      sums_.push_back({request.fields, slot(request.fields.a), slot(request.fields.b), by_shell,
                       std::ssize(plane_)});
      plane_.resize(plane_.size() + (by_shell ? length : 2 * (kx_count_ + pencils.ky_count)));
    }
    outputs_.emplace_back(request.resolution, sums_.back().offset);
  }
}

void SpectrumPass::add_shells(const Sum& sum, Index first_block) {
  double* rings = &plane_[sum.offset];
  for (Index my = 0; my < pencils_.ky_count; ++my) {
    ahead_.step();
    const Pack share = ParsevalWeights(sum.fields, wavenumbers_[my])(
        sum.a.transit->in_plane(first_block + my)[sum.a.field],
        sum.b.transit->in_plane(first_block + my)[sum.b.field]);
    const Pack by_mode = share + swap_parts(share);
    for (Index lane = 0; lane < pack_modes; ++lane) {
      rings[shells_[my * pack_modes + lane]] += by_mode[2 * lane];
    }
  }
}

void SpectrumPass::add_cross_spectra(const Sum& sum, Index tile, Index first_block, Pack* by_ky) {
  Pack by_kx{};
  for (Index my = 0; my < pencils_.ky_count; ++my) {
    ahead_.step();
    const Modes a =
        wavenumbers_[my].weight * sum.a.transit->in_plane(first_block + my)[sum.a.field];
    const Modes b = sum.b.transit->in_plane(first_block + my)[sum.b.field];
    const Pack plus = cross_product(a.plus, b.plus);
    const Pack minus = cross_product(a.minus, b.minus);
    by_kx += plus + minus;
    by_ky[my] += plus + conjugate(minus);
  }
  store_unaligned(&plane_[sum.offset + tile * pack_doubles], by_kx);
}

void SpectrumPass::visit(Index height, PlaneExchange::Transits transits,
                         Measurements& measurements) {
  std::ranges::fill(plane_, 0.0);
  const Index ky_count = pencils_.ky_count;
  for (Index tile = pencils_.tiles.begin; tile < pencils_.tiles.end; ++tile) {
    for (Index my = 0; my < ky_count; ++my) {
      const Wavenumbers k = wavenumbers_[my] = pencils_.wavenumbers(tile, my);
      for (Index lane = 0; lane < pack_modes; ++lane) {
        shells_[my * pack_modes + lane] =
            axes_.shell_of(std::sqrt((k.kept * k.squared())[2 * lane]));
      }
    }
    const Index first_block = (tile - pencils_.tiles.begin) * ky_count;
    ahead_.clear();
    for (Transit* transit : transits)
      transit->look_ahead_in_plane({first_block + ky_count, first_block + 2 * ky_count}, ahead_);
    for (Index n = 0; n < std::ssize(sums_); ++n) {
      if (sums_[n].by_shell) {
        add_shells(sums_[n], first_block);
      } else {
        add_cross_spectra(sums_[n], tile, first_block, by_ky_[n]);
      }
    }
  }
  for (Index n = 0; n < std::ssize(sums_); ++n) {
    for (Index my = 0; my < ky_count && !sums_[n].by_shell; ++my) {
      const std::complex<double> total = sum_modes(std::exchange(by_ky_[n][my], Pack{}));
      plane_[sums_[n].offset + 2 * (kx_count_ + my)] = total.real();
      plane_[sums_[n].offset + 2 * (kx_count_ + my) + 1] = total.imag();
    }
  }
  pencils_.same_plane.sum_to_root(plane_);
  if (pencils_.column == 0) keep_plane(height, measurements);
}

void SpectrumPass::keep_plane(Index height, Measurements& measurements) {
  const Range heights = measurements.heights;
  auto request = measurements.resolved.begin();
  for (const auto& [resolution, offset] : outputs_) {
    const Index length = std::ssize(axes_.along(resolution).values);
    std::vector<double>& rows = (request++)->second;
    rows.resize(heights.size() * length);
    double* row = &rows[(height - heights.begin) * length];
    const bool in_y =
        resolution == Resolution::correlation_y || resolution == Resolution::spectrum_y;
    const double* sum = &plane_[offset + (in_y ? 2 * kx_count_ : 0)];
    if (resolution == Resolution::shell) {
      std::copy_n(sum, length, row);
    } else if (resolution == Resolution::spectrum_x || resolution == Resolution::spectrum_y) {
      for (Index m = 0; m < length; ++m) row[m] = sum[2 * m];
    } else {
      auto& [values, plan] = in_y ? along_y_ : along_x_;
      const Index highest = (in_y ? pencils_.y : pencils_.x).highest_mode();
      std::fill_n(values.data(), length, 0.0);
      for (Index m = 0; m <= highest; ++m) values[m] = {sum[2 * m], sum[2 * m + 1]};
      plan.execute();
      for (Index r = 0; r < length; ++r) row[r] = values[r].real();
    }
  }
}

}  // namespace rbc::sampling
