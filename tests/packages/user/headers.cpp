// Compiled with strict warnings, of which the installed headers must raise none.
#include <branchwork/branchwork.h>

#include <branchwork/ampl.hpp>
#include <branchwork/bench.hpp>
#include <branchwork/branchwork.hpp>
#include <branchwork/report.hpp>
#include <branchwork/search.hpp>
#include <branchwork/tune.hpp>
#include <cstdio>

int main(int count, char** words) {
  if (count != 2 || std::string_view(bw_version()) != BW_VERSION) return 1;
  std::printf("%g\n", bw::solve(bw::read_model(words[1])).objective.value());
}
