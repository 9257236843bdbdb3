#include "bb/mip/clauses/activity_order.hpp"

namespace bw::mip::clauses {
namespace {

constexpr double decay_per_conflict = 0.95;  // The usual value: a memory of some twenty conflicts.
constexpr double largest_increment = 1e100;
constexpr double largest_first_activity = 1e-6;

}  // namespace

void ActivityOrder::sift_up(int j, int place) {
  for (; place > 0 && activity_[heap_[(place - 1) / 2]] < activity_[j]; place = (place - 1) / 2)
    put(heap_[(place - 1) / 2], place);
  put(j, place);
}

void ActivityOrder::pop() {
  place_[heap_.front()] = -1;
  const int last = heap_.back();
  heap_.pop_back();
  const auto size = static_cast<int>(heap_.size());
  if (size == 0) return;
  int place = 0;
  for (int child = 1; child < size; child = 2 * place + 1) {
    if (child + 1 < size && activity_[heap_[child + 1]] > activity_[heap_[child]]) ++child;
    if (activity_[heap_[child]] <= activity_[last]) break;
    put(heap_[child], place);
    place = child;
  }
  put(last, place);
}

void ActivityOrder::insert(int j) {
  if (place_[j] >= 0) return;
  heap_.push_back(j);
  sift_up(j, static_cast<int>(heap_.size()) - 1);
}

void ActivityOrder::reset(const std::vector<int>& order) {
  for (const int j : heap_) place_[j] = -1;
  heap_ = order;
  increment_ = 1;
  for (int place = 0; place < std::ssize(order); ++place) {
    activity_[order[place]] = largest_first_activity / (place + 1);
    place_[order[place]] = place;
  }
}

void ActivityOrder::bump(int j, double weight) {
  activity_[j] += weight * increment_;
  if (place_[j] >= 0) sift_up(j, place_[j]);
}

void ActivityOrder::decay() {
  increment_ /= decay_per_conflict;
  if (increment_ < largest_increment) return;
  for (double& activity : activity_) activity /= increment_;
  increment_ = 1;
}

}  // namespace bw::mip::clauses
