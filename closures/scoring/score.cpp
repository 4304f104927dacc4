#include "closures/scoring/score.hpp"

#include <cmath>
#include <utility>

namespace rbc::closures {
namespace {

constexpr Index region_count = 3;

// Everything that one set of averages says about a closure.
struct Reading {
  std::vector<Series> series;
  Profile coefficients;
  Profile errors;  // of the model in each region, then of the refitted model
};

Reading read_trial(const Trial& trial, const Profile& fitted, const ByRegion<Profile>& regions) {
  const Closure& closure = *trial.closure;
  const Profile refitted =
      fitted.isNaN().any()
          ? Profile::Constant(trial.dns.size(), undefined).eval()
          : closure.model(*trial.flow, closure.coefficients.with_free_values(fitted));
  const std::string& axis = closure.target.axis;
  Reading reading{{{"dns", "the exact quantity", axis, as_values(trial.dns)},
                   {"model", "the model as published", axis, as_values(trial.model)},
                   {"refitted", "the model with fitted coefficients", axis, as_values(refitted)}},
                  fitted,
                  Profile(2 * region_count)};
  if (closure.extras) {
    for (Series& extra :
         closure.extras({*trial.flow, closure.coefficients, trial.dns, trial.model})) {
      reading.series.push_back(std::move(extra));
    }
  }
  Index next = 0;
  for (const Profile* profile : {&trial.model, &refitted}) {
    for (const Profile* region : {&regions.fit, &regions.layer, &regions.strips}) {
      reading.errors[next++] = trial.relative_error(*profile, *region);
    }
  }
  return reading;
}

void add_errors(std::vector<Series>& mean, const std::vector<std::vector<Series>>& replicates,
                double inflation) {
  std::vector<Profile> values(replicates.size());
  for (std::size_t s = 0; s < mean.size(); ++s) {
    for (std::size_t r = 0; r < values.size(); ++r) values[r] = as_profile(replicates[r][s].values);
    const Profile centre = as_profile(mean[s].values);
    mean[s].errors = as_values(
        centre.isNaN().select(undefined, jackknife_errors(values, centre.size(), inflation)));
  }
}

void fit_and_score(Score& result, const Trial& trial, const Evidence& evidence,
                   const ByRegion<Profile>& regions) {
  const Closure& closure = *trial.closure;
  const LeastSquares problem = fit_problem({&trial});
  const Minimum minimum = minimise(problem, closure.coefficients.free_values());
  Reading mean = read_trial(trial, minimum.x, regions);

  std::vector<std::vector<Series>> series;
  std::vector<Profile> coefficients;
  std::vector<Profile> errors;
  for (const Flow& replicate : evidence.replicates) {
    const Trial again(closure, replicate, trial.weights);
    Reading reading = read_trial(again, refit({&again}, minimum), regions);
    series.push_back(std::move(reading.series));
    coefficients.push_back(reading.coefficients);
    errors.push_back(reading.errors);
  }

  const double inflation = evidence.error_inflation;
  add_errors(mean.series, series, inflation);
  result.series = std::move(mean.series);
  result.coefficients = fitted_coefficients(
      closure, minimum.x, jackknife_errors(coefficients, minimum.x.size(), inflation),
      flags_at(problem, minimum));
  const Profile spread = jackknife_errors(errors, mean.errors.size(), inflation);
  const auto at = [&](Index i) { return Estimate{mean.errors[i], spread[i]}; };
  result.model_error = {at(0), at(1), at(2)};
  result.refitted_error = {at(3), at(4), at(5)};
}

void blank(std::vector<Series>& all) {
  for (Series& series : all) {
    series.values.assign(series.values.size(), undefined);
    series.errors = series.values;
  }
}

}  // namespace

void attempt(Finding& finding, const std::function<void()>& work) {
  try {
    work();
  } catch (const MissingDataset& missing) {
    finding.status = Status::unavailable;
    finding.reason = "it needs " + missing.path() + ", which the statistics do not hold";
    finding.series.clear();
  } catch (const UndefinedHere& error) {
    finding.status = Status::undefined_here;
    finding.reason = error.what();
  }
}

Score score(const Closure& closure, const Evidence& evidence) {
  Score result;
  result.id = closure.id;
  result.source = closure.source;
  result.note = closure.note;
  result.quantity = closure.target.name.empty() ? closure.id : closure.target.name;
  result.dns_formula = closure.target.formula;
  result.model_formula = closure.formula;
  const Profile unfitted = closure.coefficients.free_values() * undefined;
  result.coefficients = fitted_coefficients(closure, unfitted, unfitted,
                                            std::vector<Flag>(unfitted.size(), Flag::undetermined));
  if (!closure.mistake.empty()) {
    result.status = Status::unavailable;
    result.reason = closure.mistake;
    return result;
  }
  attempt(result, [&] {
    const ByRegion<Profile> regions = evidence.regions(closure.target.axis);
    const Trial trial(closure, evidence.mean, regions.fit);
    // What stays if there is nothing to fit: the two profiles, unless they are made of round-off.
    result.series = read_trial(trial, unfitted, regions).series;
    add_errors(result.series, {}, 1);
    if (!evidence.mean.fluctuates()) blank(result.series);
    evidence.require_fluctuations();
    result.coverage = {trial.coverage(regions.fit), trial.coverage(regions.layer),
                       trial.coverage(regions.strips)};
    trial.require_data();
    fit_and_score(result, trial, evidence, regions);
  });
  return result;
}

Finding examine(const Study& study, const Evidence& evidence,
                const std::vector<Closure>& closures) {
  Finding result;
  result.id = study.id;
  result.source = study.source;
  const auto measure = [&](const Flow& flow) {
    return study.measure({flow, evidence.grid, evidence.heights.fit, closures});
  };
  attempt(result, [&] {
    result.series = measure(evidence.mean);
    if (!evidence.mean.fluctuates()) blank(result.series);
    evidence.require_fluctuations();
    std::vector<std::vector<Series>> replicates;
    replicates.reserve(evidence.replicates.size());
    for (const Flow& replicate : evidence.replicates) replicates.push_back(measure(replicate));
    add_errors(result.series, replicates, evidence.error_inflation);
    if (study.conclude) result.note = study.conclude(result.series);
  });
  return result;
}

}  // namespace rbc::closures
