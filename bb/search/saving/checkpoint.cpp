#include "bb/search/saving/checkpoint.hpp"

#include "bb/search/saving/packing.hpp"
#include "core/io/files.hpp"

namespace bw::tree {
namespace {

constexpr std::string_view magic = "branchwork checkpoint\n";
constexpr std::uint32_t version = 1;

// Checks the file as a whole, and returns what lies between the fingerprint and the checksum.
ByteReader open(const std::string& path, std::string_view bytes, std::uint64_t fingerprint) {
  if (!bytes.starts_with(magic)) throw Error(path + ": this is no branchwork checkpoint");
  if (bytes.size() < magic.size() + sizeof version + 2 * sizeof fingerprint)
    throw Error(path + ": the checkpoint is cut short");
  const std::string_view body = bytes.substr(0, bytes.size() - sizeof(std::uint64_t));
  ByteReader in(body.substr(magic.size()));
  if (const auto found = in.take<std::uint32_t>(); found != version) {
    throw Error(fmt::format("{}: the checkpoint has version {}, and this release reads version {}", path,
                            found, version));
  }
  if (ByteReader(bytes.substr(body.size())).take<std::uint64_t>() != hash_bytes(body)) {
    throw Error(path + ": the checkpoint is damaged or cut short; its checksum is wrong");
  }
  if (in.take<std::uint64_t>() != fingerprint)
    throw Error(path + ": the checkpoint belongs to another model");
  return in;
}

}  // namespace

Checkpoints::Checkpoints(Team& team, Ledger& ledger, const SearchControls& controls)
    : team_(team), ledger_(ledger), controls_(controls), next_(ledger.options().checkpoint_interval) {}

bool Checkpoints::due() {
  if (!enabled()) return false;
  const bool requested =
      controls_.checkpoint_request != nullptr && controls_.checkpoint_request->exchange(false);
  const bool keeps_time = controls_.cluster == nullptr || controls_.cluster->rank() == 0;
  return requested || (keeps_time && ledger_.seconds() >= next_);
}

void Checkpoints::save(const std::vector<std::string>& batches_of_other_ranks) {
  failure_.clear();
  try {
    write(batches_of_other_ranks);
  } catch (const Error& error) {
    failure_ = error.what();
  }
  ledger_.print(failure_.empty() ? "Checkpoint written to " + ledger_.options().checkpoint
                                 : "Checkpoint failed: " + failure_);
  next_ = ledger_.seconds() + ledger_.options().checkpoint_interval;
}

// The nodes go out a batch at a time, since memory may be why the search is stopping.
void Checkpoints::write(const std::vector<std::string>& batches_of_other_ranks) {
  detail::Tree& tree = team_.store().tree();
  io::write_in_pieces(ledger_.options().checkpoint, [&](const io::PieceSink& sink) {
    std::uint64_t checksum = hash_bytes(magic);
    const auto put = [&](const auto&... values) {
      ByteWriter out;
      out.write(values...);
      checksum = hash_bytes(out.bytes(), checksum);
      sink(out.bytes());
    };
    sink(magic);
    put(version, fingerprint_of(tree), controls_.context, ledger_.total(), ledger_.cutoff().load(),
        pack_solutions(tree, ledger_.solutions()));
    pack_in_batches(team_.store(), team_.nodes_to_save(), put);
    for (const std::string& batch : batches_of_other_ranks) put(batch);
    put(std::uint64_t{checksum});
  });
}

void Checkpoints::resume() {
  const std::string& path = ledger_.options().resume;
  detail::Tree& tree = team_.store().tree();
  const std::string bytes = io::read_stored(path);
  ByteReader in = open(path, bytes, fingerprint_of(tree));
  try {
    in.take<std::string_view>();  // The context, which the problem has already been built from.
    const auto counts = in.take<SearchCounts>();
    for (const std::int64_t count : {counts.nodes, counts.iterations, counts.work}) {
      if (count < 0 || count > unlimited / 2) throw Error("the saved counts are impossible");
    }
    ledger_.add_earlier_runs(counts);
    const auto old_cutoff = in.take<double>();
    for (const AnySolution& solution : unpack_solutions(tree, in.take<std::string_view>()))
      ledger_.offer(solution, {}, false);
    if (ledger_.cutoff() > old_cutoff) {
      throw Error("the earlier run pruned nodes that this one needs; keep its gaps, cutoff and pool size");
    }
    while (!in.empty()) {
      for (OpenNode* node : unpack_nodes(team_.store(), in.take<std::string_view>())) team_.add(node);
    }
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
  ledger_.print(fmt::format("Resumed {} with {} open nodes", path, team_[0].pool().size()));
}

}  // namespace bw::tree

std::string bw::read_checkpoint_context(const std::string& path, std::string_view fingerprint) {
  const std::string bytes = io::read_stored(path);
  ByteReader in = tree::open(path, bytes, hash_bytes(fingerprint));
  try {
    return in.take<std::string>();
  } catch (const Error& error) {
    throw Error(path + ": " + error.what());
  }
}
