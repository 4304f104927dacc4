// One closure fitted to several runs, and tested on each run that the fit has not seen.
#include <algorithm>
#include <deque>

#include "closures/library.hpp"
#include "closures/scoring/score.hpp"
#include "support/errors.hpp"

namespace rbc::closures {
namespace {

struct Participant {
  const Evidence* evidence;
  Trial trial;
  JointFit::Run* row;
};

double error_with(const Trial& trial, const Minimum& minimum) {
  const Closure& closure = *trial.closure;
  return trial.relative_error(
      closure.model(*trial.flow, closure.coefficients.with_free_values(minimum.x)), trial.weights);
}

// The runs are independent, so the variances that each one's replicates give add up.
Profile joint_errors(const std::vector<Participant>& runs, const std::vector<const Trial*>& trials,
                     const Minimum& minimum) {
  Profile variance = Profile::Zero(minimum.x.size());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    std::vector<Profile> values;
    for (const Flow& replicate : runs[i].evidence->replicates) {
      const Trial again(*runs[i].trial.closure, replicate, runs[i].trial.weights);
      std::vector<const Trial*> changed = trials;
      changed[i] = &again;
      values.push_back(refit(changed, minimum));
    }
    variance +=
        jackknife_errors(values, variance.size(), runs[i].evidence->error_inflation).square();
  }
  return variance.sqrt();
}

std::vector<FittedCoefficient> fit_participants(const Closure& closure,
                                                const std::vector<Participant>& runs) {
  std::vector<const Trial*> trials;
  trials.reserve(runs.size());
  for (const Participant& run : runs) trials.push_back(&run.trial);
  const Profile start = closure.coefficients.free_values();
  const LeastSquares problem = fit_problem(trials);
  const Minimum together = minimise(problem, start);
  for (const auto& [evidence, trial, row] : runs) {
    row->published = trial.relative_error(trial.model, trial.weights);
    row->alone = error_with(trial, minimise(fit_problem({&trial}), start));
    row->together = error_with(trial, together);
    std::vector<const Trial*> others = trials;
    std::erase(others, &trial);
    if (!others.empty()) row->left_out = error_with(trial, minimise(fit_problem(others), start));
  }
  return fitted_coefficients(closure, together.x, joint_errors(runs, trials, together),
                             flags_at(problem, together));
}

}  // namespace

JointFit fit_across(const std::vector<Window>& windows, const std::string& id,
                    const ClosureSettings& settings) {
  std::vector<std::string> profiles;
  for (const Window& window : windows) {
    for (const std::string& path : profile_paths(window.mean)) {
      if (std::ranges::find(profiles, path) == profiles.end()) profiles.push_back(path);
    }
  }
  Problems problems;
  const std::vector<Closure> closures = make_closures(settings.sections, profiles, problems);
  const Closure& closure = find_closure(closures, id);
  if (!closure.mistake.empty()) throw InputError(closure.mistake);

  JointFit result{id, closure.formula, {}, std::vector<JointFit::Run>(windows.size())};
  std::deque<Evidence> evidence;
  std::vector<Participant> runs;
  for (std::size_t i = 0; i < windows.size(); ++i) {
    const Evidence& own = evidence.emplace_back(windows[i], settings);
    Finding outcome;
    attempt(outcome, [&] {
      own.require_fluctuations();
      const Profile region = own.regions(closure.target.axis).fit;
      const Trial trial(closure, own.mean, region);
      trial.require_data();
      result.runs[i].coverage = trial.coverage(region);
      runs.push_back({&own, trial, &result.runs[i]});
    });
    result.runs[i].reason = outcome.reason;
  }
  if (!runs.empty()) result.coefficients = fit_participants(closure, runs);
  return result;
}

}  // namespace rbc::closures
