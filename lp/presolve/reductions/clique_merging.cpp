// A row that allows at most one of some binary literals grows by literals that conflict with all of
// them, and then replaces the rows of that kind which it contains.
#include <algorithm>
#include <utility>

#include "lp/presolve/reduction.hpp"

namespace bw::presolving {
namespace {

// Literal 2j is x_j, and 2j + 1 is 1 − x_j.
class CliqueMerging final : public Reduction {
 public:
  void apply(Workspace& w) override {
    collect(w);
    const std::int64_t enough = w.work() + 1'000'000 + 100 * w.search_size();
    for (std::size_t c = 0; c < cliques_.size() && w.work() < enough && !w.spend(1); ++c) {
      if (w.has_row(cliques_[c].row)) merge_into(w, static_cast<int>(c));
    }
  }

 private:
  struct Clique {
    int row;
    double sign;  // The row times this is an upper limit.
    std::vector<int> literals;
  };

  void collect(Workspace& w) {
    cliques_.clear();
    containing_.clear();
    for (int i = 0; i < w.rows(); ++i) {
      const auto is_unit = [&](const Entry& entry) {
        return std::abs(entry.value) == 1 && w.is_binary(entry.index);
      };
      const double sign = w.sides(i).upper - w.activity(i).lower == 1 ? 1 : -1;
      if (sign < 0 && w.activity(i).upper - w.sides(i).lower != 1) continue;
      if (w.row(i).size() < 2 || !std::ranges::all_of(w.row(i), is_unit)) continue;
      Clique& clique = cliques_.emplace_back(Clique{i, sign, {}});
      containing_.resize(2 * static_cast<std::size_t>(w.columns()));
      for (const Entry& entry : w.row(i)) {
        clique.literals.push_back(2 * entry.index + (sign * entry.value < 0));
        containing_[clique.literals.back()].push_back(static_cast<int>(cliques_.size()) - 1);
      }
    }
    stamps_.assign(std::max(containing_.size(), cliques_.size()), 0);
    shared_.assign(cliques_.size(), 0);
    w.spend(w.nonzeros());
  }

  // Keeps the candidates that share a clique with `literal`.
  void filter(Workspace& w, int literal) {
    ++stamp_;
    for (const int c : containing_[literal]) stamps_[c] = stamp_;
    std::int64_t work = std::ssize(containing_[literal]);
    std::erase_if(candidates_, [&](int other) {
      work += std::ssize(containing_[other]);
      return other / 2 == literal / 2 ||
             std::ranges::none_of(containing_[other], [&](int c) { return stamps_[c] == stamp_; });
    });
    w.spend(work);
  }

  std::vector<int> extension(Workspace& w, const std::vector<int>& literals) {
    const int rarest =
        std::ranges::min(literals, {}, [&](int literal) { return containing_[literal].size(); });
    candidates_.clear();
    ++stamp_;
    for (const int literal : literals) stamps_[literal] = stamps_[literal ^ 1] = stamp_;
    for (const int c : containing_[rarest]) {
      w.spend(std::ssize(cliques_[c].literals));
      for (const int other : cliques_[c].literals) {
        if (std::exchange(stamps_[other], stamp_) != stamp_) candidates_.push_back(other);
      }
    }
    for (std::size_t k = 0; k < literals.size() && !candidates_.empty(); ++k) filter(w, literals[k]);
    std::vector<int> added;
    constexpr std::size_t most_added = 200;
    while (!candidates_.empty() && added.size() < most_added) {
      added.push_back(candidates_.front());
      filter(w, added.back());
    }
    return added;
  }

  void merge_into(Workspace& w, int own) {
    Clique& clique = cliques_[own];
    const auto is_one_sided = [&](int c) { return w.sides(cliques_[c].row).width() == infinity; };
    const std::vector<int> added = is_one_sided(own) ? extension(w, clique.literals) : std::vector<int>();
    std::vector<int> all = clique.literals;
    all.insert(all.end(), added.begin(), added.end());

    bool replaced = false;
    for (const int literal : all) {
      w.spend(std::ssize(containing_[literal]));
      for (const int c : containing_[literal]) {
        if (++shared_[c] < std::ssize(cliques_[c].literals) || c == own || !w.has_row(cliques_[c].row) ||
            !is_one_sided(c))
          continue;
        w.remove_row(cliques_[c].row);
        replaced = true;
      }
    }
    for (const int literal : all) {
      for (const int c : containing_[literal]) shared_[c] = 0;
    }
    if (!replaced) return;
    for (const int literal : added) {
      const double value = literal % 2 == 0 ? clique.sign : -clique.sign;
      const double shift = literal % 2 == 0 ? 0 : value;
      w.set_entry(clique.row, literal / 2, value);
      w.set_sides(clique.row, {w.sides(clique.row).lower + shift, w.sides(clique.row).upper + shift});
      containing_[literal].push_back(own);
    }
    clique.literals = std::move(all);
  }

  std::vector<Clique> cliques_;  // Those of removed rows remain true, and still show conflicts.
  std::vector<std::vector<int>> containing_;
  std::vector<int> candidates_;
  std::vector<int> shared_;
  std::vector<std::int64_t> stamps_;
  std::int64_t stamp_ = 0;
};

}  // namespace

std::unique_ptr<Reduction> clique_merging() { return std::make_unique<CliqueMerging>(); }

}  // namespace bw::presolving
