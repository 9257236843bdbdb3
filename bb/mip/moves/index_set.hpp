#pragma once

#include <vector>

namespace bw::mip {

// A subset of 0, ..., size − 1 in no order, with constant time for each change and for a random member.
class IndexSet {
 public:
  explicit IndexSet(int size) : place_(size, -1) {}

  const std::vector<int>& members() const { return members_; }
  int size() const { return static_cast<int>(members_.size()); }
  bool is_empty() const { return members_.empty(); }

  void set(int index, bool is_member) {
    if (is_member == (place_[index] >= 0)) return;
    if (is_member) {
      place_[index] = size();
      members_.push_back(index);
      return;
    }
    members_[place_[index]] = members_.back();
    place_[members_.back()] = place_[index];
    members_.pop_back();
    place_[index] = -1;
  }

 private:
  std::vector<int> members_;
  std::vector<int> place_;  // Where an index stands among the members, or −1.
};

}  // namespace bw::mip
