// Estimates, in bytes, of the steps that allocate much at once; see Limits::has_room_for.
#pragma once

#include "core/problem.hpp"

namespace bw::mip {

// One copy of the matrices, with a dozen numbers for each variable and row.
inline double bytes_of_copy(const Problem& problem) {
  return 12.0 * (problem.a.nonzeros() + problem.hessian.nonzeros()) +
         100.0 * (problem.variables() + problem.rows());
}

// The matrix by rows and by columns with room to grow, and the reduced problem.
inline double bytes_of_presolve(const Problem& problem) { return 4 * bytes_of_copy(problem); }

// A relaxation's matrix by rows and by columns, and a domain: each worker or root task has its own.
inline double bytes_of_subproblem(const Problem& problem) { return 2.5 * bytes_of_copy(problem); }

// A subproblem, and what the workers share: the matrix by rows, and the rows to propagate in both orders.
inline double bytes_of_root(const Problem& problem) {
  return bytes_of_subproblem(problem) + 3 * bytes_of_copy(problem);
}

// The rows by terms and by variables, for each of their sides, and the lists of watches.
inline double bytes_of_clause_search(const Problem& problem) { return 8 * bytes_of_copy(problem); }

// The graph of the matrix, twice, and the vectors of its search.
inline double bytes_of_symmetry(const Problem& problem) { return 4 * bytes_of_copy(problem); }

// Branch and cut inside a heuristic: its task, its presolved model, its root and one worker.
inline double bytes_of_sub_search(const Problem& problem) {
  return 2 * bytes_of_copy(problem) + bytes_of_root(problem) + bytes_of_subproblem(problem);
}

}  // namespace bw::mip
