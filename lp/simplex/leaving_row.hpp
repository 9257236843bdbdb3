// Dual steepest-edge pricing: the basic index with the largest violation² / weight leaves.
//
// Where updates are sparse and violations many, a shortlist holds every row above a threshold of
// merit, and only that list is searched until it runs dry.
#pragma once

#include "lp/simplex/tableau.hpp"

namespace bw::lp {

class LeavingRow {
 public:
  void invalidate() { valid_ = false; }
  // After the values or weights at these positions have changed.
  void update(const std::vector<BasicValue>& rows, const WorkVector& changed);
  int choose(const std::vector<BasicValue>& rows, std::int64_t& work);  // −1 if all are feasible.

 private:
  void make_list(const std::vector<BasicValue>& rows);
  int search_list(const std::vector<BasicValue>& rows);

  std::vector<int> list_;
  std::vector<std::uint8_t> listed_;
  std::vector<std::pair<double, int>> merits_;
  double threshold_ = 0;
  bool valid_ = false;
  bool dense_ = true;
};

}  // namespace bw::lp
