#include "support/version.hpp"

namespace rbc {

std::string version() { return RBC_VERSION; }

}  // namespace rbc
