// The one way in for every file: bytes, then decompression, then text decoding.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace bw::io {

// A file's bytes as they are stored.
std::string read_stored(const std::string& path);

// A file's bytes, decompressed if their first bytes say so.
std::string read_bytes(const std::string& path);

// UTF-8 with LF line ends and no byte-order mark, from UTF-8, UTF-16 or Windows-1252.
std::string decode_text(std::string bytes);

// As write_file, for contents too large to hold: `produce` passes each piece to the sink.
using PieceSink = std::function<void(std::string_view)>;
void write_in_pieces(const std::string& path, const std::function<void(const PieceSink&)>& produce);

std::string gzip(std::string_view bytes);

// In lower case, with its dot, and looking through ".gz".
std::string format_extension(std::string_view path);

}  // namespace bw::io
