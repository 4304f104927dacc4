// The outcome of one closure or study, with standard errors from the replicates.
#pragma once

#include "closures/papers/papers.hpp"
#include "closures/scoring/trial.hpp"

namespace rbc::closures {

/// The closure against the evidence, not yet ranked.
Score score(const Closure& closure, const Evidence& evidence);

Finding examine(const Study& study, const Evidence& evidence, const std::vector<Closure>& closures);

/// Runs `work`. If an input is missing or the flow leaves it undefined, the finding says so.
void attempt(Finding& finding, const std::function<void()>& work);

}  // namespace rbc::closures
