// The options that choose a window of a run, which most subcommands share.
#pragma once

#include <string>

#include "apps/post/stored_run.hpp"

namespace rbc {

struct WindowOptions {
  std::string run;
  Period period;
  bool fold = false;

  [[nodiscard]] Folding folding() const { return fold ? Folding::about_mid_plane : Folding::none; }
};

/// The profiles and shell spectra, and what is derived from them: all that a closure can use.
inline Averages load_window(const WindowOptions& options) {
  const StoredRun run(options.run, options.period);
  return run.averages(run.light_layout(), options.folding());
}

/// With the correlations, histograms and other spectra too.
inline Averages load_whole_window(const WindowOptions& options) {
  const StoredRun run(options.run, options.period);
  return run.averages(run.layout(), options.folding());
}

}  // namespace rbc
