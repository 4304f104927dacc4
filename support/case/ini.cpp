#include "support/case/ini.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "support/case/case.hpp"
#include "support/text.hpp"

namespace rbc::ini {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

using Quotes = std::pair<std::string_view, std::string_view>;
constexpr std::array<Quotes, 5> quote_pairs = {
    {{"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}, {"\u201e", "\u201c"}}};

bool is_one_of(char c, std::string_view set) { return set.find(c) != nowhere; }
bool is_blank(char c) { return c == ' ' || c == '\t'; }

bool is_comment_or_empty(std::string_view text) {
  text = trimmed(text);
  return text.empty() || is_one_of(text[0], "#;!%") || text.starts_with("//");
}

/// Where the comment starts in an unquoted value, or its length if it has none.
std::size_t comment_start(std::string_view text, bool is_path) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view rest = text.substr(i);
    const bool after_blank = i == 0 || is_blank(text[i - 1]);
    const bool apart = after_blank || rest.size() == 1 || is_blank(rest[1]);
    if (is_one_of(rest[0], "#;!") && !rest.starts_with("!=") && (apart || !is_path)) return i;
    if (i > 0 && after_blank && rest.starts_with("//")) {
      const std::string_view remark = trimmed(rest.substr(2));
      if (remark.empty() || is_letter(remark[0])) return i;  // 128 // 2 may be meant to divide
    }
  }
  return text.size();
}

std::string_view without_comment(std::string_view text, bool is_path = false) {
  return trimmed(text.substr(0, comment_start(text, is_path)));
}

/// The position of the = or : that follows a key at the start of the text.
std::size_t separator_of(std::string_view text) {
  const std::size_t at = text.substr(0, comment_start(text, false)).find_first_of("=:");
  const std::string_view key = trimmed(text.substr(0, at));
  return key.empty() || key.find_first_of("()<>?*+") != nowhere ? nowhere : at;
}

/// Whether a semicolon seems to separate two values or settings, as in "0.1; 0.5" or "1; ny = 2".
bool semicolon_separates(std::string_view text) {
  const std::size_t at = comment_start(text, false);
  if (at == 0 || at == text.size() || text[at] != ';' || is_blank(text[at - 1])) return false;
  const std::string_view rest = without_comment(text.substr(at + 1));
  const std::size_t equals = rest.find('=');
  if (equals != nowhere) return trimmed(rest.substr(0, equals)).find(' ') == nowhere;
  return !rest.empty() && rest.find_first_not_of("0123456789.eE+- ") == nowhere;
}

struct Quoted {
  std::string inside;
  std::optional<std::string_view> after;  ///< nothing if the quote is never closed
};

/// What stands in quotes at the start of the text, where a doubled closing quote means itself.
std::optional<Quoted> take_quoted(std::string_view text) {
  for (const auto& [opening, closing] : quote_pairs) {
    if (!text.starts_with(opening)) continue;
    Quoted quoted;
    text.remove_prefix(opening.size());
    for (std::size_t at = text.find(closing); at != nowhere; at = text.find(closing)) {
      quoted.inside += text.substr(0, at);
      text.remove_prefix(at + closing.size());
      if (!text.starts_with(closing)) return Quoted{quoted.inside, text};
      quoted.inside += closing;
      text.remove_prefix(closing.size());
    }
    return quoted;
  }
  return std::nullopt;
}

/// Sets the entry's value from what follows the separator. Returns what is wrong, if anything.
std::string read_value(std::string_view text, Entry& entry) {
  if (const std::optional<Quoted> quoted = take_quoted(text)) {
    if (!quoted->after) return "the quote is never closed";
    const std::string_view after = without_comment(*quoted->after);
    if (after != "," && !is_comment_or_empty(after)) {
      return in_quotes(after) + " follows the closing quote";
    }
    const std::string_view inside = quoted->inside;
    entry.path = inside;
    entry.value = trimmed(inside);
    entry.value_place =
        entry.value_place.shifted(1 + std::min(inside.find_first_not_of(' '), inside.size()));
  } else if (semicolon_separates(text)) {
    return "a semicolon starts a comment, so what follows it would be lost; give each setting a "
           "line and separate a list by blanks, or start the comment with #";
  } else {
    entry.path = without_comment(text, true);
    entry.value = without_comment(text);
  }
  return entry.value.empty() ? "the value is missing" : "";
}

class Parser {
 public:
  Parser(const std::string& file, Problems& problems)
      : problems_(problems), sections_{{"", {file}, {}}}, place_{file} {}

  std::vector<Section> run(std::string_view text) {
    std::size_t settings = 0;
    while (!text.empty()) {
      line_ = text.substr(0, text.find('\n'));
      text.remove_prefix(std::min(line_.size() + 1, text.size()));
      ++place_.line;
      if (is_comment_or_empty(line_)) continue;
      if (++settings > most_lines) {
        problems_.add(place_,
                      fmt::format("a case file may have at most {} lines of settings", most_lines));
        return {};
      }
      read_line(trimmed(line_));
    }
    return std::move(sections_);
  }

 private:
  /// The place of a piece of the present line.
  [[nodiscard]] Place place_of(std::string_view piece) const {
    const std::size_t before = character_count(line_.substr(0, piece.data() - line_.data()));
    return {place_.file, place_.line, static_cast<int>(before) + 1};
  }

  void read_line(std::string_view text) {
    const std::size_t separator = separator_of(text);
    if (text[0] == '[') {
      read_header(text);
    } else if (separator != nowhere) {
      read_entry(trimmed(text.substr(0, separator)), trimmed(text.substr(separator + 1)));
    } else if (!continue_entry(without_comment(text))) {
      problems_.add(place_of(text), "expected key = value or [section], not " + in_quotes(text));
    }
  }

  void read_header(std::string_view text) {
    const std::size_t closing = text.find(']');
    const std::string_view name =
        trimmed(text.substr(1, closing == nowhere ? nowhere : closing - 1));
    if (closing == nowhere) {
      problems_.add(place_of(text), "the ] of " + in_quotes(text) + " is missing");
    } else if (const auto rest = trimmed(text.substr(closing + 1)); !is_comment_or_empty(rest)) {
      problems_.add(place_of(rest), in_quotes(rest) + " needs a line of its own");
    } else if (name.empty()) {
      problems_.add(place_of(text), "the section has no name");
    }
    sections_.push_back({std::string(name), place_of(text), {}});
  }

  void read_entry(std::string_view key, std::string_view text) {
    Entry entry{std::string(key), "", "", place_of(key), place_of(text)};
    const std::string fault = read_value(text, entry);
    if (!fault.empty()) problems_.add(entry.value_place, in_quotes(key) + ": " + fault);
    sections_.back().entries.push_back(std::move(entry));
  }

  /// Joins the line to the value above it, if an operator or a backslash stands between the two.
  bool continue_entry(std::string_view text) {
    if (text.empty() || sections_.back().entries.empty()) return false;
    Entry& entry = sections_.back().entries.back();
    if (entry.value.empty()) return false;
    const bool leads = is_blank(line_[0]) && is_one_of(text[0], "+-*/)");
    if (!leads && !is_one_of(entry.value.back(), "\\+-*(,") &&
        !(is_blank(line_[0]) && entry.value.back() == '/')) {
      return false;
    }
    if (entry.value.back() == '\\') entry.value.pop_back();
    entry.value = fmt::format("{} {}", trimmed(entry.value), text);
    entry.path.clear();
    entry.value_place.column = 0;
    return true;
  }

  Problems& problems_;
  std::vector<Section> sections_;
  Place place_;
  std::string_view line_;
};

}  // namespace

std::vector<Section> parse(std::string_view bytes, const std::string& file, Problems& problems) {
  if (bytes.size() > largest_case_file) {
    problems.add({file}, fmt::format("a case file may have at most {} bytes", largest_case_file));
    return {};
  }
  const std::string text = plain_text(bytes);
  if (text.find('\0') != std::string::npos) {
    problems.add({file}, "this is not a text file");
    return {};
  }
  return Parser(file, problems).run(text);
}

Entry parse_override(std::string_view text, Problems& problems) {
  const std::size_t equals = text.find('=');
  const std::string_view key = trimmed(text.substr(0, equals));
  if (equals == nowhere || key.empty()) {
    problems.add({"--set"}, "expected SECTION.KEY=VALUE, not " + in_quotes(text));
    return {};
  }
  std::string value(trimmed(text.substr(equals + 1)));
  if (const auto quoted = take_quoted(value); quoted && quoted->after && quoted->after->empty()) {
    value = quoted->inside;
  }
  Entry entry{std::string(key), std::string(trimmed(value)), value, {"--set"}, {"--set"}};
  if (entry.value.empty()) {
    problems.add(entry.value_place, in_quotes(key) + ": the value is missing");
  }
  return entry;
}

std::string protect(std::string_view value) {
  if (without_comment(value) == value && !take_quoted(value) && !value.ends_with('\\')) {
    return std::string(value);
  }
  std::string quoted = "\"";
  for (const char c : value) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + "\"";
}

}  // namespace rbc::ini
