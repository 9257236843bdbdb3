#pragma once

#include "branchwork/model.hpp"
#include "branchwork/monitor.hpp"
#include "branchwork/options.hpp"
#include "branchwork/result.hpp"

namespace bw {

struct Callbacks {
  LogSink log = {};
  std::stop_token stop = {};
};

BW_API Result solve(const Model& model, const Options& options = {}, const Callbacks& callbacks = {});

}  // namespace bw
