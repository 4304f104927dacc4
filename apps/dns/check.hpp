// What can be said of a case without running it.
#pragma once

#include <string>
#include <vector>

#include "support/case/case.hpp"
#include "support/mpi/communicator.hpp"

namespace rbc {

/// Collective. Adds the problems that only the solver, the closures or the machine can see, the
/// same ones on every rank, and warns of doubtful settings if there is no problem at all.
/// If `ranks` is not the size of `world`, the run is meant for other machines, whose memory is not
/// known.
void vet_case(CaseReading& reading, const Communicator& world, int ranks);

/// Settings that are allowed, but probably not meant.
std::vector<std::string> case_warnings(const Case& settings);

/// What --check prints of a vetted case: the resolved case, then its needs as comments.
std::string check_report(const Case& settings, int ranks);

}  // namespace rbc
