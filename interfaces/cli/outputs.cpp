#include "outputs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "branchwork/io.hpp"
#include "process.hpp"

namespace bw::cli {
namespace {

bool is_same_file(const std::string& first, const std::string& second) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (first.empty() || second.empty() || first == "-" || second == "-" || fs::is_other(first, error))
    return false;
  const auto resolved = [&](const std::string& path) {
    return fs::weakly_canonical(fs::absolute(path, error), error);
  };
  return resolved(first) == resolved(second) && !error;
}

}  // namespace

void check_outputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs) {
  for (const std::string& path : outputs) {
    if (path.empty()) continue;
    check_writable(path);
    const auto is_path = [&](const std::string& other) { return is_same_file(path, other); };
    if (std::ranges::any_of(inputs, is_path)) throw Error(path + ": cannot write: it is also an input");
    if (std::ranges::count_if(outputs, is_path) > 1)
      throw Error(path + ": cannot write two outputs to one file");
  }
}

void check_inputs(const std::vector<std::string>& inputs) {
  if (std::ranges::count(inputs, "-") > 1) throw Error("only one file can come from standard input");
}

bool Writes::attempt(const std::string& path, const std::function<void()>& write) {
  try {
    if (!path.empty()) write();
    return true;
  } catch (const Error& error) {
    if (std::ranges::count(failed_, path) == 0) {
      line_printer(stderr)(error.what());
      failed_.push_back(path);
    }
    return false;
  }
}

void Writes::note_checkpoint(const std::string& path, const Result& result) {
  attempt(path, [&] {
    if (result.detail.find(path + ": cannot") != std::string::npos) throw Error(result.detail);
  });
}

void print_point(const Model& model, const Result& result, const LogSink& print) {
  if (!result.objective) return;
  print(fmt::format("Best point, with objective {} (variables at zero are left out):", *result.objective));
  for (std::size_t j = 0; j < result.variables.size(); ++j) {
    const double value = result.variables[j].value;
    if (value != 0) print(fmt::format("  {:20} {:.12g}", model.variables()[j].name, value));
  }
}

void print_answer(const Model& model, const Result& result, const LogSink& print) {
  print(fmt::format("The solve ended as {}.", to_string(result.status)));
  print_point(model, result, print);
}

}  // namespace bw::cli
