// One call of a solver from Python: it runs without the GIL, and ends on Ctrl-C or on the caller's Stop.
#pragma once

#include <branchwork/monitor.hpp>
#include <csignal>

#include "binding.hpp"

namespace bw::python {

// Python runs its signal handlers only between the main thread's bytecodes, so not during a solve. While
// one of these lives on that thread, SIGINT requests a stop and then goes on to Python's own handler.
// That takes no thread to watch.
class StopOnInterrupt {
 public:
  explicit StopOnInterrupt(std::stop_source stop);
  StopOnInterrupt(const StopOnInterrupt&) = delete;
  StopOnInterrupt& operator=(const StopOnInterrupt&) = delete;
  ~StopOnInterrupt();

 private:
  static void handle(int signal);

  std::stop_source stop_;
  StopOnInterrupt* outer_ = nullptr;  // That of the solve whose callback started this one.
  bool listening_ = false;
};

// Made and destroyed with the GIL.
class Session {
 public:
  // `log` is a function or None, and `stop` a Stop or None.
  Session(nb::handle log, nb::handle stop);

  const Monitor& monitor() const { return monitor_; }

  // Runs `solver` without the GIL, and returns what `convert` makes of its outcome. After Ctrl-C it
  // throws KeyboardInterrupt, which holds that as its attribute `result`.
  template <class Solver, class Convert>
  nb::object run(Solver solver, Convert convert) {
    const auto outcome = [&] {
      const StopOnInterrupt listener(stop_);
      if (PyErr_CheckSignals() != 0) throw nb::python_error();  // One that came before the listener.
      const nb::gil_scoped_release unlocked;
      return solver();
    }();
    if (PyErr_CheckSignals() != 0) interruption_.emplace();
    return finish(convert(outcome));
  }
  template <class Solver>
  nb::object run(Solver solver) {
    return run(solver, [](const Result& result) { return to_python(result); });
  }

  // Makes a call whose answer is not needed, from any thread. If Ctrl-C surfaces in it, the solve still
  // ends in good order.
  void notify(const std::function<void()>& call);

 private:
  nb::object finish(nb::object result);

  std::stop_source stop_;
  std::optional<std::stop_callback<std::function<void()>>> forward_stop_;
  std::optional<nb::python_error> interruption_;
  Monitor monitor_;
};

// Holds the GIL for a callback, on any thread.
class Locked {
 public:
  Locked() {
    if (!lock_) throw Error("the interpreter is shutting down");
  }

 private:
  nb::gil_scoped_acquire lock_;
};

// Copies a callback's answer, which the package has given the right size.
void copy_answer(nb::handle answer, std::span<double> to);

}  // namespace bw::python
