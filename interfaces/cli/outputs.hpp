// The files that a command writes. A bad path is found before the work, and a file that still cannot be
// written costs neither the others nor the answer.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "branchwork/model.hpp"
#include "branchwork/monitor.hpp"
#include "branchwork/result.hpp"

namespace bw::cli {

// Throws unless each output can be written, without replacing another or an input. Empty paths are skipped.
void check_outputs(const std::vector<std::string>& outputs, const std::vector<std::string>& inputs = {});

// Throws if two inputs are standard input, which can be read only once.
void check_inputs(const std::vector<std::string>& inputs);

class Writes {
 public:
  // Runs `write` if there is a path. A failure goes to standard error, once for each path.
  bool attempt(const std::string& path, const std::function<void()>& write);
  // A solve goes on when its checkpoint fails, and says so in its result.
  void note_checkpoint(const std::string& path, const Result& result);
  bool failed() const { return !failed_.empty(); }

 private:
  std::vector<std::string> failed_;
};

void print_point(const Model& model, const Result& result, const LogSink& print);

// The status and the best point, for when a file has failed to hold them.
void print_answer(const Model& model, const Result& result, const LogSink& print);

}  // namespace bw::cli
