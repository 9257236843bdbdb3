#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/graphviz.hpp>
#include <sstream>

#include "bb/report/page.hpp"
#include "bb/report/recording.hpp"
#include "core/floating_point.hpp"

namespace bw {
namespace {

// For the inside of a quoted string, where Graphviz also reads HTML entities.
std::string dot_text(std::string_view text) {
  std::string result;
  for (const char c : text)
    result += c == '&' ? "&amp;" : c == '"' || c == '\\' ? std::string{'\\', c} : std::string(1, c);
  return result;
}

}  // namespace

std::string SolveRecorder::dot(const Model& model) const {
  const NoTraps no_traps;
  const auto& nodes = recording_->nodes;
  boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS> tree(nodes.size());
  const std::vector<int> parents = recording_->parents(nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    if (parents[k] >= 0) boost::add_edge(parents[k], k, tree);
  }
  const auto write_node = [&](std::ostream& out, std::size_t k) {
    const NodeReport& node = nodes[k].report;
    const auto outcome = static_cast<std::size_t>(node.outcome);
    out << fmt::format(R"([label="{} {}\n{}", color="{}"])", node.number, to_string(node.outcome),
                       node.objective ? fmt::format("{:.8g}", *node.objective) : "", tuning::colour(outcome));
  };
  const auto write_edge = [&](std::ostream& out, const auto& edge) {
    const NodeReport& node = nodes[boost::target(edge, tree)].report;
    if (node.variable)
      out << fmt::format(R"([label="{} in [{:g}, {:g}]"])",
                         dot_text(model.variables()[node.variable->index].name), node.lower + 0.0,
                         node.upper + 0.0);
  };
  const auto write_graph = [&](std::ostream& out) {
    out << fmt::format("label=\"{}: {} of {} nodes\";\n", dot_text(model.name()), nodes.size(),
                       recording_->all_nodes);
  };
  std::ostringstream text;
  text.imbue(std::locale::classic());
  boost::write_graphviz(text, tree, write_node, write_edge, write_graph);
  return text.str();
}

}  // namespace bw
