// The integers by their part in recent conflicts (VSIDS), in a heap with the most active on top.
#pragma once

#include <vector>

namespace bw::mip::clauses {

class ActivityOrder {
 public:
  explicit ActivityOrder(int variables) : activity_(variables), place_(variables, -1) {}

  bool is_empty() const { return heap_.empty(); }
  int top() const { return heap_.front(); }
  void pop();
  void insert(int j);  // Does nothing if it is there.

  // Starts anew from this order, which the first conflicts will outweigh.
  void reset(const std::vector<int>& order);
  void bump(int j, double weight);
  void decay();

 private:
  void put(int j, int place) {
    heap_[place] = j;
    place_[j] = place;
  }
  void sift_up(int j, int place);

  std::vector<double> activity_;
  std::vector<int> heap_;
  std::vector<int> place_;  // By variable, or −1.
  double increment_ = 1;
};

}  // namespace bw::mip::clauses
