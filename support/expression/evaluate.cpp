#include <fmt/core.h>
#include <muParser.h>

#include <array>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "support/expression.hpp"
#include "support/expression/translate.hpp"
#include "support/text.hpp"

namespace rbc {

std::span<const expression::Function> expression::functions() {
  // sign, min and max pass a NaN on, so that what is undefined never turns into a number.
  static constexpr auto table = std::to_array<Function>({
      {"sin", [](double a) { return std::sin(a); }},
      {"cos", [](double a) { return std::cos(a); }},
      {"tan", [](double a) { return std::tan(a); }},
      {"asin", [](double a) { return std::asin(a); }},
      {"acos", [](double a) { return std::acos(a); }},
      {"atan", [](double a) { return std::atan(a); }},
      {"sinh", [](double a) { return std::sinh(a); }},
      {"cosh", [](double a) { return std::cosh(a); }},
      {"tanh", [](double a) { return std::tanh(a); }},
      {"exp", [](double a) { return std::exp(a); }},
      {"log", [](double a) { return std::log(a); }},
      {"ln", [](double a) { return std::log(a); }},
      {"log10", [](double a) { return std::log10(a); }},
      {"sqrt", [](double a) { return std::sqrt(a); }},
      {"cbrt", [](double a) { return std::cbrt(a); }},
      {"erf", [](double a) { return std::erf(a); }},
      {"abs", [](double a) { return std::abs(a); }},
      {"floor", [](double a) { return std::floor(a); }},
      {"sign", [](double a) { return a == 0 || std::isnan(a) ? a : std::copysign(1.0, a); }},
      {"min", nullptr, [](double a, double b) { return a < b || std::isnan(a) ? a : b; }},
      {"max", nullptr, [](double a, double b) { return a > b || std::isnan(a) ? a : b; }},
      {"pow", nullptr, [](double a, double b) { return std::pow(a, b); }},
      {"atan2", nullptr, [](double a, double b) { return std::atan2(a, b); }},
  });
  return table;
}

struct Expression::Program {
  std::vector<expression::Slot> slots;
  std::vector<std::string> used;
  std::size_t variable_count = 0;
  std::vector<double> registers;                       ///< the slots' values, read by the parsers
  std::vector<std::unique_ptr<mu::Parser>> arguments;  ///< for each slot that is an operator
  std::unique_ptr<mu::Parser> result;

  std::unique_ptr<mu::Parser> compile(const std::string& formula) {
    auto parser = std::make_unique<mu::Parser>();
    parser->EnableOptimizer(false);  // it regroups terms, which changes the last bits
    parser->ClearFun();
    for (const expression::Function& function : expression::functions()) {
      if (function.unary != nullptr) {
        parser->DefineFun(std::string(function.name), function.unary);
      } else {
        parser->DefineFun(std::string(function.name), function.binary);
      }
    }
    parser->DefineConst("pi", std::numbers::pi);
    for (std::size_t slot = 0; slot < registers.size(); ++slot) {
      const std::string symbol = expression::slot_symbol(slot);
      if (formula.find(symbol) != std::string::npos) parser->DefineVar(symbol, &registers[slot]);
    }
    parser->SetExpr(formula);
    parser->Eval();  // muParser parses at the first evaluation
    return parser;
  }

  /// A formula at every point, given the profiles of the first slots.
  Profile sweep(const mu::Parser& parser, const std::vector<Profile>& known, std::size_t size) {
    Profile values(size);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t slot = 0; slot < known.size(); ++slot) {
        registers[slot] = known[slot][known[slot].size() == 1 ? 0 : i];
      }
      values[i] = parser.Eval();
    }
    return values;
  }
};

Expression::Expression(std::string_view text, const std::vector<std::string>& variables,
                       const std::vector<std::string>& operators)
    : program_(std::make_unique<Program>()) {
  const expression::Translation translation = expression::translate(text, variables, operators);
  Program& program = *program_;
  program.slots = translation.slots;
  program.variable_count = variables.size();
  program.registers.resize(program.slots.size());
  try {
    for (const expression::Slot& slot : program.slots) {
      if (slot.argument.empty()) program.used.push_back(slot.name);
      program.arguments.push_back(slot.argument.empty() ? nullptr : program.compile(slot.argument));
    }
    program.result = program.compile(translation.formula);
  } catch (const mu::ParserError& error) {  // not a std::exception
    throw ExpressionError("the expression cannot be read: " + error.GetMsg(), 0);
  }
}

Expression::~Expression() = default;
Expression::Expression(Expression&& other) noexcept = default;
Expression& Expression::operator=(Expression&& other) noexcept = default;

const std::vector<std::string>& Expression::used() const { return program_->used; }

double Expression::operator()(std::span<const double> values) const {
  Program& program = *program_;
  if (values.size() != program.variable_count || program.used.size() != program.slots.size()) {
    throw std::invalid_argument("a value at a point needs every variable, and no operator");
  }
  for (std::size_t slot = 0; slot < program.slots.size(); ++slot) {
    program.registers[slot] = values[program.slots[slot].variable];
  }
  return program.result->Eval();
}

Expression::Profile Expression::profile(std::size_t size, const Lookup& lookup,
                                        const Operate& operate) const {
  Program& program = *program_;
  std::vector<Profile> known;
  for (std::size_t slot = 0; slot < program.slots.size(); ++slot) {
    const std::string& name = program.slots[slot].name;
    const mu::Parser* argument = program.arguments[slot].get();
    known.push_back(argument == nullptr ? lookup(name)
                                        : operate(name, program.sweep(*argument, known, size)));
    if (known.back().size() != size && known.back().size() != 1) {
      throw std::invalid_argument(
          fmt::format("{} has {} values, not {}", name, known.back().size(), size));
    }
  }
  return program.sweep(*program.result, known, size);
}

double evaluate_number(std::string_view text) {
  const double value = Expression(text)();
  if (!std::isfinite(value)) throw ExpressionError(in_quotes(text) + " is not a finite number", 0);
  return value;
}

}  // namespace rbc
