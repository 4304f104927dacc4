#include "support/expression/translate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <utility>

#include "support/expression.hpp"
#include "support/text.hpp"

namespace rbc::expression {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;  // as typed, for muParser

// Text copied from a paper brings the typographic forms.
constexpr std::array<Spelling, 4> signs = {
    {{"+", "+"}, {"-", "-"}, {"\u2212", "-"}, {"\u2013", "-"}}};
constexpr std::array<Spelling, 16> infixes = {{{"**", "^"},
                                               {"^", "^"},
                                               {"*", "*"},
                                               {"\u00d7", "*"},
                                               {"\u00b7", "*"},
                                               {"/", "/"},
                                               {"<=", "<="},
                                               {">=", ">="},
                                               {"<", "<"},
                                               {">", ">"},
                                               {"==", "=="},
                                               {"!=", "!="},
                                               {"&&", "&&"},
                                               {"||", "||"},
                                               {"?", "?"},
                                               {":", ":"}}};

constexpr std::size_t most_path_parts = 8;

bool is_name_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

/// The name spelled like this, or else the only one that differs from it in letter case alone.
std::optional<std::size_t> find_name(std::string_view typed,
                                     const std::vector<std::string>& names) {
  const std::string lower = lower_case(typed);
  std::vector<std::size_t> alike;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == typed) return i;
    if (names[i].size() == typed.size() && lower_case(names[i]) == lower) alike.push_back(i);
  }
  return alike.size() == 1 ? std::optional(alike[0]) : std::nullopt;
}

class Translator {
 public:
  Translator(std::string_view text, const std::vector<std::string>& variables,
             const std::vector<std::string>& operators)
      : text_(text), variables_(variables), operators_(operators) {}

  Translation run() {
    if (text_.size() > Expression::longest) {
      fail(0, fmt::format("the expression is longer than {} characters", Expression::longest));
    }
    std::string formula = sequence(0);
    if (peek() == ',') fail_at_comma();
    if (at_ < text_.size()) fail(at_, "this ) closes nothing");
    return {std::move(slots_), std::move(formula)};
  }

 private:
  [[noreturn]] void fail(std::size_t byte, const std::string& cause) const {
    throw ExpressionError(cause, character_count(text_.substr(0, byte)));
  }

  [[noreturn]] void fail_at_comma() const {
    fail(at_,
         "a comma cannot stand in a number; write decimals with a point (0.7) and thousands "
         "with no separator (630000)");
  }

