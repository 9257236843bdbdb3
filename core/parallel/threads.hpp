#pragma once

#include <functional>

namespace bw {

/// Calls `body` on this thread, inside the TBB arena that the option `threads` asks for: the caller's
/// own for 0. `body` learns how many threads it may use. At 1 it must stay away from TBB, which is not
/// safe in the child of a fork. Calls may nest, and may run concurrently.
void with_threads(int threads, const std::function<void(int usable)>& body);

// For the user's code. If it waits for TBB tasks of its own, its thread takes up none of ours meanwhile,
// which might need a lock that the thread holds. With one thread we have no tasks, and TBB is left alone.
void run_isolated(int threads, const std::function<void()>& action);

// Runs task(0), ..., task(count − 1) in the present arena. A thread that waits takes up none of the
// caller's own tasks, and their cancellation skips none of these. They have this thread's floating-point
// settings.
void run_in_parallel(int count, const std::function<void(int)>& task);

}  // namespace bw
