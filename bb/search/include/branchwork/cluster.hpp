// How the processes of one search talk to each other.
#pragma once

#include <optional>
#include <string>

#include "branchwork/basics.hpp"

namespace bw {

/// Carries messages between the processes of one search. branchwork/mpi.hpp provides it over MPI.
/// Only the thread that called the search uses it. Messages from one rank to another keep their order.
class BW_API Cluster {
 public:
  struct Message {
    int from = 0;
    std::string bytes;
  };

  virtual ~Cluster() = default;
  virtual int rank() const = 0;  ///< From 0 to size() − 1.
  virtual int size() const = 0;
  /// Neither call waits for another rank.
  virtual void send(int to, std::string bytes) = 0;
  virtual std::optional<Message> receive() = 0;  ///< Empty if nothing has arrived.
  /// Returns once all that was sent will arrive without further calls on this rank.
  virtual void flush() = 0;
  /// If not, this rank searches on the calling thread alone, whatever the option `threads` says.
  virtual bool allows_threads() const { return true; }
};

}  // namespace bw
