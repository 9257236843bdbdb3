#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>

#include "branchwork/basics.hpp"
#include "core/io/files.hpp"

namespace bw::io {
namespace {

constexpr std::string_view gzip_magic = "\x1f\x8b";
constexpr int gzip_window = 16 + MAX_WBITS;
constexpr std::size_t largest_piece = 1 << 30;  // zlib counts in 32 bits.
constexpr std::size_t largest_text = std::size_t{16} << 30;

// Runs one step of zlib from the front of `input` to the end of the `size` bytes of `output`.
template <class Step>
int advance(z_stream& stream, std::string_view& input, std::string& output, std::size_t& size, Step step) {
  if (size == output.size()) output.resize(size + std::clamp<std::size_t>(size, 1 << 16, largest_piece));
  const std::size_t offered = std::min(input.size(), largest_piece);
  const std::size_t room = output.size() - size;
  stream.next_in = reinterpret_cast<const Bytef*>(input.data());
  stream.avail_in = offered;
  stream.next_out = reinterpret_cast<Bytef*>(output.data() + size);
  stream.avail_out = room;
  const int code = step(offered == input.size());
  input.remove_prefix(offered - stream.avail_in);
  size += room - stream.avail_out;
  return code;
}

std::string gunzip(std::string_view input, const std::string& path) {
  z_stream stream = {};
  if (inflateInit2(&stream, gzip_window) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> guard(&stream, inflateEnd);
  std::string output;
  std::size_t size = 0;
  while (true) {
    const int code = advance(stream, input, output, size, [&](bool) { return inflate(&stream, Z_NO_FLUSH); });
    if (size > largest_text) throw Error(path + ": the file expands to more than 16 GB");
    if (code == Z_STREAM_END) {
      if (!input.starts_with(gzip_magic)) break;
      inflateReset(&stream);  // Members may be concatenated.
    } else if (code != Z_OK) {
      throw Error(path +
                  (code == Z_BUF_ERROR ? ": the gzip data is cut short" : ": the gzip data is damaged"));
    }
  }
  output.resize(size);
  return output;
}

}  // namespace

std::string gzip(std::string_view bytes) {
  z_stream stream = {};
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> guard(&stream, deflateEnd);
  std::string output;
  std::size_t size = 0;
  const auto step = [&](bool last) { return deflate(&stream, last ? Z_FINISH : Z_NO_FLUSH); };
  while (advance(stream, bytes, output, size, step) != Z_STREAM_END) {
  }
  output.resize(size);
  return output;
}

std::string read_bytes(const std::string& path) {
  std::string bytes = read_stored(path);
  if (bytes.starts_with(gzip_magic)) return gunzip(bytes, path);
  if (bytes.starts_with("BZh") && bytes.find("1AY&SY") == 4) {
    throw Error(path + ": bzip2 is not read; pipe the file through bzcat and give - as its name");
  }
  if (bytes.starts_with("\3757zXZ")) {
    throw Error(path + ": xz is not read; pipe the file through xzcat and give - as its name");
  }
  return bytes;
}

}  // namespace bw::io
