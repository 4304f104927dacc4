// The sampler against plain sums over the points of a field, and against itself on other ranks.
#include <gtest/gtest.h>

#include <map>
#include <numeric>

#include "tests/sampling/samples.hpp"

namespace rbc::testing_flows {
namespace {

constexpr GridSettings small_box{2, 1.5, 18, 14, 15};

// Puts a few low modes in every field, so that even fourth powers are exact on the grid itself.
void set_low_modes(Solver& solver) {
  const auto field = [&](double phase) {
    PhysicalSlab slab = solver.physical_slab();
    for (Index iz = slab.z.begin; iz < slab.z.end; ++iz) {
      for (Index iy = slab.y.begin; iy < slab.y.end; ++iy) {
        for (Index ix = 0; ix < slab.nx; ++ix) {
          const double x = small_box.lx * static_cast<double>(ix) / small_box.nx;
          const double y = small_box.ly * static_cast<double>(iy) / small_box.ny;
          const double z = solver.grid().z[iz];
          slab.values[slab.offset(iz, iy, ix)] =
              lopsided_perturbation(x + phase * z, y - phase, z) +
              lopsided_perturbation(2 * x + phase, 2 * y + z, z) + phase * z * (1 - z);
        }
      }
    }
    return slab;
  };
  solver.set_velocity(field(0.3), field(0.7), field(1.1));
  solver.set_temperature(field(1.9));
  solver.impose_walls();
}

class PlainSums {
 public:
  explicit PlainSums(Solver& solver) {
    const std::map<char, Variable> variables = {{'u', Variable::u},
                                                {'v', Variable::v},
                                                {'w', Variable::w},
                                                {'t', Variable::temperature},
                                                {'p', Variable::pressure}};
    for (const auto& [letter, variable] : variables) {
      std::vector<double>& values = fields_[letter] = whole_field(solver, variable);
      for (auto plane = values.begin(); plane != values.end(); plane += points) {
        const double mean = std::reduce(plane, plane + points) / points;
        std::for_each(plane, plane + points, [=](double& value) { value -= mean; });
      }
    }
  }

  /// The mean of all letters but the last at height z1, times the last at z2 and shifted.
  [[nodiscard]] double mean(const std::string& letters, Index z1, Index z2, Index rx,
                            Index ry) const {
    std::vector<const double*> first;
    for (const char letter : letters) first.push_back(&fields_.at(letter)[z1 * points]);
    const double* last = first.back() + (z2 - z1) * points;
    first.pop_back();
    double sum = 0;
    for (Index n = 0; n < points; ++n) {
      double product =
          last[(n / small_box.nx + ry) % small_box.ny * small_box.nx + (n + rx) % small_box.nx];
      for (const double* factor : first) product *= factor[n];
      sum += product;
    }
    return sum / points;
  }

