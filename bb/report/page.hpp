// The pieces of a report. Charts are SVG made here, so a page needs its script only to sort tables.
// Every text that comes in is escaped, unless it is called markup.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace bw::tuning {

// The charts' own units: narrow enough to be read on a phone.
inline constexpr double chart_width = 440;
inline constexpr double chart_height = 260;

std::string escaped(std::string_view text);
std::string_view colour(std::size_t series);

struct Series {
  std::string name;
  std::vector<std::pair<double, double>> points;
};

struct Axes {
  std::string_view x;
  std::string_view y;
  bool steps = false;  // A value holds until the next point.
};

std::string line_chart(std::span<const Series> series, const Axes& axes);
std::string bar_chart(std::span<const std::pair<std::string, double>> bars, std::string_view unit);
std::string svg(std::string_view markup, double height, double width = chart_width);
std::string label(double x, double y, std::string_view text, std::string_view anchor);
std::string legend(std::span<const std::string> names);
std::string paragraph(std::string_view text);
std::string table(const std::vector<std::string>& header, const std::vector<std::vector<std::string>>& rows);
std::string section(std::string_view title, std::string_view markup, bool wide = false);
std::string page(std::string_view title, std::string_view remark, std::string_view markup);

}  // namespace bw::tuning
