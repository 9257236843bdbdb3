#include "branchwork/read_model.hpp"

#include "core/io/files.hpp"
#include "core/io/formats.hpp"

namespace bw {

Model read_model(const std::string& path, const LogSink& warn) {
  std::string bytes = io::read_bytes(path);
  return io::parse_mps_or_lp({path, io::decode_text(std::move(bytes))}, warn);
}

}  // namespace bw
