// Reports as single HTML pages that need no network.
#pragma once

#include <memory>

#include "branchwork/bench.hpp"
#include "branchwork/solve.hpp"

namespace bw {

/// Records one solve in bounded memory. Ask for the results after the solve has returned; any thread
/// may then do so.
class BW_API SolveRecorder {
 public:
  /// Adds itself to the callbacks, which keep what they did, and starts its clock. The tree keeps its
  /// first `most_nodes` nodes; later ones are only counted.
  explicit SolveRecorder(Callbacks& callbacks, std::size_t most_nodes = 100'000);

  std::string html(const Model& model, const Result& result) const;  ///< The whole page.
  std::string dot(const Model& model) const;                         ///< The tree, for Graphviz.

  struct Recording;  ///< Opaque.

 private:
  std::shared_ptr<Recording> recording_;
};

/// Summary, performance profile, speed-up by threads and a sortable table. Thread-safe.
BW_API std::string runs_report(std::string_view title, std::string_view remark,
                               std::span<const BenchRun> runs, double shift = 1);

}  // namespace bw
