// libFuzzer's entry to each reader: fuzz_readers --reader=NAME [FLAGS] FOLDER...
// Any input may be refused by an Error that names the file. Anything else that is thrown is a find.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "bb/bench/references.hpp"
#include "branchwork/bytes.hpp"
#include "branchwork/io.hpp"
#include "branchwork/lp.hpp"
#include "branchwork/option_table.hpp"
#include "branchwork/read_model.hpp"
#include "branchwork/solve.hpp"
#include "core/io/formats.hpp"
#include "core/model_digest.hpp"
#include "market_split.hpp"

namespace bw::testing {
namespace {

// A file in memory.
const std::string& as_file(std::string_view bytes) {
  static const int file = memfd_create("input", 0);
  static const std::string path = "/proc/self/fd/" + std::to_string(file);
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), bytes.size(), 0) != std::ssize(bytes))
    throw std::runtime_error("cannot store the input");
  return path;
}

// Whether the reader takes the file.
bool takes(std::string_view bytes, const auto& read) {
  const std::string& path = as_file(bytes);
  try {
    read(path);
    return true;
  } catch (const Error& error) {
    if (std::string_view(error.what()).starts_with(path + ":")) return false;
    throw;
  }
}

// A file holds no finite bound of 1e30, and the writers double some coefficients.
bool fits_a_file(const Model& model) {
  const auto fits = [](double value) { return std::isinf(value) || std::abs(value) < 1e29; };
  return std::ranges::all_of(model.objective().quadratic, fits, &QuadraticTerm::coefficient) &&
         std::ranges::all_of(model.constraints(), fits, &Constraint::lower) &&
         std::ranges::all_of(model.constraints(), fits, &Constraint::upper);
}

// What we read, we must be able to write and read again.
void fuzz_model(std::string_view bytes, Model (*parse)(io::Source, const LogSink&),
                std::string (*format)(const Model&)) {
  Model model;
  if (!takes(bytes, [&](const std::string& path) { model = parse({path, read_text(path)}, [](auto) {}); }))
    return;
  if (!fits_a_file(model)) return;
  const Model again = parse({"the written model", format(model)}, {});
  if (again.variables().size() != model.variables().size()) throw std::runtime_error("variables are lost");
}

void fuzz_mps(std::string_view bytes) { fuzz_model(bytes, io::parse_mps, io::format_mps); }
void fuzz_lp(std::string_view bytes) { fuzz_model(bytes, io::parse_lp, io::format_lp); }

void fuzz_nl(std::string_view bytes) {
  Model model;
  if (takes(bytes, [&](const std::string& path) { model = read_model(path); }))
    check(model, std::vector(model.variables().size(), 0.5));
}

void fuzz_options(std::string_view bytes) {
  Options options;
  if (takes(bytes, [&](const std::string& path) { options = read_options(path); })) validate(options);
}

// And the other files that list names: priorities, bases and known values.
void fuzz_solution(std::string_view bytes) {
  static const Model small =
      io::parse_lp({"", "max\n 3 x + 4 y\nst\n room: 2 x + 5 y <= 15\ngen\n x y\nend"});
  Model model = small;
  takes(bytes, [&](const std::string& path) { read_solution(model, path); });
  takes(bytes, [&](const std::string& path) { read_priorities(model, path); });
  takes(bytes, [&](const std::string& path) { read_basis(model, path); });
  takes(bytes, tuning::read_references);
}

// With its checksum put right, or nothing behind that would be reached.
void fuzz_checkpoint(std::string_view bytes) {
  static const Model model = market_split(3);
  const std::string_view body = bytes.substr(0, bytes.size() - std::min(bytes.size(), sizeof(std::uint64_t)));
  ByteWriter checksum;
  checksum.write(hash_bytes(body));
  takes(std::string(body) + checksum.bytes(), [&](const std::string& path) {
    Options options;
    options.threads = 1;
    options.time_limit = 1;
    options.node_limit = 2;
    options.resume = path;
    solve(model, options);
  });
}

struct Reader {
  std::string_view flag;
  void (*fuzz)(std::string_view);
};

constexpr std::array readers = {Reader{"--reader=mps", fuzz_mps},
                                Reader{"--reader=lp", fuzz_lp},
                                Reader{"--reader=nl", fuzz_nl},
                                Reader{"--reader=options", fuzz_options},
                                Reader{"--reader=solution", fuzz_solution},
                                Reader{"--reader=checkpoint", fuzz_checkpoint}};
const Reader* chosen = nullptr;

}  // namespace
}  // namespace bw::testing

// NOLINTBEGIN(readability-identifier-naming): libFuzzer sets the names.
extern "C" int LLVMFuzzerInitialize(int* count, char*** words) {
  using namespace bw::testing;
  for (const Reader& reader : readers) {
    if (*count > 1 && (*words)[1] == reader.flag) chosen = &reader;
  }
  if (chosen != nullptr) return 0;
  std::fputs("start with --reader= and mps, lp, nl, options, solution or checkpoint\n", stderr);
  std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  bw::testing::chosen->fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}
// NOLINTEND(readability-identifier-naming)
