#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/io/files.hpp"

namespace bw::testing {

// A text as other programs would save it, each form with its description. Only é may be outside ASCII.
inline std::vector<std::pair<std::string, std::string>> resaved(const std::string& text) {
  const auto with = [](std::string changed, std::string_view from, std::string_view to) {
    for (std::size_t at = 0; (at = changed.find(from, at)) != std::string::npos; at += to.size())
      changed.replace(at, from.size(), to);
    return changed;
  };
  const std::string latin = with(text, "é", "\xe9");
  std::string little;
  std::string big;
  for (const char c : with(latin, "\n", "\r\n")) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  std::vector<std::pair<std::string, std::string>> forms = {
      {"as it is", text},
      {"with a mark", "\xef\xbb\xbf" + text},
      {"Windows-1252", latin},
      {"UTF-16LE", "\xff\xfe" + little},
      {"UTF-16BE", "\xfe\xff" + big},
      {"UTF-16LE without a mark", little},
      {"UTF-16BE without a mark", big},
      {"CRLF", with(text, "\n", "\r\n")},
      {"CR", with(text, "\n", "\r")},
      {"tabs", with(text, " ", "\t")},
      {"blank lines and trailing blanks", "\n \n" + with(text, "\n", " \t\n\n")},
      {"no last newline", text.substr(0, text.size() - 1)}};
  for (const std::string packing : {".gz", ".bz2", ".xz"}) {
    const std::size_t half = text.size() / 2;
    forms.emplace_back(packing, io::compress("\xff\xfe" + little, packing));
    forms.emplace_back(packing + " in two parts", io::compress(text.substr(0, half), packing) +
                                                      io::compress(text.substr(half), packing));
  }
  return forms;
}

}  // namespace bw::testing