  [[nodiscard]] char peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }

  void skip_blanks() {
    while (peek() == ' ' || peek() == '\t') ++at_;
  }

  bool take(std::string_view token) {
    const bool found = text_.substr(at_).starts_with(token);
    if (found) at_ += token.size();
    return found;
  }

  std::string_view take_one_of(std::span<const Spelling> spellings) {
    skip_blanks();
    for (const auto& [typed, plain] : spellings) {
      if (take(typed)) return plain;
    }
    return {};
  }

  /// Operands joined by operators, up to a comma, a closing parenthesis or the end.
  std::string sequence(std::size_t depth) {
    std::string formula;
    std::vector<std::size_t> open_conditions;
    for (;;) {
      formula += signed_operand(depth);
      skip_blanks();
      if (at_ == text_.size() || peek() == ',' || peek() == ')') break;
      const std::size_t start = at_;
      const std::string_view infix = take_infix();
      if (infix == "?") open_conditions.push_back(start);
      if (infix == ":") {
        if (open_conditions.empty()) fail(start, "this : follows no ?");
        open_conditions.pop_back();
      }
      formula += infix;
    }
    if (!open_conditions.empty()) fail(open_conditions.back(), "this ? has no : after it");
    return formula;
  }

  std::string_view take_infix() {
    std::string_view infix = take_one_of(signs);
    if (infix.empty()) infix = take_one_of(infixes);
    if (!infix.empty()) return infix;
    const std::string rest = in_quotes(text_.substr(at_));
    if (is_name_character(peek()) || peek() == '(') {
      fail(at_, "an operator such as * is missing before " + rest);
    }
    fail(at_, "expected an operator at " + rest);
  }

  std::string signed_operand(std::size_t depth) {
    bool negative = false;
    for (auto sign = take_one_of(signs); !sign.empty(); sign = take_one_of(signs)) {
      negative = negative != (sign == "-");
    }
    return (negative ? "-" : "") + operand(depth);
  }

  std::string operand(std::size_t depth) {
    if (at_ == text_.size()) fail(at_, "a number or a name is missing at the end");
    if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1)))) return number();
    if (peek() == '(') return "(" + arguments(depth, "", 1) + ")";
    if (take("\u03c0")) return "pi";
    if (peek() == ',') fail_at_comma();
    if (!is_name_character(peek())) {
      fail(at_, "expected a number or a name at " + in_quotes(text_.substr(at_)));
    }
    const std::size_t start = at_;
    while (is_name_character(peek())) ++at_;
    const std::string_view word = text_.substr(start, at_ - start);
    skip_blanks();
    if (peek() == '(') return call(start, word, depth);
    at_ = start;
    return variable();
  }

  std::string digits() {
    std::string found;
    while (is_digit(peek())) found += text_[at_++];
    return found;
  }

  std::string number() {
    const std::size_t start = at_;
    std::string plain = digits();
    while (peek() == '_' && is_digit(peek(1)) && is_digit(peek(2)) && is_digit(peek(3))) {
      ++at_;
      plain += digits();
    }
    if (take(".")) plain += "." + digits();
    const std::size_t sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
    if (std::string_view("eEdD").find(peek()) != std::string_view::npos &&
        is_digit(peek(1 + sign))) {
      plain += peek(1) == '-' ? "e-" : "e";
      at_ += 1 + sign;
      plain += digits();
    }
    double value = 0;
    if (std::from_chars(plain.data(), plain.data() + plain.size(), value).ec != std::errc()) {
      fail(start, in_quotes(text_.substr(start, at_ - start)) + " is beyond double precision");
    }
    return plain;
  }

  /// What stands between a pair of parentheses, which follow `function` unless that is empty.
  std::string arguments(std::size_t depth, std::string_view function, std::size_t wanted) {
    const std::size_t opening = at_++;
    if (depth == Expression::deepest) {
      fail(opening, fmt::format("parentheses are nested more than {} deep", Expression::deepest));
    }
    std::string formula = sequence(depth + 1);
    std::size_t given = 1;
    for (; peek() == ','; ++given) {
      if (given == wanted && (function.empty() || is_digit(peek(1)))) fail_at_comma();
      ++at_;
      formula += "," + sequence(depth + 1);
    }
    if (!take(")")) fail(opening, "this ( is never closed");
    if (given != wanted) {
      fail(opening,
           fmt::format("{} takes {}", function, wanted == 1 ? "one argument" : "two arguments"));
    }
    return formula;
  }

  std::string call(std::size_t start, std::string_view word, std::size_t depth) {
    if (const auto found = find_name(word, operators_)) {
      std::string argument = arguments(depth, word, 1);
      slots_.push_back({operators_[*found], 0, std::move(argument)});
      return slot_symbol(slots_.size() - 1);
    }
    const std::string name = lower_case(word);
    std::vector<std::string> known = operators_;
    for (const Function& function : functions()) {
      if (function.name == name) {
        return name + "(" + arguments(depth, name, function.unary != nullptr ? 1 : 2) + ")";
      }
      known.emplace_back(function.name);
    }
    if (name == "pi" || find_name(word, variables_)) {
      fail(at_, "an operator such as * is missing after " + in_quotes(word));
    }
    fail(start, "unknown function " + in_quotes(word) + did_you_mean(word, known));
  }

  /// "a", "a/b" and "a/b/c" where a/b/c comes next.
  [[nodiscard]] std::vector<std::string_view> paths_ahead() const {
    std::vector<std::string_view> paths;
    for (std::size_t end = 0; paths.size() < most_path_parts; ++end) {
      while (is_name_character(peek(end))) ++end;
      paths.push_back(text_.substr(at_, end));
      if (peek(end) != '/' || !is_name_character(peek(end + 1))) break;
    }
    return paths;
  }

  std::string variable() {
    const std::vector<std::string_view> paths = paths_ahead();
    for (std::size_t i = paths.size(); i-- > 0;) {
      if (const auto found = find_name(paths[i], variables_)) {
        at_ += paths[i].size();
        return slot_symbol(slot_of(*found));
      }
    }
    if (lower_case(paths[0]) != "pi") fail_at_unknown(paths);
    at_ += paths[0].size();
    return "pi";
  }

  std::size_t slot_of(std::size_t variable) {
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      if (slots_[i].argument.empty() && slots_[i].variable == variable) return i;
    }
    slots_.push_back({variables_[variable], variable, ""});
    return slots_.size() - 1;
  }

  [[noreturn]] void fail_at_unknown(const std::vector<std::string_view>& paths) const {
    const auto is_group = [this](std::string_view path) {
      const std::string group = std::string(path) + "/";
      return std::any_of(variables_.begin(), variables_.end(),
                         [&](const std::string& name) { return name.starts_with(group); });
    };
    const std::string_view name = *std::find_if_not(paths.begin(), paths.end() - 1, is_group);
    if (variables_.empty()) fail(at_, in_quotes(name) + " is not a number");
    const std::string hint = variables_.size() <= 4
                                 ? "; the names are " + joined(variables_, ", ") + " and pi"
                                 : did_you_mean(name, variables_);
    fail(at_, "unknown name " + in_quotes(name) + hint);
  }

  std::string_view text_;
  const std::vector<std::string>& variables_;
  const std::vector<std::string>& operators_;
  std::size_t at_ = 0;
  std::vector<Slot> slots_;
};

}  // namespace

std::string slot_symbol(std::size_t slot) {
  const auto letter = static_cast<char>('A' + slot % 26);
  return slot < 26 ? std::string(1, letter) : slot_symbol(slot / 26 - 1) + letter;
}

Translation translate(std::string_view text, const std::vector<std::string>& variables,
                      const std::vector<std::string>& operators) {
  return Translator(text, variables, operators).run();
}

}  // namespace rbc::expression
