// Everything for building, reading and solving models. search.hpp, for trees of your own, and ampl.hpp,
// bench.hpp, tune.hpp, report.hpp and mpi.hpp are included on their own.
#pragma once

#include "branchwork/iis.hpp"
#include "branchwork/io.hpp"
#include "branchwork/lp.hpp"
#include "branchwork/minlp.hpp"
#include "branchwork/nlp.hpp"
#include "branchwork/option_table.hpp"
#include "branchwork/qp.hpp"
#include "branchwork/read_model.hpp"
#include "branchwork/solve.hpp"
