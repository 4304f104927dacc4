// The release that this build belongs to.
#pragma once

#include <string>

namespace rbc {

/// Such as "0.1.0".
std::string version();

}  // namespace rbc
