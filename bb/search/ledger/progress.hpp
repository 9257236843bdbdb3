// The progress table: a row for a new incumbent, and rows in between that thin out as time passes.
#pragma once

#include "core/context.hpp"

namespace bw::tree {

class ProgressTable {
 public:
  struct Row {
    std::int64_t nodes;
    std::int64_t open;
    double incumbent;
    double bound;
    double seconds;
  };

  // `shown_sign` turns the search's values into the user's.
  ProgressTable(const Log& log, double shown_sign, double absolute_gap)
      : log_(log), shown_sign_(shown_sign), absolute_gap_(absolute_gap) {}

  void tick(const Row& row);
  void note_incumbent(const Row& row);
  void finish(const Row& row);

 private:
  void print(const Row& row);

  const Log& log_;
  double shown_sign_;
  double absolute_gap_;
  int rows_ = 0;
  double last_seconds_ = 0;
  std::int64_t last_nodes_ = 0;
  bool improved_ = false;
};

}  // namespace bw::tree
