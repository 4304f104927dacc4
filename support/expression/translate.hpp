// Checks a user's expression, and rewrites it in the plain syntax that muParser reads.
// muParser alone knows no paths, no 1d6 and no profiles, reads 0,7 as two results, takes = for an
// assignment, and places its errors only roughly.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace rbc::expression {

/// A function of one argument or of two.
struct Function {
  std::string_view name;
  double (*unary)(double) = nullptr;
  double (*binary)(double, double) = nullptr;
};

std::span<const Function> functions();

/// A value that the formulas read: a variable, or an operator applied to a formula.
struct Slot {
  std::string name;          ///< of the variable or the operator
  std::size_t variable = 0;  ///< its index among the variables
  std::string argument;      ///< the operator's formula, in earlier slots; empty for a variable
};

struct Translation {
  std::vector<Slot> slots;
  std::string formula;
};

/// What the formulas call a slot: A to Z, then AA and so on.
std::string slot_symbol(std::size_t slot);

/// Throws ExpressionError at the first mistake.
Translation translate(std::string_view text, const std::vector<std::string>& variables,
                      const std::vector<std::string>& operators);

}  // namespace rbc::expression
