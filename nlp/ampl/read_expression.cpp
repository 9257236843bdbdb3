#include "nlp/ampl/read_expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/expression_node.hpp"
#include "core/io/limits.hpp"

namespace bw::nlp {
namespace {

using Operands = std::vector<Expression>;

// The operators that are no single Operation of ours.
enum class Code : std::uint8_t {
  add = 0,
  subtract = 1,
  excess = 6,
  minimum = 11,
  maximum = 12,
  negate = 16,
  either = 20,
  both = 21,
  at_least = 28,
  greater = 29,
  unequal = 30,
  negation = 34,
  sum = 54,
  divide_whole = 55,
  round = 57,
  truncate = 58,
  count = 59,
  piecewise = 64,
  all = 70,
  any = 71,
  iff = 73,
  square = 77,
  logistic = 79,
  signed_power = 80,
};

struct Direct {
  int code;
  Operation operation;
  int operands = 1;
};

const Direct* find_direct(int code) {
  using enum Operation;
  static constexpr Direct table[] = {{2, product, 2},     {3, quotient, 2}, {4, remainder, 2}, {5, power, 2},
                                     {13, floor},         {14, ceil},       {15, abs},         {22, less, 2},
                                     {23, less_equal, 2}, {24, equal, 2},   {35, if_else, 3},  {37, tanh},
                                     {38, tan},           {39, sqrt},       {40, sinh},        {41, sin},
                                     {42, log10},         {43, log},        {44, exp},         {45, cosh},
                                     {46, cos},           {47, atanh},      {48, atan2, 2},    {49, atan},
                                     {50, asinh},         {51, asin},       {52, acosh},       {53, acos},
                                     {72, if_else, 3},    {76, power, 2},   {78, power, 2}};
  const Direct* found = std::ranges::find(table, code, &Direct::code);
  return found == std::end(table) ? nullptr : found;
}

std::size_t terms(const Expression& sum) { return sum.linear.size() + sum.nonlinear.size(); }

// Into the longest, so that a deep chain of sums costs no more than a flat one.
Expression add_up(Operands& operands) {
  if (operands.empty()) return {};
  const auto longest = std::ranges::max_element(operands, {}, terms);
  Expression total = std::exchange(*longest, {});
  for (const Expression& operand : operands) total += operand;
  return total;
}

Expression fold(Operation operation, Operands& operands) {
  Expression result = std::move(operands[0]);
  for (std::size_t k = 1; k < operands.size(); ++k) {
    result = make_node(operation, std::move(result), std::move(operands[k]));
  }
  return result;
}

// Halves go away from zero when rounding.
Expression to_places(const Expression& value, const Expression& places, bool round) {
  const Expression scale = make_node(Operation::power, 10, places);
  Expression scaled = shareable(make_node(Operation::product, value, scale));
  if (round) scaled += 0.5 - make_node(Operation::less, scaled, 0);
  return make_node(Operation::truncate, std::move(scaled)) / scale;
}

Expression choose(Expression condition, Expression then, Expression otherwise) {
  Operands operands(3);
  operands[0] = std::move(condition);
  operands[1] = std::move(then);
  operands[2] = std::move(otherwise);
  return make_node(Operation::if_else, std::move(operands));
}

// The first operand that equals `decisive` settles the result, and those after it may then be undefined.
Expression short_circuit(Operands& operands, bool decisive) {
  Expression rest = std::move(operands.back());
  for (auto operand = operands.rbegin() + 1; operand != operands.rend(); ++operand) {
    rest = decisive ? choose(std::move(*operand), 1, std::move(rest))
                    : choose(std::move(*operand), std::move(rest), 0);
  }
  return rest;
}

// sign(a) · |a|^b
Expression signed_power(Expression a, Expression b) {
  const Expression base = shareable(std::move(a));
  const Expression exponent = shareable(std::move(b));
  return choose(make_node(Operation::less, base, 0), -make_node(Operation::power, -base, exponent),
                make_node(Operation::power, base, exponent));
}

// Conditions are 0 or 1.
Expression combine(int code, Operands& operands) {
  if (const Direct* direct = find_direct(code)) return make_node(direct->operation, std::move(operands));
  switch (static_cast<Code>(code)) {
    case Code::subtract:
      operands[1] *= -1;
      return add_up(operands);
    case Code::negate:
      return -std::move(operands[0]);
    case Code::excess:
      return max(std::move(operands[0]) - operands[1], 0);
    case Code::minimum:
      return fold(Operation::min, operands);
    case Code::maximum:
      return fold(Operation::max, operands);
    case Code::both:
    case Code::all:
      return short_circuit(operands, false);
    case Code::either:
    case Code::any:
      return short_circuit(operands, true);
    case Code::square:
      return make_node(Operation::power, std::move(operands[0]), 2);
    case Code::logistic:  // 1 / (1 + exp(−a)), in a form that cannot overflow.
      return 0.5 + 0.5 * tanh(0.5 * operands[0]);
    case Code::signed_power:
      return signed_power(std::move(operands[0]), std::move(operands[1]));
    case Code::at_least:
      return make_node(Operation::less_equal, std::move(operands[1]), std::move(operands[0]));
    case Code::greater:
      return make_node(Operation::less, std::move(operands[1]), std::move(operands[0]));
    case Code::unequal:
      return 1 - fold(Operation::equal, operands);
    case Code::iff:
      return fold(Operation::equal, operands);
    case Code::negation:
      return make_node(Operation::equal, std::move(operands[0]), 0);
    case Code::divide_whole:
      return make_node(Operation::truncate, fold(Operation::quotient, operands));
    case Code::round:
      return to_places(operands[0], operands[1], true);
    case Code::truncate:
      return to_places(operands[0], operands[1], false);
    default:
      return add_up(operands);
  }
}

int read_operand_count(Scanner& scanner, int code) {
  if (const Direct* direct = find_direct(code)) return direct->operands;
  using enum Code;
  const auto among = [&](std::initializer_list<Code> codes) {
    return std::ranges::any_of(codes, [&](Code other) { return static_cast<int>(other) == code; });
  };
  if (among({negate, negation, square, logistic})) return 1;
  if (among({add, subtract, excess, either, both, at_least, greater, unequal, divide_whole, round, truncate,
             iff, signed_power}))
    return 2;
  if (!among({minimum, maximum, sum, count, all, any}))
    scanner.fail(fmt::format("operator {} is not supported", code));
  const int operands = scanner.count();
  if (operands == 0 && !among({sum, count})) scanner.fail(fmt::format("operator {} has no operands", code));
  return operands;
}

double read_constant(Scanner& scanner, char letter) {
  if (letter == 'n') return scanner.real();
  if (letter == 's') return scanner.short_integer();
  if (letter == 'l') return scanner.integer();
  if (letter == 'f' || letter == 'h') scanner.fail("imported functions and strings are not supported");
  scanner.fail("expected a number, a variable or an operator");
}

// Slopes alternate with breakpoints, and the function is zero at zero.
Expression read_piecewise_linear(Scanner& scanner, Symbols& symbols) {
  const int slopes = scanner.count();
  if (slopes == 0) scanner.fail("a piecewise linear term has no slopes");
  std::vector<double> numbers(2 * static_cast<std::size_t>(slopes) - 1);
  for (double& number : numbers) number = read_constant(scanner, scanner.letter());
  if (scanner.letter() != 'v') scanner.fail("a piecewise linear term needs a variable");
  const Expression x = symbols.read(scanner);
  Expression result = numbers[0] * x;
  for (std::size_t k = 1; k < numbers.size(); k += 2) {
    result += (numbers[k + 1] - numbers[k - 1]) * (max(x - numbers[k], 0) - std::max(-numbers[k], 0.0));
  }
  return result;
}

}  // namespace

Expression Symbols::read(Scanner& scanner) {
  const int index = scanner.index(variables + static_cast<int>(defined.size()), "variable");
  ++occurrences;
  if (index < variables) return Variable{index};
  if (!defined[index - variables])
    scanner.fail(fmt::format("variable {} is used before it is defined", index));
  return *defined[index - variables];
}

Expression shareable(Expression expression) {
  return terms(expression) <= 8 ? std::move(expression)
                                : make_node(Operation::identity, std::move(expression));
}

Expression read_expression(Scanner& scanner, Symbols& symbols) {
  struct Pending {
    int code;
    int needed;
    Operands operands = {};
  };
  std::vector<Pending> pending = {{static_cast<int>(Code::sum), 1}};
  while (true) {
    const char letter = scanner.letter();
    if (letter == 'v') {
      pending.back().operands.push_back(symbols.read(scanner));
    } else if (letter != 'o') {
      pending.back().operands.emplace_back(read_constant(scanner, letter));
    } else if (const int code = scanner.integer(); code == static_cast<int>(Code::piecewise)) {
      pending.back().operands.push_back(read_piecewise_linear(scanner, symbols));
    } else {
      if (pending.size() > io::deepest_expression)
        scanner.fail(
            fmt::format("the expression is nested past the limit of {} levels", io::deepest_expression));
      pending.push_back({code, read_operand_count(scanner, code)});
    }
    while (std::ssize(pending.back().operands) == pending.back().needed) {
      Expression complete = combine(pending.back().code, pending.back().operands);
      pending.pop_back();
      if (pending.empty()) return complete;
      pending.back().operands.push_back(std::move(complete));
    }
  }
}

}  // namespace bw::nlp
