#include "support/case/problems.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "support/errors.hpp"

namespace rbc {

Place Place::shifted(std::size_t offset) const {
  return {file, line, column == 0 ? 0 : column + static_cast<int>(offset)};
}

std::string Place::text() const {
  if (line == 0) return file;
  if (column == 0) return fmt::format("{}:{}", file, line);
  return fmt::format("{}:{}:{}", file, line, column);
}

void Problems::add(Place place, std::string cause) {
  list_.push_back({std::move(place), std::move(cause)});
}

std::string Problems::report() const {
  std::vector<Problem> sorted = list_;
  std::stable_sort(sorted.begin(), sorted.end(), [](const Problem& a, const Problem& b) {
    return std::pair(a.place.line == 0, a.place.line) < std::pair(b.place.line == 0, b.place.line);
  });
  std::string text;
  for (std::size_t i = 0; i < std::min(sorted.size(), most_reported); ++i) {
    text += fmt::format("{}{}: {}", i == 0 ? "" : "\n", sorted[i].place.text(), sorted[i].cause);
  }
  if (sorted.size() > most_reported) {
    text += fmt::format("\nand {} more problems", sorted.size() - most_reported);
  }
  return text;
}

void Problems::throw_if_any() const {
  if (!empty()) throw InputError(report());
}

}  // namespace rbc
