// The factors of a quasi-definite matrix  [H + D   Aᵀ]
//                                         [A      −E ]   with diagonal D and E.
//
// With S the eliminated variables, K the kept ones and Θ = (H_S + D_S)⁻¹, what is factorised is
//
//   [H_K + D_K   A_Kᵀ            ]
//   [A_K         −E − A_S Θ A_Sᵀ ],   whose columns are formed as the factorisation reaches them.
#pragma once

#include "core/linalg/factors.hpp"
#include "lp/interior/kkt_analysis.hpp"

namespace bw::lp {

// Vectors hold the variables and then the rows.
class KktFactors {
 public:
  KktFactors(const Problem& problem, const ReducedSystem& system, linalg::Supernodes structure);

  // `diagonal` is that of the whole matrix, H's included. False at a limit.
  bool factorize(std::span<const double> diagonal, const Team& team, const Watch& watch);
  // Solves for `right`. `product` becomes the solution times the matrix without its diagonal, which takes
  // the same pass over A.
  void solve(std::span<const double> right, std::span<double> solution, std::span<double> product);

 private:
  struct Member {  // Of a row: an entry of `columns_`, and its column.
    int entry;
    int column;
  };

  void load_eliminated(const Problem& problem, std::span<const int> pivot_of);
  void load_kept(const Problem& problem, std::span<const int> pivot_of);
  void assemble(std::span<const double> diagonal, const linalg::PanelColumns& target) const;

  linalg::Factors factors_;
  std::vector<int> unknown_of_;  // The variable or row of each pivot.
  std::vector<int> eliminated_;
  // These three are numbered by the pivots.
  SparseMatrix columns_;  // A_S, sorted.
  std::vector<int> member_start_;
  SparseMatrix kept_lower_;  // H_K and A_K, as a strict lower triangle.
  std::vector<Member> members_;
  std::vector<double> theta_;
  std::vector<double> reduced_;
  std::vector<double> reduced_product_;
};

}  // namespace bw::lp
