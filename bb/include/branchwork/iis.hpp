// Why a model is infeasible: an irreducible infeasible subsystem of its constraints and bounds.
#pragma once

#include <vector>

#include "branchwork/model.hpp"
#include "branchwork/monitor.hpp"
#include "branchwork/options.hpp"

namespace bw {

/// What find_iis found.
struct Iis {
  /// A variable or a constraint, and which of its bounds take part.
  struct Member {
    int index = 0;
    bool lower = false;
    bool upper = false;
  };

  /// Infeasible if the members are proved to conflict; optimal if the model has a feasible point;
  /// otherwise the limit or the failure that left this open.
  Status status = Status::numerical_failure;
  bool irreducible = false;  ///< Without any one of the bounds, the others can be met.
  std::vector<Member> variables;
  std::vector<Member> constraints;
};

/// Integrality, special ordered sets, and the bounds of binary and semi-continuous variables are taken
/// as given, and are not listed; the option `relax` drops integrality. After a limit, the members found
/// so far still conflict. Throws Error for nonlinear constraints. Any number of calls may run at once.
BW_API Iis find_iis(const Model& model, const Options& options = {}, const Monitor& monitor = {});

/// The subsystem as a model with the same variables, and no objective. `relax` drops integrality.
/// Thread-safe.
BW_API Model iis_model(const Model& model, const Iis& iis, bool relax = false);

}  // namespace bw
