#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "core/io/files.hpp"

namespace bw::io {
namespace {

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int followers = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>((0xff80 >> followers) | (code >> (6 * followers))));
  for (int k = followers - 1; k >= 0; --k)
    text.push_back(static_cast<char>(0x80 | ((code >> (6 * k)) & 0x3f)));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> char32_t {
    return static_cast<unsigned char>(bytes[at + !big_endian]) << 8 |
           static_cast<unsigned char>(bytes[at + big_endian]);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code = unit(at);
    if ((code & 0xfc00) == 0xd800 && at + 3 < bytes.size() && (unit(at + 2) & 0xfc00) == 0xdc00) {
      at += 2;
      code = 0x10000 + ((code & 0x3ff) << 10) + (unit(at) & 0x3ff);
    }
    append_utf8(text, code >> 11 == 0xd800 >> 11 ? U'\ufffd' : code);  // Half a pair is no character.
  }
  return text;
}

std::string from_windows_1252(std::string_view bytes) {
  // Elsewhere the code page agrees with Unicode.
  constexpr std::u16string_view from_0x80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  static_assert(from_0x80.size() == 32);
  std::string text;
  for (const unsigned char byte : bytes) append_utf8(text, byte >> 5 == 4 ? from_0x80[byte - 0x80] : byte);
  return text;
}

// A word at a time, since nearly every file is.
bool is_ascii(std::string_view bytes) {
  std::uint64_t seen = 0;
  for (std::uint64_t word = 0; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    seen |= word;
  }
  for (const unsigned char byte : bytes) seen |= byte;
  return (seen & 0x8080808080808080) == 0;
}

bool is_utf8(std::string_view bytes) {
  if (is_ascii(bytes)) return true;
  int followers = 0;
  unsigned char previous = 0;
  for (const unsigned char byte : bytes) {
    if ((byte >> 6 == 2) != (followers > 0) || byte > 0xf4 || byte >> 1 == 0x60) return false;
    // Overlong forms, surrogates and codes past U+10FFFF show in their second byte.
    if (previous == (byte < 0xa0 ? 0xe0 : 0xed) || previous == (byte < 0x90 ? 0xf0 : 0xf4)) return false;
    followers = followers > 0 ? followers - 1 : (byte >= 0xc0) + (byte >= 0xe0) + (byte >= 0xf0);
    previous = byte;
  }
  return followers == 0;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] != '\r') {
      text[kept++] = text[at];
    } else if (text[at + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

}  // namespace

std::string decode_text(std::string bytes) {
  // Without a mark, UTF-16 shows in the zero half of the first character, which is ASCII in our formats.
  if (bytes.size() >= 2) {
    const bool big_endian = bytes.starts_with("\xfe\xff") || bytes[0] == '\0';
    if (big_endian || bytes.starts_with("\xff\xfe") || bytes[1] == '\0')
      bytes = from_utf16(bytes, big_endian);
  }
  if (bytes.starts_with("\xef\xbb\xbf")) bytes.erase(0, 3);
  if (!is_utf8(bytes)) bytes = from_windows_1252(bytes);
  unify_line_ends(bytes);
  return bytes;
}

}  // namespace bw::io
