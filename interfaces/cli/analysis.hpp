// The flags of `solve` that work with a simplex basis or explain infeasibility.
#pragma once

#include "arguments.hpp"
#include "branchwork/solve.hpp"
#include "outputs.hpp"

namespace bw::cli {

class Analysis {
 public:
  void add_flags(Arguments& arguments);
  std::vector<std::string> outputs() const { return {write_basis_, ranges_, iis_model_}; }
  void check_model_name() const;  // Before the solve, rather than when the subsystem is written.

  // As bw::solve, and then whatever the flags ask for; `print` takes what has no file.
  Result solve(const Model& model, const Options& options, const Callbacks& callbacks, const LogSink& print,
               Writes& writes) const;

 private:
  Result solve_with_basis(const Model& model, const Options& options, const Monitor& monitor,
                          Writes& writes) const;
  void explain(const Model& model, const Options& options, const Monitor& monitor, const LogSink& print,
               Writes& writes) const;

  std::string read_basis_;
  std::string write_basis_;
  std::string ranges_;
  std::string iis_model_;
  bool iis_ = false;
};

}  // namespace bw::cli
