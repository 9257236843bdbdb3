#include "analysis.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>

#include "branchwork/iis.hpp"
#include "branchwork/io.hpp"
#include "branchwork/lp.hpp"
#include "process.hpp"

namespace bw::cli {
namespace {

std::string format_ranges(const Model& model, const Sensitivity& ranges) {
  std::string text = fmt::format("# branchwork ranges 1\n# {:9} {:6} {:>19} {:>19} {:>19}  name\n", "kind",
                                 "number", "value", "lowest", "highest");
  const auto line = [&](std::string_view kind, std::string_view number, double value, Range range,
                        const std::string& name) {
    text += fmt::format("{:11} {:6} {:>19.12g} {:>19.12g} {:>19.12g}  {}\n", kind, number, value + 0.0,
                        range.lowest + 0.0, range.highest + 0.0, name);
  };
  const auto bounds = [&](std::string_view kind, const auto& item, const BoundRanges& range) {
    if (item.lower == item.upper) return line(kind, "equal", item.lower, range.lower, item.name);
    if (item.lower > -infinity) line(kind, "lower", item.lower, range.lower, item.name);
    if (item.upper < infinity) line(kind, "upper", item.upper, range.upper, item.name);
  };
  std::vector<double> costs(model.variables().size());
  for (const LinearTerm& term : model.objective().linear) costs[term.variable] = term.coefficient;
  for (std::size_t j = 0; j < costs.size(); ++j) {
    line("variable", "cost", costs[j], ranges.costs[j], model.variables()[j].name);
    bounds("variable", model.variables()[j], ranges.variables[j]);
  }
  for (std::size_t i = 0; i < ranges.constraints.size(); ++i)
    bounds("constraint", model.constraints()[i], ranges.constraints[i]);
  return text;
}

void print_members(std::string_view kind, const auto& items, const std::vector<Iis::Member>& members,
                   const LogSink& print) {
  for (const Iis::Member& member : members) {
    const auto& item = items[member.index];
    if (member.lower) print(fmt::format("  {:10} {} >= {}", kind, item.name, item.lower + 0.0));
    if (member.upper) print(fmt::format("  {:10} {} <= {}", kind, item.name, item.upper + 0.0));
  }
}

}  // namespace

void Analysis::add_flags(Arguments& arguments) {
  arguments.add("--read-basis", read_basis_, "Start an LP from this basis, without presolve.");
  arguments.add("--write-basis", write_basis_, "Write an LP's last basis.");
  arguments.add("--ranges", ranges_, "Write an LP's sensitivity ranges; - is standard output.");
  arguments.add("--iis", iis_,
                "If the model is infeasible, name an irreducible set of conflicting constraints and bounds.");
  arguments.add("--iis-model", iis_model_, "As --iis, and write that set as a model.");
}

void Analysis::check_model_name() const {
  if (iis_model_.empty() || iis_model_ == "-") return;
  for (const char* pattern : {"*.[mM][pP][sS]", "*.[qQ][pP][sS]", "*.[lL][pP]"}) {
    for (const std::string packing : {"", ".[gG][zZ]", ".[bB][zZ]2", ".[xX][zZ]"}) {
      if (fnmatch((pattern + packing).c_str(), iis_model_.c_str(), 0) == 0) return;
    }
  }
  throw Error(iis_model_ + ": the name must end in .mps, .qps or .lp, with or without .gz, .bz2 or .xz");
}

Result Analysis::solve(const Model& model, const Options& options, const Callbacks& callbacks,
                       const LogSink& print, Writes& writes) const {
  const Monitor monitor{callbacks.log, callbacks.stop};
  const bool needs_basis = !read_basis_.empty() || !write_basis_.empty() || !ranges_.empty();
  Result result =
      needs_basis ? solve_with_basis(model, options, monitor, writes) : bw::solve(model, options, callbacks);
  if (!iis_ && iis_model_.empty()) return result;
  if (result.status == Status::infeasible) {
    Options rest = options;
    rest.time_limit = std::max(0.0, options.time_limit - result.seconds);
    explain(model, rest, monitor, print, writes);
  } else {
    print(fmt::format("No infeasible subsystem: the status is {}.", to_string(result.status)));
  }
  return result;
}

Result Analysis::solve_with_basis(const Model& model, const Options& options, const Monitor& monitor,
                                  Writes& writes) const {
  LpSolver program(model, options);
  if (!read_basis_.empty()) program.set_basis(read_basis(model, read_basis_));
  Result result = program.solve(monitor);
  writes.attempt(write_basis_, [&] { write_basis(model, program.basis(), write_basis_); });
  if (result.status == Status::optimal) {
    writes.attempt(ranges_, [&] { write_file(ranges_, format_ranges(model, program.sensitivity())); });
  } else if (!ranges_.empty()) {
    print_warning(fmt::format("no sensitivity ranges: the status is {}", to_string(result.status)));
  }
  return result;
}

void Analysis::explain(const Model& model, const Options& options, const Monitor& monitor,
                       const LogSink& print, Writes& writes) const {
  const Iis iis = find_iis(model, options, monitor);
  if (iis.status != Status::infeasible) {
    print(fmt::format("No infeasible subsystem: the search for one ended as {}.", to_string(iis.status)));
    return;
  }
  print(fmt::format("{} subsystem of {} constraints and the bounds of {} variables:",
                    iis.irreducible ? "Irreducible infeasible" : "Infeasible, but perhaps reducible,",
                    iis.constraints.size(), iis.variables.size()));
  print_members("constraint", model.constraints(), iis.constraints, print);
  print_members("variable", model.variables(), iis.variables, print);
  writes.attempt(iis_model_, [&] { write_model(iis_model(model, iis, options.relax), iis_model_); });
}

}  // namespace bw::cli
