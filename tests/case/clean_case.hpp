// A small case file, and ways to spoil it.
#pragma once

#include <stdexcept>
#include <string>

namespace rbc {

inline constexpr const char* clean_case =
    "[physics]\n"       // line 1
    "rayleigh = 1e6\n"  // 2
    "prandtl = 0.7\n"   // 3
    "[domain]\n"        // 4
    "lx = 2\n"          // 5
    "ly = 1.5\n"        // 6
    "[grid]\n"          // 7
    "nx = 32\n"         // 8
    "ny = 24\n"         // 9
    "nz = 33\n"         // 10
    "[time]\n"          // 11
    "end = 100\n";      // 12

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  if (text.find(from) == std::string::npos) throw std::logic_error("no " + from + " to replace");
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string clean_case_with(const std::string& from, const std::string& to) {
  return replaced(clean_case, from, to);
}

inline std::string clean_case_and(const std::string& lines) { return clean_case + lines; }

}  // namespace rbc
