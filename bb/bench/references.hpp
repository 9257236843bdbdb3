#pragma once

#include <map>

#include "branchwork/bench.hpp"
#include "branchwork/model.hpp"
#include "branchwork/result.hpp"

namespace bw::tuning {

struct Reference {
  enum class Kind : std::uint8_t { unknown, optimum, best, infeasible, unbounded };
  Kind kind = Kind::unknown;
  double value = 0;

  std::optional<double> primal_reference() const;  // As PrimalRecord::reference.
};

std::map<std::string, Reference> read_references(const std::string& path);

// The verdict, and the reason for a wrong one. The point is evaluated against the model.
std::pair<Verdict, std::string> judge(const Model& model, const Options& options, const Result& result,
                                      Reference reference);

}  // namespace bw::tuning
