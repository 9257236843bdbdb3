#pragma once

#include <stop_token>

#include "nlp/functions/program.hpp"

namespace bw::minlp {

// The model's functions inside a problem that has more variables and rows after the model's own. A
// callback's request to stop is passed on to the whole search.
std::shared_ptr<nlp::Functions> embed(const nlp::Functions& inner, std::size_t variables, std::size_t rows,
                                      std::stop_source stop);

}  // namespace bw::minlp
