// Whether the grid resolves the flow and the box holds it, and what to change if not.
#pragma once

#include <string>
#include <vector>

#include "statistics/averaging/averages.hpp"

namespace rbc {

struct Check {
  enum class State { passed, failed, not_checked };

  std::string name;     ///< such as "budget_k"
  std::string measure;  ///< what `value` is, in words
  double value = 0;     ///< NaN if it was not checked
  double limit = 0;
  State state = State::not_checked;
  std::string advice;  ///< what to change if it failed, or why it was not checked

  /// If it failed: the key of the case, such as "grid.nx", and about the value that would pass.
  std::string key;
  Index points = 0;
};

struct Verdict {
  /// `resolved` needs every budget to have been checked, and no check of the grid to have failed.
  enum class State { resolved, under_resolved, not_checked };

  State state = State::not_checked;
  std::string headline;
  std::vector<Check> grid;
  std::vector<Check> box;  ///< a narrow box is another flow, not a wrong one: it only warns
};

Verdict judge_resolution(const Averages& averages);

/// How well a budget closes.
struct Residual {
  std::string budget;
  double largest_term = 0;
  double share = 0;   ///< the largest residual over the largest term; NaN if there are no terms
  double height = 0;  ///< of the largest residual
};

/// Of every budget that was sampled. Terms that are round-off beside the flow's own count as none.
std::vector<Residual> budget_residuals(const Averages& averages);

/// "resolved", "under_resolved" or "not_checked"; and "passed", "failed" or "not_checked".
std::string verdict_word(Verdict::State state);
std::string check_word(Check::State state);

/// The headline, a line for each check, and what to change.
std::string verdict_text(const Verdict& verdict);

}  // namespace rbc
