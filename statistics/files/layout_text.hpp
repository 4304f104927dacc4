// A Layout as JSON, which is how a file of blocks describes itself.
#pragma once

#include <string>

#include "statistics/averaging/block.hpp"

namespace rbc {

std::string layout_text(const Layout& layout);

/// Throws FileError, naming `place`, if the text is no layout.
Layout parse_layout(const std::string& text, const std::string& place);

/// As a case file spells them.
inline const char* heating_word(Heating heating) {
  return heating == Heating::bottom ? "bottom" : "internal";
}
inline const char* walls_word(Walls walls) {
  return walls == Walls::no_slip ? "no_slip" : "free_slip";
}

}  // namespace rbc
