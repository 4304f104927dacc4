// Mistakes in a user's input, gathered so that all of them are reported at once.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace rbc {

/// Where something was typed. Lines and columns count from 1, and 0 means unknown.
struct Place {
  std::string file;  ///< or "--set KEY" for the command line
  int line = 0;
  int column = 0;

  /// The place this many characters further along the line.
  [[nodiscard]] Place shifted(std::size_t offset) const;

  /// "file:line:column", without what is unknown.
  [[nodiscard]] std::string text() const;
};

struct Problem {
  Place place;
  std::string cause;
};

class Problems {
 public:
  /// How many problems a report spells out; it only counts the rest.
  static constexpr std::size_t most_reported = 50;

  void add(Place place, std::string cause);
  [[nodiscard]] bool empty() const { return list_.empty(); }
  [[nodiscard]] const std::vector<Problem>& list() const { return list_; }

  /// One line for each, as "file:line:column: cause", in the order of the lines.
  [[nodiscard]] std::string report() const;

  /// Throws InputError with the report, unless there is nothing in it.
  void throw_if_any() const;

 private:
  std::vector<Problem> list_;
};

}  // namespace rbc
