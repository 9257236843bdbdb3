#include "core/io/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <random>
#include <system_error>
#include <utility>

#include "branchwork/io.hpp"
#include "core/io/byte_collector.hpp"
#include "core/io/limits.hpp"
#include "core/io/text.hpp"

namespace bw {
namespace {

[[noreturn]] void fail(const std::string& path, std::string_view action) {
  throw Error(fmt::format("{}: cannot {}: {}", path, action, std::generic_category().message(errno)));
}

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }
  int number() const { return number_; }

 private:
  int number_;
};

void write_all(const Descriptor& file, std::string_view bytes, const std::string& path) {
  if (file.number() < 0) fail(path, "write");
  while (!bytes.empty()) {
    const ssize_t written = ::write(file.number(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(path, "write");
    if (written > 0) bytes.remove_prefix(written);
  }
}

// A device, a pipe or what the caller has open cannot be replaced, only written to.
bool is_stream(const std::string& path) {
  std::error_code ignored;
  return path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/") ||
         std::filesystem::is_other(path, ignored);
}

// A new file beside the target, which is removed unless it takes the target's place.
class Replacement {
 public:
  explicit Replacement(const std::string& path)
      : path_(path),
        target_(follow_links(path)),
        temporary_(fmt::format("{}.{:08x}.tmp", target_, std::random_device()())),
        file_(::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    if (file_.number() < 0) fail(path_, "write");
  }
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() { ::unlink(temporary_.c_str()); }

  const Descriptor& file() const { return file_; }

  void commit() {
    if (struct stat old = {}; ::stat(target_.c_str(), &old) == 0) ::fchmod(file_.number(), old.st_mode);
    if (::fsync(file_.number()) != 0 && errno != EINVAL) fail(path_, "write");
    if (::rename(temporary_.c_str(), target_.c_str()) != 0) fail(path_, "replace");
  }

 private:
  static std::string follow_links(const std::string& path) {
    std::error_code error;
    if (path.empty()) throw Error("the name of an output file is empty");
    if (std::filesystem::is_directory(path, error)) throw Error(path + ": cannot write: it is a folder");
    const std::filesystem::path target = std::filesystem::canonical(path, error);
    if (error) return path;
    if (::access(target.c_str(), W_OK) != 0) fail(path, "write");
    return target.string();
  }

  std::string path_;
  std::string target_;
  std::string temporary_;
  Descriptor file_;
};

}  // namespace

std::string io::read_stored(const std::string& path) {
  const Descriptor file(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status = {};
  if (file.number() < 0 || ::fstat(file.number(), &status) != 0) fail(path, "open");
  const auto check_size = [&](std::size_t size) {
    if (size > largest_file)
      throw Error(fmt::format("{}: the file is larger than the limit of {} GB", path, largest_file >> 30));
  };
  const std::size_t known_size = S_ISREG(status.st_mode) ? status.st_size : 0;
  check_size(known_size);
  ByteCollector bytes(known_size + 1);
  while (true) {
    const std::span<char> room = bytes.room();
    const ssize_t count = ::read(file.number(), room.data(), room.size());
    if (count == 0) return std::move(bytes).join();
    if (count < 0 && errno != EINTR) fail(path, "read");
    if (count > 0) bytes.advance(count);
    check_size(bytes.size());
  }
}

std::string io::format_extension(std::string_view path) {
  return std::filesystem::path(lower_case(without_compression(path))).extension().string();
}

std::string read_text(const std::string& path) { return io::decode_text(io::read_bytes(path)); }

void io::write_in_pieces(const std::string& path, const std::function<void(const PieceSink&)>& produce) {
  const auto write_to = [&](const Descriptor& file) {
    produce([&](std::string_view piece) { write_all(file, piece, path == "-" ? "standard output" : path); });
  };
  if (path == "-") return write_to(Descriptor(::dup(STDOUT_FILENO)));
  if (is_stream(path)) return write_to(Descriptor(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC)));
  Replacement replacement(path);
  write_to(replacement.file());
  replacement.commit();
}

void write_file(const std::string& path, std::string_view contents) {
  io::write_in_pieces(path, [&](const io::PieceSink& sink) { sink(contents); });
}

void check_writable(const std::string& path) {
  if (path == "-") return;
  if (!is_stream(path)) {
    const Replacement trial(path);
  } else if (::access(path.c_str(), W_OK) != 0) {
    fail(path, "write");
  }
}

}  // namespace bw
