#include "apps/dns/log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace rbc {
namespace {

std::string hours_minutes_seconds(double seconds) {
  const Index whole = std::llround(std::min(seconds, 1e12));
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

void say(const Communicator& world, const std::string& text) {
  if (!world.is_root() || text.empty()) return;
  std::cout << text << (text.ends_with('\n') ? "" : "\n") << std::flush;
}

void warn(const Communicator& world, const std::string& text) {
  if (world.is_root()) std::cerr << "rbc_dns: warning: " + text + "\n";
}

double reynolds_number(const Integrals& integrals, const Physics& physics) {
  return std::sqrt(2 * integrals.kinetic_energy) / physics.nu();
}

Progress::Progress(const Case& settings, const Instant& start)
    : physics_(settings.flow.physics), end_(settings.time.end), start_(start) {}

std::string Progress::line(const Instant& now, const Integrals& integrals) {
  const double elapsed = clock_.seconds();
  next_line_ = elapsed + std::clamp(elapsed / 10, 3.0, 60.0);
  std::string text = fmt::format(
      "step {:<7} t {:<9.6g} dt {:<9.3g} Nu bottom {:<7.4g} top {:<7.4g} volume {:<7.4g} Re {:.4g}",
      now.step, now.time, now.dt, integrals.nu_bottom, integrals.nu_top, integrals.nu_volume,
      reynolds_number(integrals, physics_));
  if (now.step > start_.step && now.time < end_) {
    // Steps cost the same throughout, but their length changes as the flow sets in.
    const double per_step = elapsed / static_cast<double>(now.step - start_.step);
    text = fmt::format("{:<93} left {}", text,
                       hours_minutes_seconds(per_step * (end_ - now.time) / now.dt));
  }
  return text;
}

}  // namespace rbc