 private:
  static constexpr Index points = small_box.nx * small_box.ny;
  std::map<char, std::vector<double>> fields_;
};

TEST(PlainTwin, MomentsAndCorrelationsAreSumsOverPoints) {
  Solver solver(settings_for({1e4, 0.7}, small_box), Communicator());
  set_low_modes(solver);
  const Datasets sample = take_sample(solver);
  const PlainSums plain(solver);
  int checked = 0;
  for (const auto& [path, values] : sample) {
    std::string letters = path.substr(path.rfind('/') + 1);
    std::erase(letters, '_');
    if (!(path.starts_with("correlations/") || path.starts_with("moments/")) ||
        letters.find_first_not_of("uvwtp") != std::string::npos) {
      continue;
    }
    const Index length = std::ssize(values) / small_box.nz;
    const char along = path.starts_with("moments/") ? 'x' : path[path.find('/') + 1];
    for (const Index z : {3, 8}) {
      for (Index r = 0; r < length; ++r) {
        const double expected = plain.mean(letters, z, along == 'z' ? r : z, along == 'x' ? r : 0,
                                           along == 'y' ? r : 0);
        ASSERT_NEAR(values[z * length + r], expected, 1e-11 * peak(values)) << path << " " << r;
      }
    }
    ++checked;
  }
  EXPECT_EQ(checked, 10 + 20 + 4 + 5 + 3 * 14 + 2 * 15);
}

TEST(PlainTwin, OneWaveFallsInItsOwnBins) {
  Solver solver(settings_for({1e4, 0.7}, {2, 1.5, 96, 80, 13}), Communicator());
  constexpr double height = 0.4;
  solver.initialise([](double x, double y, double z) {
    return 1 - z + height * std::sin(pi * z) * std::cos(3 * pi * x - 4 * pi * y / 1.5 + 0.1);
  });
  SampleSettings settings;
  settings.pdf_heights = {0.5};
  settings.pdf_bins = 4;
  settings.pdf_t_range = 0.3;
  const Datasets sample = take_sample(solver, settings);
  const auto at_centre = [&](const std::string& path, Index bin) {
    return sample.at(path)[6 * sample.at(path).size() / 13 + bin];
  };
  EXPECT_NEAR(at_centre("spectra/x/tt", 3), height * height / 2, 1e-14);
  EXPECT_NEAR(at_centre("spectra/y/tt", 2), height * height / 2, 1e-14);
  EXPECT_NEAR(at_centre("spectra/shell/tt", 3), height * height / 2, 1e-14);  // |k| is 3.01 rings

  const auto arcsine_law = [](double from, double to) {
    return (std::asin(to / height) - std::asin(from / height)) / pi;
  };
  const std::vector<double>& bins = sample.at("pdfs/t");
  EXPECT_NEAR(bins[0], arcsine_law(-0.3, -0.15), 0.01);
  EXPECT_NEAR(bins[2], arcsine_law(0, 0.15), 0.01);
  EXPECT_NEAR(sample.at("pdfs/t_outside")[0], 1 - arcsine_law(-0.3, 0.3), 0.01);
  EXPECT_NEAR(std::reduce(bins.begin(), bins.end()) + sample.at("pdfs/t_outside")[0], 1, 1e-14);
  EXPECT_NEAR(sample.at("pdfs/w")[2], 1, 1e-14);  // at rest
  EXPECT_EQ(sample.at("pdfs/wt")[2 * 4 + 1], bins[1]);
}

void expect_agreement(const Datasets& some, const Datasets& all) {
  for (const auto& [path, values] : some) {
    const double scale = largest_peak(all, path.substr(0, path.rfind('/')));
    EXPECT_LE(largest_difference(values, all.at(path)), 1e-9 * scale) << path;
  }
}

Datasets sample_short_run(const FlowSettings& flow, const Communicator& ranks,
                          const SampleSettings& groups = {}) {
  Solver solver(flow, ranks);
  start_lopsided(solver);
  solver.add_noise(0.01, 5);
  run(solver, 1, 10);
  return take_sample(solver, groups);
}

TEST(PlainTwin, EveryProcessGridGivesTheSampleOfOneRank) {
  const Communicator world;
  for (const Index ny : {11, 1}) {
    FlowSettings flow = settings_for({1e5, 0.7}, {2, 1.5, 19, ny, 14});
    const Datasets alone = sample_short_run(flow, Communicator(MPI_COMM_SELF));
    for (int columns = 1; columns <= world.size(); ++columns) {
      if (world.size() % columns != 0) continue;
      flow.processes.columns = columns;
      expect_agreement(sample_short_run(flow, world), alone);
    }
  }
}

// In 2-D several fields share each transform, and in 3-D none do.
TEST(PlainTwin, TwoDimensionsGiveTheSampleOfAFlowThatIsUniformInY) {
  const auto sample = [](Index ny, HeatAdvection heat_advection) {
    FlowSettings flow = settings_for({1e5, 0.7}, {2, 1.5, 70, ny, 14});
    flow.heat_advection = heat_advection;
    Solver solver(flow, Communicator());
    solver.initialise([](double x, double, double z) { return lopsided_perturbation(x, 1, z); });
    const SpectralSlab spin = solver.get(StateField::temperature);
    solver.initialise(
        [](double x, double, double z) { return 1 - z + lopsided_perturbation(x, 0.2, z); });
    solver.set(StateField::vorticity, spin);  // so that v is not zero
    run(solver, 1, 20);
    return take_sample(solver);
  };
  for (const HeatAdvection heat_advection : {HeatAdvection::flux, HeatAdvection::split}) {
    Datasets flat;
    for (const auto& [path, values] : sample(1, heat_advection)) {
      for (const char* group : {"moments/", "budgets/", "pressure/", "spectra/x/"}) {
        if (path.starts_with(group)) flat.set(path, values);
      }
    }
    EXPECT_GT(peak(flat.at("budgets/vv/dissipation")), 1e-6);
    expect_agreement(flat, sample(4, heat_advection));
  }
}

TEST(PlainTwin, GroupsAreIndependent) {
  const Communicator world;
  const FlowSettings flow = settings_for({1e5, 0.7}, small_box);
  const Datasets all = sample_short_run(flow, world);
  const std::map<std::string, bool SampleSettings::*> switches = {
      {"budgets/k/residual", &SampleSettings::budgets},
      {"budgets/eps/residual", &SampleSettings::dissipation_budgets},
      {"pressure/slow/variance", &SampleSettings::pressure},
      {"correlations/z/wt", &SampleSettings::correlations},
      {"spectra/shell/k_transfer", &SampleSettings::spectra},
      {"pdfs/wt", &SampleSettings::pdfs}};
  for (const auto& [kept_path, kept] : switches) {
    SampleSettings groups;
    for (const auto& [path, group] : switches) groups.*group = group == kept;
    const Datasets some = sample_short_run(flow, world, groups);
    for (const auto& [path, group] : switches) EXPECT_EQ(some.has(path), group == kept) << path;
    expect_agreement(some, all);
  }
}

TEST(PlainTwin, LookingAtAFlowDoesNotAlterIt) {
  const auto final_field = [](bool look) {
    Solver solver(settings_for({1e5, 0.7}, small_box), Communicator());
    start_lopsided(solver);
    for (int step = 0; step < 4; ++step) {
      solver.advance(0.2);
      if (look) take_sample(solver);
      if (look) solver.get(Variable::pressure);
    }
    return whole_field(solver, Variable::u);
  };
  EXPECT_EQ(final_field(true), final_field(false));
}

}  // namespace
}  // namespace rbc::testing_flows
