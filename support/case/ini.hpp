// The syntax of a case file: encodings, sections, comments and quotes. It knows no key.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "support/case/problems.hpp"

namespace rbc::ini {

inline constexpr std::size_t most_lines = 5000;  ///< other than comments and blank ones

struct Entry {
  std::string key;    ///< as typed
  std::string value;  ///< empty if the line has no usable one, which has then been reported
  std::string path;   ///< the value as a file name, in which a # between letters is no comment
  Place key_place;
  Place value_place;
};

struct Section {
  std::string name;  ///< as typed; empty for what precedes the first header
  Place place;
  std::vector<Entry> entries;
};

/// UTF-8 with plain blanks and \n at the ends of lines, from UTF-8, UTF-16 or UTF-32. A byte of
/// some other encoding becomes U+FFFD.
std::string plain_text(std::string_view bytes);

/// The sections in order; the first is the nameless one. There are none if the file as a whole is
/// refused.
std::vector<Section> parse(std::string_view bytes, const std::string& file, Problems& problems);

/// SECTION.KEY=VALUE from the command line, where nothing is a comment. The key is empty if the
/// text is not of this form.
Entry parse_override(std::string_view text, Problems& problems);

/// The value in quotes, if it needs them to be read back.
std::string protect(std::string_view value);

}  // namespace rbc::ini
