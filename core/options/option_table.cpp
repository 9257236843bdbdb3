#include "branchwork/option_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>
#include <variant>

#include "core/floating_point.hpp"
#include "core/io/text.hpp"

namespace bw {
namespace {

using Kind = OptionInfo::Kind;

// Where a value lives in Options. Every choice is an enumeration of one byte.
using Place = std::variant<int*, std::int64_t*, double*, bool*, std::string*, unsigned char*>;

struct Row {
  const char* name;
  Kind kind;
  Place (*place)(Options&);
  const char* help;
  double lowest = 0;
  double highest = 0;
  const char* choices = "";
};

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types.
#define BW_PLACE(address) [](Options& options) -> Place { return address; }
constexpr Row rows[] = {
#define BW_OPTION(type, name, initial, lowest, highest, help) \
  {#name,                                                     \
   std::is_integral_v<type> ? Kind::integer : Kind::real,     \
   BW_PLACE(&options.name),                                   \
   help,                                                      \
   static_cast<double>(lowest),                               \
   static_cast<double>(highest)},
#define BW_FLAG(name, initial, help) {#name, Kind::flag, BW_PLACE(&options.name), help},
#define BW_TEXT(name, help) {#name, Kind::text, BW_PLACE(&options.name), help},
#define BW_CHOICE(Type, name, initial, help, ...) \
  {#name, Kind::choice, BW_PLACE(reinterpret_cast<unsigned char*>(&options.name)), help, 0, 0, #__VA_ARGS__},
#include "branchwork/options/table.def"
};
#undef BW_PLACE
// NOLINTEND(bugprone-macro-parentheses)

std::string spelling(std::string_view word) {
  std::string spelled = io::lower_case(io::trim(word));
  std::ranges::replace(spelled, '_', '-');
  std::ranges::replace(spelled, ' ', '-');
  return spelled == "automatic" ? "auto" : spelled;
}

std::vector<std::string> choices_of(const Row& row) {
  std::vector<std::string> choices;
  for (std::string_view rest = row.choices; !rest.empty();) {
    const std::string_view word = rest.substr(0, rest.find(','));
    choices.push_back(spelling(word));
    rest.remove_prefix(std::min(word.size() + 1, rest.size()));
  }
  return choices;
}

std::string range_of(const Row& row) {
  if (row.kind == Kind::text) return "";
  if (row.kind == Kind::flag) return "true, false";
  if (row.kind == Kind::choice) return fmt::format("{}", fmt::join(choices_of(row), ", "));
  if (row.highest < static_cast<double>(unlimited)) return fmt::format("{} to {}", row.lowest, row.highest);
  return row.lowest == -infinity ? "any number" : fmt::format("{} or more", row.lowest);
}

// Levenshtein's distance, a row of the table at a time.
int edit_distance(std::string_view from, std::string_view to) {
  std::vector<int> distance(to.size() + 1);
  std::iota(distance.begin(), distance.end(), 0);
  for (const char c : from) {
    int diagonal = distance[0]++;
    for (std::size_t k = 1; k <= to.size(); ++k) {
      const int replaced = diagonal + (c != to[k - 1]);
      diagonal = distance[k];
      distance[k] = std::min({replaced, distance[k] + 1, distance[k - 1] + 1});
    }
  }
  return distance.back();
}

const Row& find_row(std::string_view name) {
  const std::string wanted = spelling(name);
  const std::span<const OptionInfo> table = option_table();
  const auto found = std::ranges::find(table, wanted, &OptionInfo::name);
  if (found != table.end()) return rows[found - table.begin()];
  const auto nearest = std::ranges::min_element(table, {}, [&](const OptionInfo& option) {
    return option.name.starts_with(wanted) ? 1 : edit_distance(wanted.substr(0, 100), option.name);
  });
  throw Error(fmt::format("there is no option {}; the nearest is '{}'", io::in_quotes(name), nearest->name));
}

[[noreturn]] void refuse(const Row& row, std::string_view value) {
  if ((row.kind == Kind::integer || row.kind == Kind::real) && value.find(',') != std::string_view::npos)
    throw Error(fmt::format("option {}: {}", spelling(row.name), io::not_a_number(value)));
  throw Error(fmt::format("option {}: {} is not allowed; it takes {}{}", spelling(row.name),
                          io::in_quotes(value), row.kind == Kind::integer ? "a whole number, " : "",
                          range_of(row)));
}

double parse_real(const Row& row, std::string_view value) {
  const std::optional<double> number =
      io::equal_ignoring_case(value, "unlimited") ? infinity : io::to_number(value);
  const double plain = row.highest == infinity ? io::as_bound(number.value_or(0)) : number.value_or(0);
  const double capped = row.kind == Kind::integer ? std::min(plain, 0x1p63) : plain;
  if (!number || capped < row.lowest || capped > row.highest) refuse(row, value);
  return capped;
}

std::int64_t parse_integer(const Row& row, std::string_view value) {
  const double number = parse_real(row, value);
  if (number != std::floor(number)) refuse(row, value);
  std::int64_t exact = 0;
  const auto [stop, error] = std::from_chars(value.data(), value.data() + value.size(), exact);
  if (error == std::errc() && stop == value.data() + value.size()) return exact;
  return number >= 0x1p63 ? unlimited : static_cast<std::int64_t>(number);
}

bool parse_flag(const Row& row, std::string_view value) {
  const std::string word = spelling(value);
  if (word == "true" || word == "on" || word == "yes" || word == "1") return true;
  if (word == "false" || word == "off" || word == "no" || word == "0") return false;
  refuse(row, value);
}

unsigned char parse_choice(const Row& row, std::string_view value) {
  const std::vector<std::string> choices = choices_of(row);
  const auto found = std::ranges::find(choices, spelling(value));
  if (found == choices.end()) refuse(row, value);
  return static_cast<unsigned char>(found - choices.begin());
}

template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

Place place_to_read(const Row& row, const Options& options) {
  return row.place(const_cast<Options&>(options));
}

std::string value_of(const Row& row, const Options& options) {
  return std::visit(Overloaded{[](auto* value) { return fmt::format("{}", *value); },
                               [](std::int64_t* value) {
                                 return *value == unlimited ? "unlimited" : std::to_string(*value);
                               },
                               [&](unsigned char* value) {
                                 const std::vector<std::string> choices = choices_of(row);
                                 return *value < choices.size() ? choices[*value] : std::to_string(*value);
                               }},
                    place_to_read(row, options));
}

}  // namespace

std::span<const OptionInfo> option_table() {
  static const std::vector<OptionInfo> table = [] {
    const Options defaults;
    std::vector<OptionInfo> options;
    for (const Row& row : rows) {
      options.push_back(
          {spelling(row.name), row.kind, value_of(row, defaults), range_of(row), row.help, choices_of(row)});
    }
    return options;
  }();
  return table;
}

void set_option(Options& options, std::string_view name, std::string_view value) {
  const NoTraps no_traps;
  const Row& row = find_row(name);
  std::visit(Overloaded{[&](int* place) { *place = static_cast<int>(parse_integer(row, value)); },
                        [&](std::int64_t* place) { *place = parse_integer(row, value); },
                        [&](double* place) { *place = parse_real(row, value); },
                        [&](bool* place) { *place = parse_flag(row, value); },
                        [&](std::string* place) { *place = value; },
                        [&](unsigned char* place) { *place = parse_choice(row, value); }},
             row.place(options));
}

std::string get_option(const Options& options, std::string_view name) {
  const NoTraps no_traps;
  return value_of(find_row(name), options);
}

void validate(const Options& options) {
  const NoTraps no_traps;
  for (const Row& row : rows) {
    const bool valid =
        std::visit(Overloaded{[&](auto* value) { return *value >= row.lowest && *value <= row.highest; },
                              [](bool*) { return true; }, [](std::string*) { return true; },
                              [&](unsigned char* value) {
                                return *value <= std::ranges::count(std::string_view(row.choices), ',');
                              }},
                   place_to_read(row, options));
    if (!valid) refuse(row, value_of(row, options));
  }
}

}  // namespace bw
