#include "bb/mip/problem/residues.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

namespace bw::mip {
namespace {

// Data and moduli stay below this, so that a product of two fits an integer, and a bound a double.
constexpr std::int64_t largest_number = 2'000'000'000;
constexpr int most_residue_passes = 8;

std::int64_t remainder_of(std::int64_t value, std::int64_t modulus) {
  return ((value % modulus) + modulus) % modulus;
}

// The class of the x with a·x ≡ b (mod m), by the extended algorithm of Euclid.
std::optional<ResidueClass> solve_congruence(std::int64_t a, std::int64_t b, std::int64_t m) {
  std::int64_t divisor = m;
  std::int64_t factor = 0;  // divisor ≡ factor · a
  std::int64_t next = remainder_of(a, m);
  std::int64_t next_factor = 1;
  while (next != 0) {
    const std::int64_t quotient = divisor / next;
    divisor = std::exchange(next, divisor - quotient * next);
    factor = std::exchange(next_factor, factor - quotient * next_factor);
  }
  if (b % divisor != 0) return std::nullopt;
  const std::int64_t modulus = m / divisor;
  return ResidueClass{remainder_of(remainder_of(b / divisor, modulus) * factor, modulus), modulus};
}

bool is_small_whole(double value) { return value == std::floor(value) && std::abs(value) < largest_number; }

class ResidueFinder {
 public:
  ResidueFinder(const Problem& problem, const SparseMatrix& by_row) : problem_(problem), by_row_(by_row) {}

  Residues run() {
    std::vector<int> equations;
    bool has_large_entry = false;
    for (int i = 0; i < problem_.rows(); ++i) {
      if (!is_diophantine(i)) continue;
      equations.push_back(i);
      has_large_entry =
          has_large_entry || std::ranges::any_of(by_row_.values(i), [](double a) { return std::abs(a) > 1; });
    }
    if (!has_large_entry) return {};
    found_.classes.resize(problem_.variables());
    for (int pass = 0; pass < most_residue_passes && std::exchange(has_changed_, false); ++pass) {
      for (const int i : equations) use_equation(i);
    }
    for (int j = 0; j < problem_.variables(); ++j) {
      if (found_.classes[j].modulus > 1) found_.variables.push_back(j);
    }
    return std::move(found_);
  }

 private:
  bool is_diophantine(int i) const {
    const double side = problem_.lower[problem_.variables() + i];
    return side == problem_.upper[problem_.variables() + i] && is_small_whole(side) &&
           by_row_.length(i) > 1 &&
           std::ranges::all_of(by_row_.indices(i), [this](int j) { return problem_.integer[j] != 0; }) &&
           std::ranges::all_of(by_row_.values(i), is_small_whole);
  }

  void use_equation(int i) {
    const std::span<const int> variables = by_row_.indices(i);
    const auto entry = [&](std::size_t k) { return static_cast<std::int64_t>(by_row_.values(i)[k]); };
    const auto stride = [&](std::size_t k) { return entry(k) * found_.classes[variables[k]].modulus; };
    divisors_after_.assign(variables.size(), 0);
    for (std::size_t k = variables.size() - 1; k > 0; --k)
      divisors_after_[k - 1] = std::gcd(divisors_after_[k], stride(k));
    std::int64_t divisor_before = 0;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const std::int64_t divisor = std::gcd(divisor_before, divisors_after_[k]);
      const std::int64_t own_stride = stride(k);
      if (divisor > 1 && divisor < largest_number && own_stride % divisor != 0) {
        auto rest = static_cast<std::int64_t>(problem_.lower[problem_.variables() + i]);
        for (std::size_t other = 0; other < variables.size(); ++other)
          rest = (rest - entry(other) * found_.classes[variables[other]].residue) % divisor;
        refine(variables[k], solve_congruence(own_stride, rest, divisor));
      }
      divisor_before = std::gcd(divisor_before, stride(k));
    }
  }

  // `steps` is the class of the z in x = residue + modulus · z.
  void refine(int j, std::optional<ResidueClass> steps) {
    ResidueClass& known = found_.classes[j];
    if (!steps) found_.is_contradictory = true;
    if (!steps || known.modulus * steps->modulus >= largest_number) return;
    known = {known.residue + known.modulus * steps->residue, known.modulus * steps->modulus};
    has_changed_ = true;
  }

  const Problem& problem_;
  const SparseMatrix& by_row_;
  Residues found_;
  bool has_changed_ = true;
  std::vector<std::int64_t> divisors_after_;
};

}  // namespace

Residues find_residues(const Problem& problem, const SparseMatrix& by_row) {
  return ResidueFinder(problem, by_row).run();
}

}  // namespace bw::mip
