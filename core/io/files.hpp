// The one way in for every file: bytes, then decompression, then text decoding.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace bw::io {

// A file's bytes as they are stored.
std::string read_stored(const std::string& path);

// Unpacks gzip, bzip2 or xz, if the first bytes say so. The path is for messages.
std::string decompress(std::string bytes, const std::string& path);

inline std::string read_bytes(const std::string& path) { return decompress(read_stored(path), path); }

// UTF-8 with LF line ends and no byte-order mark, from UTF-8, UTF-16 or Windows-1252.
std::string decode_text(std::string bytes);

// As write_file, for contents too large to hold: `produce` passes each piece to the sink.
using PieceSink = std::function<void(std::string_view)>;
void write_in_pieces(const std::string& path, const std::function<void(const PieceSink&)>& produce);

// Packs the bytes if the path ends in .gz, .bz2 or .xz.
std::string compress(std::string bytes, std::string_view path);
std::string_view without_compression(std::string_view path);

// In lower case, with its dot, and looking through the extension of a compression.
std::string format_extension(std::string_view path);

}  // namespace bw::io
