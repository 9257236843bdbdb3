#include "branchwork/read_model.hpp"

#include "core/floating_point.hpp"
#include "core/io/files.hpp"
#include "core/io/formats.hpp"
#include "nlp/ampl/read_nl.hpp"

namespace bw {

Model read_model(const std::string& path, const LogSink& warn) {
  const NoTraps no_traps;
  std::string bytes = io::read_bytes(path);
  if (!nlp::is_binary_nl(bytes)) bytes = io::decode_text(std::move(bytes));
  const bool named_nl = io::format_extension(path) == ".nl" && io::format_of(bytes) == io::Format::unknown;
  if (named_nl || nlp::looks_like_nl(bytes)) return nlp::parse_nl(bytes, path).model;
  return io::parse_mps_or_lp({path, bytes}, warn);
}

}  // namespace bw
