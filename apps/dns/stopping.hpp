// The reasons for which a launch ends before time.end.
#pragma once

#include <chrono>
#include <filesystem>
#include <string>

#include "support/case/case.hpp"
#include "support/mpi/communicator.hpp"

namespace rbc {

/// Seconds of wall time since it was made.
class WallClock {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Of two that come together, the later in this list counts.
enum class StopReason { none, max_steps, wall_limit, signal, stop_file };

/// As summary.json spells it.
std::string stop_reason_name(StopReason reason);

/// Makes SIGUSR1, SIGUSR2, SIGTERM, SIGINT and SIGXCPU ask for a clean stop.
void catch_stop_signals();

class StopConditions {
 public:
  StopConditions(const TimeSettings& limits, std::filesystem::path stop_file,
                 const WallClock& launch);

  /// What this rank knows of. Only the root watches the clock and the file, and the ranks must
  /// agree before they act. `closing` is the time in seconds that ending the launch would take.
  StopReason poll(const Communicator& world, Index steps_taken, double closing);

 private:
  TimeSettings limits_;
  std::filesystem::path stop_file_;
  const WallClock& launch_;
  double last_poll_ = 0;
  double longest_step_ = 0;  ///< with its samples and output
  double next_look_at_file_ = 0;
};

}  // namespace rbc
