// Writes and reads the state of a search. docs/formats.md gives the file's layout.
#pragma once

#include "bb/search/scheduling/team.hpp"

namespace bw::tree {

// For the thread that called the search. save() and resume() need the team at rest.
class Checkpoints {
 public:
  Checkpoints(Team& team, Ledger& ledger, const SearchControls& controls);

  bool enabled() const { return !ledger_.options().checkpoint.empty(); }
  // Whether the interval has passed or a request has come; it answers each request once.
  bool due();

  // A failure is logged and costs neither the search nor the last good file.
  void save(const std::vector<std::string>& batches_of_other_ranks = {});
  const std::string& failure() const { return failure_; }  // Of the last save.

  void resume();

 private:
  void write(const std::vector<std::string>& batches_of_other_ranks);

  Team& team_;
  Ledger& ledger_;
  const SearchControls& controls_;
  double next_;
  std::string failure_;
};

}  // namespace bw::tree
