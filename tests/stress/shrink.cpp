#include "stress/shrink.hpp"

#include <algorithm>
#include <cmath>

#include "stress/reference.hpp"

namespace bw::stress {
namespace {

class Shrinker {
 public:
  Shrinker(Draft& draft, const std::function<bool(const Draft&)>& fails) : draft_(draft), fails_(fails) {}

  // Returns whether anything went.
  bool pass() {
    changed_ = false;
    erase_each(&Draft::settings);
    erase_each(&Draft::sets);
    erase_each(&Draft::rows);
    remove_columns();
    reset([](Draft& draft) -> double& { return draft.weight; }, 1);
    reset([](Draft& draft) -> double& { return draft.offset; }, 0);
    for (std::size_t i = 0; i < draft_.rows.size(); ++i)
      reset([&](Draft& draft) -> double& { return draft.rows[i].scale; }, 1);
    for (int j = 0; j < draft_.size(); ++j) simplify_column(j);
    return changed_;
  }

 private:
  bool attempt(const std::function<void(Draft&)>& change) {
    Draft smaller = draft_;
    change(smaller);
    if (!fails_(smaller)) return false;
    draft_ = std::move(smaller);
    return changed_ = true;
  }

  void reset(const std::function<double&(Draft&)>& place, double plain) {
    if (place(draft_) != plain) attempt([&](Draft& draft) { place(draft) = plain; });
  }

  template <class List>
  void erase_each(List Draft::*list) {
    for (std::ptrdiff_t k = std::ssize(draft_.*list) - 1; k >= 0; --k)
      attempt([&](Draft& draft) { (draft.*list).erase((draft.*list).begin() + k); });
  }

  void remove_columns() {
    const std::optional<Vector> point = solve_reference(draft_).point;
    for (int j = draft_.size() - 1; j >= 0; --j) {
      const auto has_member = [&](const Draft::Set& set) { return std::ranges::count(set.members, j) > 0; };
      if (std::ranges::count(draft_.rows, j, &Draft::Row::when) > 0 ||
          std::ranges::any_of(draft_.sets, has_member))
        continue;
      const double value = point ? std::round(2 * (*point)[j]) / 2 : draft_.columns[j].planted;
      attempt([&](Draft& draft) { draft.remove(j, value); });
    }
  }

  void simplify_column(int j) {
    reset([&](Draft& draft) -> double& { return draft.columns[j].unit; }, 1);
    reset([&](Draft& draft) -> double& { return draft.columns[j].concavity; }, 0);
    reset([&](Draft& draft) -> double& { return draft.columns[j].cost; }, 0);
    if (draft_.columns[j].start) attempt([&](Draft& draft) { draft.columns[j].start.reset(); });
    for (std::size_t i = 0; i < draft_.rows.size(); ++i)
      reset([&](Draft& draft) -> double& { return draft.rows[i].a[j]; }, 0);
    if (draft_.hessian[j][j] == 0) return;
    attempt([&](Draft& draft) {
      for (int k = 0; k < draft.size(); ++k) draft.hessian[j][k] = draft.hessian[k][j] = 0;
    });
  }

  Draft& draft_;
  const std::function<bool(const Draft&)>& fails_;
  bool changed_ = false;
};

}  // namespace

Draft shrink(Draft draft, const std::function<bool(const Draft&)>& fails) {
  for (Shrinker shrinker(draft, fails); shrinker.pass();) {
  }
  return draft;
}

}  // namespace bw::stress
