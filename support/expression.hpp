// Arithmetic that users type: numbers, initial fields and closures. It owns a muParser.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/errors.hpp"

namespace rbc {

/// what() gives the cause alone.
class ExpressionError : public InputError {
 public:
  ExpressionError(const std::string& cause, std::size_t offset)
      : InputError(cause), offset_(offset) {}

  /// The number of characters before the mistake; see Place::shifted.
  [[nodiscard]] std::size_t offset() const { return offset_; }

 private:
  std::size_t offset_;
};

/// The syntax is in docs/case-file.md. A variable may be a path such as budgets/k/dissipation: the
/// longest run of words and slashes that names one is taken, and any other slash divides. A name
/// matches as it is spelled or, failing that, in any letter case. Not safe to share among threads.
class Expression {
 public:
  static constexpr std::size_t longest = 15000;  ///< characters
  static constexpr std::size_t deepest = 64;     ///< nested parentheses

  using Profile = std::vector<double>;
  using Lookup = std::function<Profile(const std::string& variable)>;
  using Operate = std::function<Profile(const std::string& name, const Profile& argument)>;

  /// `operators` name functions of a whole profile, such as a derivative.
  /// Throws ExpressionError on any mistake, so evaluating cannot fail.
  explicit Expression(std::string_view text, const std::vector<std::string>& variables = {},
                      const std::vector<std::string>& operators = {});
  ~Expression();
  Expression(Expression&& other) noexcept;
  Expression& operator=(Expression&& other) noexcept;

  /// The variables that occur, spelled as in `variables`, in the order of first use.
  [[nodiscard]] const std::vector<std::string>& used() const;

  /// The value at one point, from one value for each of `variables`. Operators cannot be used.
  [[nodiscard]] double operator()(std::span<const double> values = {}) const;

  /// The value at each of `size` points. `lookup` gives each used variable as `size` values, or as
  /// one if it is constant. `operate` applies an operator to `size` values.
  [[nodiscard]] Profile profile(std::size_t size, const Lookup& lookup,
                                const Operate& operate = {}) const;

 private:
  struct Program;
  std::unique_ptr<Program> program_;
};

/// The value of a number as a case file may spell it: 1e6, 1d6, 2*sqrt(2). Throws ExpressionError,
/// also if the value is not finite.
double evaluate_number(std::string_view text);

}  // namespace rbc
