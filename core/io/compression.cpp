// gzip, bzip2 and xz. The three libraries have streams of one shape, so one loop drives them all.
#define ZLIB_CONST
#include <bzlib.h>
#include <fmt/core.h>
#include <lzma.h>
#include <zlib.h>

#include <array>
#include <new>

#include "branchwork/basics.hpp"
#include "core/io/byte_collector.hpp"
#include "core/io/files.hpp"
#include "core/io/limits.hpp"
#include "core/io/text.hpp"

namespace bw::io {
namespace {

enum class Progress : std::uint8_t { going, ended, damaged };

struct Codec {
  explicit Codec(bool compresses) : packs(compresses) {}
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;

  const bool packs;
};

struct Gzip : Codec {
  static constexpr std::string_view name = "gzip";
  static bool begins(std::string_view bytes) { return bytes.starts_with("\x1f\x8b"); }

  explicit Gzip(bool compresses) : Codec(compresses) {
    constexpr int window = 16 + MAX_WBITS;
    if ((packs ? deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, window, 8, Z_DEFAULT_STRATEGY)
               : inflateInit2(&stream, window)) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  ~Gzip() { packs ? deflateEnd(&stream) : inflateEnd(&stream); }

  Progress step(bool last) {
    const int code = packs ? deflate(&stream, last ? Z_FINISH : Z_NO_FLUSH) : inflate(&stream, Z_NO_FLUSH);
    if (code == Z_MEM_ERROR) throw std::bad_alloc();
    if (code == Z_STREAM_END) return Progress::ended;
    return code == Z_OK || code == Z_BUF_ERROR ? Progress::going : Progress::damaged;
  }

  z_stream stream = {};
};

struct Bzip2 : Codec {
  static constexpr std::string_view name = "bzip2";
  // "BZh" alone could be text; after the block size comes the mark of a block, or of the end.
  static bool begins(std::string_view bytes) {
    return bytes.starts_with("BZh") && bytes.size() >= 10 &&
           (bytes.substr(4, 6) == "1AY&SY" || bytes.substr(4, 6) == "\x17rE8P\x90");
  }

  explicit Bzip2(bool compresses) : Codec(compresses) {
    if ((packs ? BZ2_bzCompressInit(&stream, 9, 0, 0) : BZ2_bzDecompressInit(&stream, 0, 0)) != BZ_OK)
      throw std::bad_alloc();
  }
  ~Bzip2() { packs ? BZ2_bzCompressEnd(&stream) : BZ2_bzDecompressEnd(&stream); }

  Progress step(bool last) {
    const int code = packs ? BZ2_bzCompress(&stream, last ? BZ_FINISH : BZ_RUN) : BZ2_bzDecompress(&stream);
    if (code == BZ_MEM_ERROR) throw std::bad_alloc();
    if (code == BZ_STREAM_END) return Progress::ended;
    return code >= BZ_OK ? Progress::going : Progress::damaged;
  }

  bz_stream stream = {};
};

struct Xz : Codec {
  static constexpr std::string_view name = "xz";
  static bool begins(std::string_view bytes) { return bytes.starts_with("\3757zXZ"); }

  explicit Xz(bool compresses) : Codec(compresses) {
    constexpr std::uint64_t most_memory = 1 << 30;  // xz -9 needs 65 MB.
    if ((packs ? lzma_easy_encoder(&stream, LZMA_PRESET_DEFAULT, LZMA_CHECK_CRC64)
               : lzma_stream_decoder(&stream, most_memory, 0)) != LZMA_OK) {
      throw std::bad_alloc();
    }
  }
  ~Xz() { lzma_end(&stream); }

