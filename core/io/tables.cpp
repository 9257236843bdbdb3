#include "core/io/tables.hpp"

#include <algorithm>
#include <cmath>

#include "branchwork/option_table.hpp"

namespace bw {
namespace {

std::string cell(double value) { return std::isinf(value) ? "none" : fmt::format("{:.7g}", 0 + value); }

template <class Item>
void print_entries(std::string_view title, std::span<const Item> items, const std::vector<Entry>& entries,
                   const Log& log) {
  if (entries.empty()) return;
  std::size_t width = 10;
  for (const Item& item : items) width = std::max(width, std::min<std::size_t>(item.name.size(), 40));
  const auto print = [&](const auto&... cells) {
    log.print(LogLevel::tables, "{1:{0}}  {2:10} {3:>14} {4:>14} {5:>14} {6:>14} {7:>14}", width, cells...);
  };
  log.print(LogLevel::tables, "");
  print(title, "State", "Value", "Lower", "Upper", "Multiplier", "Slack");
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const auto& [value, state, multiplier] = entries[k];
    const double slack = std::min(value - items[k].lower, items[k].upper - value);
    print(items[k].name, to_string(state), cell(value), cell(items[k].lower), cell(items[k].upper),
          cell(multiplier), cell(slack));
  }
}

}  // namespace

void print_options(const Options& options, const Log& log) {
  if (!log.shows(LogLevel::tables)) return;
  log.print(LogLevel::tables, "Options (* differs from the default)");
  for (const OptionInfo& option : option_table()) {
    const std::string value = get_option(options, option.name);
    log.print(LogLevel::tables, "{} {:32} {}", value == option.initial ? ' ' : '*', option.name, value);
  }
}

void print_final_table(const Model& model, const Result& result, const Log& log) {
  if (!log.shows(LogLevel::tables)) return;
  print_entries("Variable", model.variables(), result.variables, log);
  print_entries("Constraint", model.constraints(), result.constraints, log);
}

}  // namespace bw
