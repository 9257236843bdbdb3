#include "session.hpp"

#include <algorithm>
#include <atomic>
#include <thread>

namespace bw::python {
namespace {

std::atomic<StopOnInterrupt*> innermost = nullptr;
std::atomic<int> running_handlers = 0;
struct sigaction python_action;

bool is_main_thread() {
  const nb::object main = nb::module_::import_("threading").attr("main_thread")();
  return nb::cast<unsigned long>(main.attr("ident")) == PyThread_get_thread_ident();
}

bool python_handles_interrupts() {
  const nb::object handler = nb::module_::import_("_signal").attr("getsignal")(SIGINT);
  struct sigaction action = {};
  sigaction(SIGINT, nullptr, &action);
  return PyCallable_Check(handler.ptr()) != 0 && (action.sa_flags & SA_SIGINFO) == 0 &&
         action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN;
}

}  // namespace

StopOnInterrupt::StopOnInterrupt(std::stop_source stop)
    : stop_(std::move(stop)), listening_(is_main_thread() && python_handles_interrupts()) {
  if (!listening_) return;
  outer_ = innermost;
  innermost = this;
  if (outer_ == nullptr) {
    sigaction(SIGINT, nullptr, &python_action);
    struct sigaction action = python_action;
    action.sa_handler = handle;
    sigaction(SIGINT, &action, nullptr);
  }
}

StopOnInterrupt::~StopOnInterrupt() {
  if (!listening_) return;
  struct sigaction action = {};
  sigaction(SIGINT, nullptr, &action);
  // A callback may have set a handler of its own, which then stays.
  if (outer_ == nullptr && action.sa_handler == handle) sigaction(SIGINT, &python_action, nullptr);
  innermost = outer_;
  while (running_handlers > 0) std::this_thread::yield();
}

void StopOnInterrupt::handle(int signal) {
  ++running_handlers;
  // First, so that Python knows of the signal by the time the solve returns.
  python_action.sa_handler(signal);
  for (StopOnInterrupt* solve = innermost; solve != nullptr; solve = solve->outer_)
    solve->stop_.request_stop();
  --running_handlers;
}

Session::Session(nb::handle log, nb::handle stop) : monitor_{.stop = stop_.get_token()} {
  if (!stop.is_none()) {
    if (!nb::isinstance<std::stop_source>(stop)) throw nb::type_error("stop must be a branchwork.Stop");
    forward_stop_.emplace(nb::cast<const std::stop_source&>(stop).get_token(),
                          [this] { stop_.request_stop(); });
  }
  if (!log.is_none()) monitor_.log = [this, log](std::string_view line) { notify([&] { log(line); }); };
}

void Session::notify(const std::function<void()>& call) {
  const Locked locked;
  try {
    call();
  } catch (nb::python_error& error) {
    if (!error.matches(PyExc_KeyboardInterrupt)) throw;
    interruption_.emplace(std::move(error));
    stop_.request_stop();
  }
}

nb::object Session::finish(nb::object result) {
  if (!interruption_) return result;
  if (interruption_->matches(PyExc_KeyboardInterrupt)) interruption_->value().attr("result") = result;
  throw nb::python_error(std::move(*interruption_));
}

void copy_answer(nb::handle answer, std::span<double> to) {
  const auto values = nb::cast<Array<double>>(answer);
  if (values.size() != to.size()) throw Error("a callback's answer has the wrong size");
  std::ranges::copy(entries(values), to.begin());
}

}  // namespace bw::python
