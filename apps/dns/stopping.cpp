#include "apps/dns/stopping.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

namespace rbc {
namespace {

// Atomic, as the signal may reach one of MPI's threads.
// NOLINTNEXTLINE(*-avoid-non-const-global-variables)
std::atomic<bool> stop_signalled = false;
static_assert(std::atomic<bool>::is_always_lock_free);

void note_stop_signal(int /*signal*/) { stop_signalled = true; }

void handle_signal(int signal, void (*handler)(int), int flags) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = flags;
  if (sigaction(signal, &action, nullptr) != 0) {
    throw std::system_error(errno, std::generic_category(), "sigaction");
  }
}

}  // namespace

std::string stop_reason_name(StopReason reason) {
  constexpr std::array names = {"none", "max_steps", "wall_limit", "signal", "stop_file"};
  return names.at(static_cast<std::size_t>(reason));
}

void catch_stop_signals() {
  for (const int signal : {SIGUSR1, SIGUSR2, SIGTERM, SIGXCPU}) {
    handle_signal(signal, note_stop_signal, SA_RESTART);
  }
  // A second Ctrl-C ends the program at once.
  handle_signal(SIGINT, note_stop_signal, static_cast<int>(SA_RESTART | SA_RESETHAND));
  // A file past `ulimit -f` is then a failed write, like one on a full disk.
  handle_signal(SIGXFSZ, SIG_IGN, 0);
}

StopConditions::StopConditions(const TimeSettings& limits, std::filesystem::path stop_file,
                               const WallClock& launch)
    : limits_(limits), stop_file_(std::move(stop_file)), launch_(launch) {}

StopReason StopConditions::poll(const Communicator& world, Index steps_taken, double closing) {
  const double elapsed = launch_.seconds();
  if (steps_taken > 0) longest_step_ = std::max(longest_step_, elapsed - last_poll_);
  last_poll_ = elapsed;

  // A shared file system should not be asked at every step of a fast run.
  if (world.is_root() && elapsed >= next_look_at_file_) {
    next_look_at_file_ = elapsed + 0.1;
    std::error_code unreadable;
    if (std::filesystem::exists(stop_file_, unreadable)) return StopReason::stop_file;
  }
  if (stop_signalled) return StopReason::signal;

  // The first step is always taken, or a chain of short jobs would never end.
  if (world.is_root() && limits_.wall_limit && steps_taken > 0) {
    const double unseen = std::min(0.05 * *limits_.wall_limit, 30.0);  // mpirun's start and end
    if (elapsed + longest_step_ + 2 * closing + unseen >= *limits_.wall_limit) {
      return StopReason::wall_limit;
    }
  }
  if (limits_.max_steps && steps_taken >= *limits_.max_steps) return StopReason::max_steps;
  return StopReason::none;
}

}  // namespace rbc
