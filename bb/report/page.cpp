#include "bb/report/page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "branchwork/basics.hpp"

namespace bw::tuning {
namespace {

constexpr std::string_view style = R"(
body{font:15px/1.45 system-ui,sans-serif;color:#1d2430;background:#f4f5f7;margin:0 auto;padding:16px;max-width:1180px}
h1{font-size:24px;margin:0;overflow-wrap:anywhere}h2{font-size:16px;margin:0 0 8px}p{margin:6px 0;color:#4a5568}
main{display:grid;gap:14px;margin-top:14px;grid-template-columns:repeat(auto-fit,minmax(min(100%,420px),1fr))}
section{background:#fff;border:1px solid #dde1e7;border-radius:8px;padding:14px;min-width:0}.wide{grid-column:1/-1}
svg{width:100%;display:block}text{font-size:11px;fill:#4a5568}.scroll{overflow:auto;max-height:600px}
table{border-collapse:collapse;width:100%;font-variant-numeric:tabular-nums;font-size:14px}
td,th{padding:3px 10px;text-align:left;white-space:nowrap;border-bottom:1px solid #eceef2}
th{position:sticky;top:0;background:#fff}th button{all:unset;cursor:pointer}th button:focus-visible{outline:2px solid}
[aria-sort=ascending]:after{content:' \25b4'}[aria-sort=descending]:after{content:' \25be'}
.key{margin-right:14px;display:inline-block}.key i{display:inline-block;width:10px;height:10px;margin-right:5px}
.by-thread,#thread:checked~div .by-outcome{display:none}#thread:checked~div .by-thread{display:inline}
)";

constexpr std::string_view script = R"(
for (const head of document.querySelectorAll('th')) head.onclick = () => {
  const way = head.ariaSort === 'ascending' ? -1 : 1, body = head.closest('table').tBodies[0];
  for (const other of head.parentNode.cells) other.ariaSort = null;
  head.ariaSort = way > 0 ? 'ascending' : 'descending';
  const text = row => row.cells[head.cellIndex].textContent;
  for (const row of [...body.rows].sort((a, b) => way * (text(a) - text(b) || text(a).localeCompare(text(b)))))
    body.append(row);
};
document.body.dataset.state = 'ready';
)";

// An axis from round number to round number, laid between two places.
class Scale {
 public:
  Scale(double least, double most, double from, double to) : from_(from), to_(to) {
    if (most - least <= 1e-9 * std::abs(most)) most = least + std::max(1.0, 1e-3 * std::abs(least));
    const double power = std::pow(10, std::floor(std::log10((most - least) / 5)));
    const double ratio = (most - least) / 5 / power;
    step_ = power * (ratio > 5 ? 10 : ratio > 2 ? 5 : ratio > 1 ? 2 : 1);
    first_ = std::floor(least / step_);
    ticks_ = std::max(1, static_cast<int>(std::ceil(most / step_) - first_));
  }
  double operator()(double value) const { return from_ + (to_ - from_) * (value / step_ - first_) / ticks_; }
  int ticks() const { return ticks_; }
  double tick(int k) const { return (first_ + k) * step_ + 0.0; }

 private:
  double from_;
  double to_;
  double step_;
  double first_;
  int ticks_;
};

}  // namespace

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : text) {
    const bool special = c == '<' || c == '>' || c == '&' || c == '"' || c == '\'';
    result += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return result;
}

// Okabe and Ito's colours, which most colour-blind readers can tell apart.
std::string_view colour(std::size_t series) {
  static constexpr std::array<std::string_view, 7> colours = {"#0072b2", "#009e73", "#d55e00", "#e69f00",
                                                              "#cc79a7", "#56b4e9", "#000"};
  return colours[series % colours.size()];
}

std::string svg(std::string_view markup, double height, double width) {
  return fmt::format("<svg role=img viewBox='0 0 {} {}'>{}</svg>", width, height, markup);
}

std::string label(double x, double y, std::string_view text, std::string_view anchor) {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}'>{}</text>", x, y, anchor, escaped(text));
}

std::string legend(std::span<const std::string> names) {
  std::string markup;
  for (std::size_t k = 0; k < names.size(); ++k)
    markup +=
        fmt::format("<span class=key><i style='background:{}'></i>{}</span>", colour(k), escaped(names[k]));
  return markup;
}

std::string line_chart(std::span<const Series> series, const Axes& axes) {
  std::array<double, 4> box = {infinity, -infinity, infinity, -infinity};
  for (const Series& line : series) {
    for (const auto& [x, y] : line.points)
      box = {std::min(box[0], x), std::max(box[1], x), std::min(box[2], y), std::max(box[3], y)};
  }
  if (box[0] > box[1]) return paragraph("There is nothing to show.");
  constexpr double left = 70;
  constexpr double right = chart_width - 16;
  constexpr double bottom = chart_height - 36;
  const Scale across(box[0], box[1], left, right);
  const Scale up(box[2], box[3], bottom, 24);
  std::string markup =
      label((left + right) / 2, chart_height - 4, axes.x, "middle") + label(0, 11, axes.y, "start");
  for (int k = 0; k <= up.ticks(); ++k) {
    markup += fmt::format("<path d='M{} {:.1f}H{}' stroke='#e3e6eb'/>", left, up(up.tick(k)), right);
    markup += label(left - 6, up(up.tick(k)) + 4, fmt::format("{:.8g}", up.tick(k)), "end");
  }
  for (int k = 0; k <= across.ticks(); ++k)
    markup += label(across(across.tick(k)), bottom + 16, fmt::format("{:g}", across.tick(k)), "middle");
  std::vector<std::string> names;
  for (const Series& line : series) {
    std::string path;
    for (const auto& [x, y] : line.points) {
      path += axes.steps && !path.empty()
                  ? fmt::format("H{:.1f}V{:.1f}", across(x), up(y))
                  : fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : 'L', across(x), up(y));
    }
    if (!path.empty())
      markup +=
          fmt::format("<path d='{}h0' fill='none' stroke='{}' stroke-width='2' stroke-linecap='round'/>",
                      path, colour(names.size()));
    names.push_back(line.name);
  }
  return svg(markup, chart_height) + legend(names);
}

std::string bar_chart(std::span<const std::pair<std::string, double>> bars, std::string_view unit) {
  double most = 0;
  for (const auto& [name, value] : bars) most = std::max(most, value);
  if (most <= 0) return paragraph("There is nothing to show.");
  constexpr double left = 160;
  std::string markup;
  double y = 0;
  for (const auto& [name, value] : bars) {
    const double length = (chart_width - left - 70) * value / most;
    markup += label(left - 6, y + 12, name, "end") +
              label(left + length + 5, y + 12, fmt::format("{:.3g} {}", value, unit), "start");
    markup +=
        fmt::format("<rect x='{}' y='{}' width='{:.1f}' height='15' fill='{}'/>", left, y, length, colour(0));
    y += 20;
  }
  return svg(markup, y);
}

std::string paragraph(std::string_view text) { return fmt::format("<p>{}</p>", escaped(text)); }

std::string table(const std::vector<std::string>& header, const std::vector<std::vector<std::string>>& rows) {
  std::string markup = "<div class=scroll><table><thead><tr>";
  for (const std::string& name : header) markup += fmt::format("<th><button>{}</button>", escaped(name));
  markup += "<tbody>";
  for (const auto& row : rows) {
    markup += "\n<tr>";
    for (const std::string& cell : row) markup += fmt::format("<td>{}</td>", escaped(cell));
  }
  return markup + "</table></div>";
}

std::string section(std::string_view title, std::string_view markup, bool wide) {
  return fmt::format("<section{}><h2>{}</h2>{}</section>\n", wide ? " class=wide" : "", escaped(title),
                     markup);
}

std::string page(std::string_view title, std::string_view remark, std::string_view markup) {
  return fmt::format(
      "<!doctype html><html lang=en><meta charset=utf-8><meta name=viewport "
      "content='width=device-width,initial-scale=1'>"
      "<link rel=icon "
      "href='data:,'><title>{0}</title><style>{1}</style>\n<body><h1>{0}</h1>{2}<main>{3}</main><script>{4}</"
      "script></html>\n",
      escaped(title), style, paragraph(remark), markup, script);
}

}  // namespace bw::tuning
