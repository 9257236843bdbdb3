#include "bb/mip/root/root_incumbent.hpp"

namespace bw::mip {

RootIncumbent::RootIncumbent(const Run& run)
    : run_(run), value_(std::isinf(run.options.cutoff) ? infinity : run.task.sign * run.options.cutoff) {}

RootIncumbent RootIncumbent::quiet_copy() const {
  RootIncumbent copy = *this;
  copy.quiet_ = true;
  return copy;
}

void RootIncumbent::adopt(std::vector<double> point, double value) {
  point_ = std::move(point);
  value_ = value;
}

void RootIncumbent::merge(const RootIncumbent& copy) {
  if (copy.point_ && copy.value_ < value_) accept(*copy.point_, copy.value_);
}

double RootIncumbent::cutoff() const {
  if (!point_) return value_;
  return value_ - std::max(run_.options.absolute_gap, run_.options.gap * std::abs(value_));
}

void RootIncumbent::accept(std::vector<double> point, double value) {
  // A pool is filled by the tree alone, since one solution's value must not prune the next best.
  if (improvements_ >= run_.options.solution_limit || (run_.options.pool_size > 1 && !point.empty())) return;
  ++improvements_;
  point_ = std::move(point);
  value_ = value;
  if (quiet_) return;
  run_.context.log.print(LogLevel::progress, "Solution {:.10g} at {:.2f} s", run_.task.sign * value + 0.0,
                         run_.context.limits.elapsed());
  run_.announce_incumbent(*point_, value);
}

}  // namespace bw::mip
