#include <fmt/core.h>

#include <algorithm>

#include "apps/post/window_options.hpp"
#include "closures/assessment.hpp"
#include "support/errors.hpp"

namespace rbc {

std::vector<ClosureSection> sections_in_files(const WindowOptions& options) {
  Problems problems;
  std::vector<ClosureSection> all;
  for (const std::string& file : options.closure_files) {
    const auto sections = read_closure_sections(read_case_bytes(file), file, problems);
    if (sections.empty() && problems.empty()) problems.add({file}, "holds no [closure.ID] section");
    for (const ClosureSection& section : sections) {
      std::erase_if(all, [&](const ClosureSection& other) { return other.id == section.id; });
      all.push_back(section);
    }
  }
  problems.throw_if_any();
  return all;
}

ClosureSettings chosen_closures(const WindowOptions& options, const Window& window) {
  ClosureSettings settings = closure_settings_of(options.run);
  const std::vector<ClosureSection> given = sections_in_files(options);
  Problems problems;
  closures::check_sections(given, closures::profile_paths(window.mean), problems);
  problems.throw_if_any();
  for (const ClosureSection& section : given) {
    std::erase_if(settings.sections,
                  [&](const ClosureSection& own) { return own.id == section.id; });
    settings.sections.push_back(section);
    settings.enabled = true;
  }

  const double from = settings.fit_from = options.fit_from.value_or(settings.fit_from);
  const double to = settings.fit_to = options.fit_to.value_or(settings.fit_to);
  if (!(0 < from && from < to && to < 1)) {
    throw InputError(
        fmt::format("the fit needs 0 < --fit-from < --fit-to < 1, not {} and {}", from, to));
  }
  if (std::ranges::none_of(window.mean.at("z"), [&](double z) { return from < z && z < to; })) {
    throw InputError(fmt::format("no node lies in the range of the fit, {} < z < {}", from, to));
  }
  return settings;
}

std::vector<std::string> split_off_closure_files(const std::vector<std::string>& paths,
                                                 WindowOptions& options) {
  std::vector<std::string> runs;
  for (const std::string& path : paths) {
    const bool is_file = !std::filesystem::is_directory(path) && !path.ends_with(".h5") &&
                         (path.ends_with(".ini") || std::filesystem::is_regular_file(path));
    (is_file ? options.closure_files : runs).push_back(path);
  }
  if (runs.empty()) throw InputError("name at least one run's output directory");
  options.run = runs.front();
  return runs;
}

}  // namespace rbc