  Progress step(bool last) {
    const lzma_ret code = lzma_code(&stream, packs && last ? LZMA_FINISH : LZMA_RUN);
    if (code == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (code == LZMA_STREAM_END) return Progress::ended;
    return code == LZMA_OK || code == LZMA_BUF_ERROR ? Progress::going : Progress::damaged;
  }

  lzma_stream stream = {};
};

// One step, from the front of the input to the end of the output.
Progress advance(auto& codec, std::string_view& input, ByteCollector& output) {
  constexpr std::size_t largest_offer = 1 << 30;  // The libraries count in 32 bits.
  const std::size_t offered = std::min(input.size(), largest_offer);
  const std::span<char> room = output.room();
  auto& stream = codec.stream;
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(input.data()));
  stream.avail_in = offered;
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(room.data());
  stream.avail_out = room.size();
  const Progress progress = codec.step(offered == input.size());
  input.remove_prefix(offered - stream.avail_in);
  output.advance(room.size() - stream.avail_out);
  return progress;
}

template <class Kind>
std::string pack(std::string_view input) {
  Kind codec(true);
  ByteCollector output;
  for (Progress progress = Progress::going; progress != Progress::ended;) {
    progress = advance(codec, input, output);
    if (progress == Progress::damaged) throw Error(fmt::format("{} failed to compress", Kind::name));
  }
  return std::move(output).join();
}

void check_expansion(std::size_t from, std::size_t to, const std::string& path) {
  if (to > largest_file)
    throw Error(fmt::format("{}: the file expands past the limit of {} GB", path, largest_file >> 30));
  if (to > expansion_allowance && to / largest_expansion >= from) {
    throw Error(fmt::format(
        "{}: the file expands past the limit of {} times its size; if it is real, unpack it first", path,
        largest_expansion));
  }
}

// Streams may follow one another, with zeros between them.
template <class Kind>
std::string unpack(std::string_view bytes, const std::string& path) {
  ByteCollector output;
  for (std::string_view input = bytes; Kind::begins(input);) {
    Kind codec(false);
    for (Progress progress = Progress::going; progress != Progress::ended;) {
      progress = advance(codec, input, output);
      if (progress == Progress::damaged)
        throw Error(fmt::format("{}: the {} data is damaged", path, Kind::name));
      if (progress == Progress::going && input.empty() && codec.stream.avail_out > 0)
        throw Error(fmt::format("{}: the {} data is cut short", path, Kind::name));
      check_expansion(bytes.size() - input.size(), output.size(), path);
    }
    input.remove_prefix(std::min(input.find_first_not_of('\0'), input.size()));
  }
  return std::move(output).join();
}

struct Compression {
  std::string_view extension;
  bool (*begins)(std::string_view);
  std::string (*pack)(std::string_view);
  std::string (*unpack)(std::string_view, const std::string&);
};

constexpr std::array compressions = {Compression{".gz", Gzip::begins, pack<Gzip>, unpack<Gzip>},
                                     Compression{".bz2", Bzip2::begins, pack<Bzip2>, unpack<Bzip2>},
                                     Compression{".xz", Xz::begins, pack<Xz>, unpack<Xz>}};

const Compression* named_by(std::string_view path) {
  for (const Compression& compression : compressions) {
    if (lower_case(path).ends_with(compression.extension)) return &compression;
  }
  return nullptr;
}

}  // namespace

std::string_view without_compression(std::string_view path) {
  if (const Compression* compression = named_by(path)) path.remove_suffix(compression->extension.size());
  return path;
}

std::string compress(std::string bytes, std::string_view path) {
  const Compression* compression = named_by(path);
  return compression == nullptr ? std::move(bytes) : compression->pack(bytes);
}

std::string decompress(std::string bytes, const std::string& path) {
  for (const Compression& compression : compressions) {
    if (compression.begins(bytes)) return compression.unpack(bytes, path);
  }
  const bool zip = bytes.starts_with("PK\3\4");
  if (zip || bytes.starts_with("\x28\xb5\x2f\xfd")) {
    throw Error(fmt::format("{}: {} files are not read, only gzip, bzip2 and xz; unpack it first", path,
                            zip ? "zip" : "Zstandard"));
  }
  return bytes;
}

}  // namespace bw::io
