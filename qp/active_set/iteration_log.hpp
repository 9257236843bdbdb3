// The primal method's line for each iteration. docs/models.md explains the columns.
#pragma once

#include "qp/active_set/iterate.hpp"

namespace bw::qp {

struct IterationRecord {
  bool is_new = false;
  std::int64_t iteration = 0;
  int released = -1;
  State released_state = State::free;
  double released_multiplier = 0;
  int added = -1;
  double step = 0;
  std::optional<double> flat_curvature = {};
  int infeasibilities = 0;
  double infeasibility = 0;
};

class IterationLog {
 public:
  explicit IterationLog(const Log& log) : log_(log) {}

  bool is_on() const { return log_.shows(LogLevel::steps); }
  bool has_begun() const { return lines_ > 0; }
  // Changes nothing that the method reads, so the log has no effect on the path.
  void print(const IterationRecord& record, const Iterate& iterate, const Vector& gradient);

 private:
  const Log& log_;
  std::int64_t lines_ = 0;
};

}  // namespace bw::qp
