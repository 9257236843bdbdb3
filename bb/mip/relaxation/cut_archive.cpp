#include "bb/mip/relaxation/cut_archive.hpp"

namespace bw::mip {
namespace {

// A cut's fixed parts take as much memory as this many of its entries.
constexpr int entries_of_overhead = 12;

}  // namespace

CutArchive::Id CutArchive::name(const CutPointer& cut, Id known) {
  // Once cuts are being forgotten, one that is still in use moves out of the older half.
  const Id first_safe = first_ == 1 ? first_ : first_ + cuts_.size() / 2;
  if (known >= first_safe) return known;
  const std::lock_guard lock(mutex_);
  cuts_.push_back(cut);
  entries_ += cut->size() + entries_of_overhead;
  return first_ + cuts_.size() - 1;
}

void CutArchive::forget_oldest() {
  if (entries_ <= most_entries_) return;
  const std::lock_guard lock(mutex_);
  while (entries_ > most_entries_) {
    entries_ -= cuts_.front()->size() + entries_of_overhead;
    cuts_.pop_front();
    ++first_;
  }
}

void CutArchive::find(std::span<const Id> ids, std::vector<CutPointer>& cuts) const {
  const std::lock_guard lock(mutex_);
  for (const Id id : ids) {
    if (id >= first_) cuts.push_back(cuts_[id - first_]);
  }
}

}  // namespace bw::mip
