// One launch of rbc_dns: it decides between a new run, an old one to continue, and a refusal.
#pragma once

#include <string>

#include "apps/dns/stopping.hpp"
#include "support/case/case.hpp"

namespace rbc {

/// Collective. A refusal is an InputError or FileError, and comes before any result is touched.
void launch(const Case& settings, const Communicator& world, const WallClock& clock);

/// For --check: a line on what `launch` would start from, or its refusal. It reads only headers.
std::string describe_start(const Case& settings);

}  // namespace rbc
