#include "lp/crossover/starting_basis.hpp"

#include "core/linalg/dense_lu.hpp"
#include "lp/lu/active_matrix.hpp"

namespace bw::lp {
namespace {

// A nearly dependent column is better left out: a push brings it in if it is needed.
constexpr double independent_pivot = 1e-3;
constexpr double selection_threshold = 0.3;

// The rows of `active_` are the candidate columns, and its columns the rows of A; both are padded to a
// square.
class Selection {
 public:
  Selection(const SparseMatrix& a, std::span<const int> preferred) : a_(a), covered_(a.rows) {
    const int n = a.columns();
    for (const int k : preferred) {
      if (k < n) {
        candidates_.push_back(k);
      } else {
        choose(k, k - n);
      }
    }
    Lines by_candidate;
    by_candidate.reset(std::max(a.rows, static_cast<int>(candidates_.size())));
    for (std::size_t c = 0; c < candidates_.size(); ++c) {
      const int begin = by_candidate.size();
      for (int e = a.start[candidates_[c]]; e < a.start[candidates_[c] + 1]; ++e) {
        if (!covered_[a.index[e]]) by_candidate.push(a.index[e], a.value[e]);
      }
      by_candidate.range[c] = {begin, by_candidate.size()};
    }
    active_.load(by_candidate, independent_pivot);
  }

  std::int64_t work() const { return active_.work() + dense_work_; }

  std::optional<std::vector<int>> run(const Watch& watch) {
    const auto work_between_looks = static_cast<std::int64_t>(100'000 + 10 * active_.columns().range.size());
    for (std::int64_t next_look = work() + work_between_looks;;) {
      if (work() >= next_look) {
        if (watch.reached()) return std::nullopt;
        if (finish_if_dense()) break;
        next_look = work() + work_between_looks;
      }
      const ActiveMatrix::Pivot pivot = active_.find_pivot(selection_threshold);
      if (pivot.row < 0) break;
      active_.eliminate(pivot);
      choose(candidates_[pivot.row], pivot.column);
    }
    for (int i = 0; i < a_.rows; ++i) {
      if (!covered_[i]) choose(a_.columns() + i, i);
    }
    return std::move(basis_);
  }

 private:
  void choose(int index, int row) {
    basis_.push_back(index);
    covered_[row] = 1;
  }

  bool finish_if_dense() {
    constexpr double dense_share = 0.1;  // The factors are not kept, so their fill does not matter.
    const Lines& lines = active_.columns();
    std::vector<int> rows;
    std::vector<int> live;
    for (int i = 0; i < a_.rows; ++i) {
      if (lines.range[i].end > lines.range[i].begin) rows.push_back(i);
    }
    std::vector<int> place(candidates_.size());
    for (int c = 0; c < std::ssize(candidates_); ++c) {
      place[c] = static_cast<int>(live.size());
      if (active_.row_length(c) > 0) live.push_back(candidates_[c]);
    }
    if (static_cast<double>(active_.nonzeros()) <
        dense_share * static_cast<double>(rows.size() * live.size()))
      return false;

    linalg::DenseLu dense;
    dense.reset(static_cast<int>(live.size()), static_cast<int>(rows.size()));
    for (int j = 0; j < std::ssize(rows); ++j) {
      for (int e = lines.range[rows[j]].begin; e < lines.range[rows[j]].end; ++e)
        dense.column(j)[place[lines.index[e]]] = lines.value[e];
    }
    const int rank = dense.factorize(independent_pivot);
    for (int k = 0; k < rank; ++k) choose(live[dense.row_order()[k]], rows[dense.column_order()[k]]);
    dense_work_ = dense.work();
    return true;
  }

  const SparseMatrix& a_;
  std::vector<int> candidates_;
  std::vector<std::uint8_t> covered_;
  std::vector<int> basis_;
  ActiveMatrix active_;
  std::int64_t dense_work_ = 0;
};

}  // namespace

std::optional<std::vector<int>> starting_basis(const SparseMatrix& a, std::span<const int> preferred,
                                               const Watch& watch, std::int64_t& work) {
  Selection selection(a, preferred);
  std::optional<std::vector<int>> basis = selection.run(watch);
  work += selection.work();
  return basis;
}

}  // namespace bw::lp
