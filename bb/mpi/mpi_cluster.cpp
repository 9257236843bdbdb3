#include <algorithm>
#include <list>
#include <map>
#include <mutex>
#include <vector>

#include "branchwork/mpi.hpp"

namespace bw {
namespace {

// MPI counts bytes in an int, so a long message goes in pieces. Their order is kept, whatever their tags.
constexpr std::size_t piece_size = std::size_t{1} << 24;
constexpr int last_piece = 0;
constexpr int earlier_piece = 1;

void check(int code) {
  if (code == MPI_SUCCESS) return;
  std::string text(MPI_MAX_ERROR_STRING, '\0');
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw std::runtime_error("MPI: " + text.substr(0, length));
}

// MPI reads the bytes until the requests complete.
struct Outgoing {
  std::string bytes;
  std::vector<MPI_Request> requests;
};

bool has_gone(Outgoing& message) {
  int done = 0;
  check(MPI_Testall(static_cast<int>(message.requests.size()), message.requests.data(), &done,
                    MPI_STATUSES_IGNORE));
  return done != 0;
}

}  // namespace

struct MpiCluster::State {
  void check_thread() const {
    int is_main = 0;
    check(MPI_Is_thread_main(&is_main));
    if (is_main == 0 && thread_level < MPI_THREAD_SERIALIZED)
      throw Error("a search on another thread than MPI's main one needs MPI_THREAD_SERIALIZED");
  }

  MPI_Comm communicator = MPI_COMM_NULL;
  int rank = 0;
  int size = 0;
  int thread_level = MPI_THREAD_SINGLE;
  std::list<Outgoing> outgoing;
  std::map<int, std::string> incoming;  // By sender: the earlier pieces of a message.
};

MpiCluster::MpiCluster(MPI_Comm communicator) : state_(std::make_unique<State>()) {
  int initialised = 0;
  check(MPI_Initialized(&initialised));
  if (initialised == 0) throw Error("an MpiCluster needs MPI_Init_thread first");
  check(MPI_Query_thread(&state_->thread_level));
  state_->check_thread();
  check(MPI_Comm_dup(communicator, &state_->communicator));
  check(MPI_Comm_rank(state_->communicator, &state_->rank));
  check(MPI_Comm_size(state_->communicator, &state_->size));
}

MpiCluster::~MpiCluster() {
  int finalised = 0;
  MPI_Finalized(&finalised);
  if (finalised != 0) return;
  MPI_Comm_free(&state_->communicator);
  if (state_->outgoing.empty()) return;
  // To wait for these sends could take for ever, and MPI may yet read their bytes. So those are kept
  // until the process ends.
  for (Outgoing& message : state_->outgoing) {
    for (MPI_Request& request : message.requests) {
      if (request != MPI_REQUEST_NULL) MPI_Request_free(&request);
    }
  }
  static std::mutex mutex;
  static std::list<Outgoing> abandoned;
  const std::scoped_lock lock(mutex);
  abandoned.splice(abandoned.end(), state_->outgoing);
}

int MpiCluster::rank() const { return state_->rank; }

int MpiCluster::size() const { return state_->size; }

bool MpiCluster::allows_threads() const { return state_->thread_level >= MPI_THREAD_FUNNELED; }

void MpiCluster::send(int to, std::string bytes) {
  state_->check_thread();
  Outgoing& message = state_->outgoing.emplace_back();
  message.bytes = std::move(bytes);
  const std::size_t pieces = message.bytes.size() / piece_size + 1;
  message.requests.assign(pieces, MPI_REQUEST_NULL);
  for (std::size_t k = 0; k < pieces; ++k) {
    const std::string_view piece = std::string_view(message.bytes).substr(k * piece_size, piece_size);
    check(MPI_Isend(piece.data(), static_cast<int>(piece.size()), MPI_BYTE, to,
                    k + 1 == pieces ? last_piece : earlier_piece, state_->communicator,
                    &message.requests[k]));
  }
}

std::optional<Cluster::Message> MpiCluster::receive() {
  state_->check_thread();
  state_->outgoing.remove_if(has_gone);
  while (true) {
    int arrived = 0;
    MPI_Message handle = MPI_MESSAGE_NULL;
    MPI_Status status;
    // A probe that finds nothing may itself bring a message in, which would else wait for a whole slice.
    for (int probe = 0; probe < 2 && arrived == 0; ++probe)
      check(MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, state_->communicator, &arrived, &handle, &status));
    if (arrived == 0) return std::nullopt;

    int length = 0;
    check(MPI_Get_count(&status, MPI_BYTE, &length));
    std::string& bytes = state_->incoming[status.MPI_SOURCE];
    const std::size_t earlier = bytes.size();
    bytes.resize(earlier + length);
    check(MPI_Mrecv(bytes.data() + earlier, length, MPI_BYTE, &handle, MPI_STATUS_IGNORE));
    if (status.MPI_TAG == last_piece)
      return Message{status.MPI_SOURCE, std::move(state_->incoming.extract(status.MPI_SOURCE).mapped())};
  }
}

void MpiCluster::flush() {
  state_->check_thread();
  for (Outgoing& message : state_->outgoing)
    check(
        MPI_Waitall(static_cast<int>(message.requests.size()), message.requests.data(), MPI_STATUSES_IGNORE));
  state_->outgoing.clear();
}

}  // namespace bw
