// The primal method's choice of the entering index: the largest squared reduced cost over its weight.
//
// Only the pivot row changes reduced costs, so the indices that violate are kept in a list, and no iteration
// passes over all n + m. A long list is priced in part, each time from where the last look ended.
#pragma once

#include "lp/simplex/tableau.hpp"

namespace bw::lp {

class EnteringColumn {
 public:
  void invalidate() { valid_ = false; }  // After the reduced costs have been computed anew.
  // After an exchange, whose pivot row is still in the tableau.
  void update(Tableau& t, int leaving);
  // −1 if no reduced cost violates its tolerance.
  int choose(Tableau& t, std::span<const double> weights);

 private:
  void consider(const Tableau& t, int k);

  std::vector<int> list_;
  std::vector<std::uint8_t> listed_;
  std::size_t next_ = 0;
  bool valid_ = false;
};

}  // namespace bw::lp
