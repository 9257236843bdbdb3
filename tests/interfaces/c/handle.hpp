#pragma once

#include <gmock/gmock.h>

#include <cmath>
#include <memory>
#include <vector>

#include "branchwork/branchwork.h"

using Reals = std::vector<double>;
using Integers = std::vector<int>;

class Handle {
 public:
  explicit Handle(int base = 0) : solver_(bw_create(base), bw_destroy) {}
  operator bw_solver*() const { return solver_.get(); }

  void ok(bw_code code) const { EXPECT_EQ(code, BW_OK) << bw_error_message(*this); }
  void fails(bw_code code, const char* message, bw_code expected = BW_ERROR_INPUT) const {
    EXPECT_EQ(code, expected) << message;
    EXPECT_THAT(bw_error_message(*this), testing::HasSubstr(message));
  }
  const bw_result& solve() const {
    const bw_result* result = nullptr;
    if (bw_solve(*this, &result) != BW_OK) throw std::runtime_error(bw_error_message(*this));
    return *result;
  }
  double optimum(bw_status status = BW_OPTIMAL) const {
    const bw_result& result = solve();
    EXPECT_STREQ(bw_status_name(result.status), bw_status_name(status)) << result.detail;
    return result.objective;
  }

 private:
  std::unique_ptr<bw_solver, void (*)(bw_solver*)> solver_;
};

// Maximise 3x + 4y with 2x + 5y ≤ 15 and 2x − 2y ≤ 5: 17.5, and 14 in whole numbers.
inline Handle two_variables(bw_type type, int base = 0) {
  Handle s(base);
  s.ok(bw_add_variables(s, 2, Reals{3, 4}.data(), nullptr, nullptr, Integers{type, type}.data()));
  s.ok(bw_add_dense_constraints(s, 2, nullptr, Reals{15, 5}.data(), Reals{2, 5, 2, -2}.data(), 2, 1));
  s.ok(bw_set_sense(s, BW_MAXIMIZE));
  return s;
}
