#pragma once

#include <functional>

namespace bw::mip {

// Calls task(0), ..., task(count − 1), as TBB tasks if `parallel` and else in order on this thread.
void run_tasks(int count, bool parallel, const std::function<void(int)>& task);

}  // namespace bw::mip
