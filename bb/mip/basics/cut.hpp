#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace bw::mip {

// For which points a fact holds. The numbers are stored in files.
enum class Scope : std::uint8_t {
  always = 0,     // Every solution of the task.
  improving = 1,  // Those that beat the cutoff and that dual reductions have left, which include an optimum.
  node = 2,       // Those of the improving ones that lie below the node where it was found.
};

// aᵀx ≤ limit, sorted by variable.
struct Cut {
  std::vector<int> index;
  std::vector<double> value;
  double limit = 0;
  Scope scope = Scope::improving;
  bool is_from_handler = false;  // It then stands for a constraint that the rows lack.

  int size() const { return static_cast<int>(index.size()); }
  void add(int j, double coefficient) {
    index.push_back(j);
    value.push_back(coefficient);
  }
  double violation(std::span<const double> x) const {
    double sum = -limit;
    for (std::size_t k = 0; k < index.size(); ++k) sum += value[k] * x[index[k]];
    return sum;
  }
  double norm() const {
    double sum = 0;
    for (const double a : value) sum += a * a;
    return std::sqrt(sum);
  }
};

// A cut lives for as long as a relaxation, a pool, the store or an archive holds it.
using CutPointer = std::shared_ptr<const Cut>;

inline std::vector<CutPointer> shared(std::vector<Cut> cuts) {
  std::vector<CutPointer> pointers;
  pointers.reserve(cuts.size());
  for (Cut& cut : cuts) pointers.push_back(std::make_shared<const Cut>(std::move(cut)));
  return pointers;
}

}  // namespace bw::mip
