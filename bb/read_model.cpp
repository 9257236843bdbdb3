#include "branchwork/read_model.hpp"

#include "core/io/files.hpp"
#include "core/io/formats.hpp"
#include "nlp/ampl/read_nl.hpp"

namespace bw {

Model read_model(const std::string& path, const LogSink& warn) {
  std::string bytes = io::read_bytes(path);
  if (io::format_extension(path) == ".nl" || nlp::looks_like_nl(bytes))
    return nlp::parse_nl(bytes, path).model;
  return io::parse_mps_or_lp({path, io::decode_text(std::move(bytes))}, warn);
}

}  // namespace bw
