#include <list>

#include "branchwork/mpi.hpp"

namespace bw {
namespace {

void check(int code) {
  if (code == MPI_SUCCESS) return;
  std::string text(MPI_MAX_ERROR_STRING, '\0');
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw std::runtime_error("MPI: " + text.substr(0, length));
}

}  // namespace

struct MpiCluster::State {
  struct Outgoing {
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  MPI_Comm communicator = MPI_COMM_NULL;
  int rank = 0;
  int size = 0;
  std::list<Outgoing> outgoing;  // MPI reads the bytes until the request completes.
};

MpiCluster::MpiCluster(MPI_Comm communicator) : state_(std::make_unique<State>()) {
  int initialised = 0;
  check(MPI_Initialized(&initialised));
  if (initialised == 0) throw Error("an MpiCluster needs MPI_Init_thread first");
  check(MPI_Comm_dup(communicator, &state_->communicator));
  check(MPI_Comm_rank(state_->communicator, &state_->rank));
  check(MPI_Comm_size(state_->communicator, &state_->size));
}

MpiCluster::~MpiCluster() {
  int finalised = 0;
  MPI_Finalized(&finalised);
  if (finalised == 0) MPI_Comm_free(&state_->communicator);
}

int MpiCluster::rank() const { return state_->rank; }

int MpiCluster::size() const { return state_->size; }

void MpiCluster::send(int to, std::string bytes) {
  if (bytes.size() > std::numeric_limits<int>::max()) throw Error("a message between ranks exceeds 2 GB");
  State::Outgoing& message = state_->outgoing.emplace_back();
  message.bytes = std::move(bytes);
  check(MPI_Isend(message.bytes.data(), static_cast<int>(message.bytes.size()), MPI_BYTE, to, 0,
                  state_->communicator, &message.request));
}

std::optional<Cluster::Message> MpiCluster::receive() {
  state_->outgoing.remove_if([](State::Outgoing& message) {
    int done = 0;
    check(MPI_Test(&message.request, &done, MPI_STATUS_IGNORE));
    return done != 0;
  });
  int arrived = 0;
  MPI_Message handle = MPI_MESSAGE_NULL;
  MPI_Status status;
  // A probe that finds nothing may itself bring a message in, which would else wait for a whole slice.
  for (int probe = 0; probe < 2 && arrived == 0; ++probe) {
    check(MPI_Improbe(MPI_ANY_SOURCE, 0, state_->communicator, &arrived, &handle, &status));
  }
  if (arrived == 0) return std::nullopt;
  int length = 0;
  check(MPI_Get_count(&status, MPI_BYTE, &length));
  Message message{status.MPI_SOURCE, std::string(length, '\0')};
  check(MPI_Mrecv(message.bytes.data(), length, MPI_BYTE, &handle, MPI_STATUS_IGNORE));
  return message;
}

void MpiCluster::flush() {
  for (State::Outgoing& message : state_->outgoing) check(MPI_Wait(&message.request, MPI_STATUS_IGNORE));
  state_->outgoing.clear();
}

}  // namespace bw
