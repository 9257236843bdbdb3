// The C callbacks: each C++ callback becomes an event, and what the caller's code answers is its result.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "interfaces/c/solver.hpp"

namespace bw::c {
namespace {

static_assert(BW_NODE_UNSOLVED == static_cast<int>(NodeOutcome::unsolved));

using Point = std::span<const double>;

bw_event make_event(bw_event_kind kind, Point values = {}, double objective = NAN) {
  bw_event event = {};
  event.size = sizeof(bw_event);
  event.kind = kind;
  event.variable_count = std::ssize(values);
  event.values = values.data();
  event.objective = objective;
  event.value_before = event.lower = event.upper = event.value_after = NAN;
  return event;
}

bw_event node_event(const NodeReport& node, int base) {
  bw_event event = make_event(BW_EVENT_NODE, {}, node.objective.value_or(NAN));
  event.node = node.number;
  event.parent = node.parent;
  event.depth = node.depth;
  event.outcome = static_cast<bw_node_outcome>(node.outcome);
  event.variable = base - 1;
  if (!node.variable) return event;
  event.variable = node.variable->index + base;
  event.value_before = node.value_before;
  event.lower = node.lower;
  event.upper = node.upper;
  event.value_after = node.value_after.value_or(NAN);
  return event;
}

Reply notify(bw_solver& solver, const bw_event& event) {
  Reply reply{.kind = event.kind,
              .fractional = {event.fractional, event.fractional + event.fractional_count}};
  const Listener& listener = solver.listeners[event.kind];
  solver.reply = &reply;
  try {
    listener.callback(&solver, &event, listener.data);
  } catch (...) {  // The callback may be C++.
    reply.error = std::current_exception();
  }
  solver.reply = nullptr;
  if (reply.error) std::rethrow_exception(reply.error);
  return reply;
}

// An answer that is lost could make a solution of a point that is none, so a bad one ends the solve.
template <class Body>
bw_code answer(bw_solver* solver, std::initializer_list<bw_event_kind> kinds, const char* misuse,
               const Body& body) noexcept {
  return guarded(solver, [&](bw_solver& self) {
    if (!self.reply) throw SequenceError(misuse);
    try {
      if (std::ranges::count(kinds, self.reply->kind) == 0) throw SequenceError(misuse);
      body(self, *self.reply);
    } catch (...) {
      self.reply->error = std::current_exception();
      throw;
    }
  });
}

}  // namespace

Callbacks make_callbacks(bw_solver& solver) {
  Callbacks callbacks;
  const auto connect = [&](bw_event_kind kind, auto& callback, const auto& call) {
    if (solver.listeners[kind].callback) callback = call;
  };
  const auto tell_point = [&](bw_event_kind kind) {
    return [&solver, kind](const PointView& point) {
      notify(solver, make_event(kind, point.values, point.objective));
    };
  };
  const auto ask_for_cuts = [&](bw_event_kind kind) {
    return [&solver, kind](Point point) { return notify(solver, make_event(kind, point)).cuts; };
  };
  connect(BW_EVENT_LOG, callbacks.log, [&solver](std::string_view line) {
    const std::string terminated(line);
    bw_event event = make_event(BW_EVENT_LOG);
    event.text = terminated.c_str();
    notify(solver, event);
  });
  connect(BW_EVENT_ROOT, callbacks.on_root, tell_point(BW_EVENT_ROOT));
  connect(BW_EVENT_NODE, callbacks.on_node,
          [&solver](const NodeReport& node) { notify(solver, node_event(node, solver.base)); });
  connect(BW_EVENT_INCUMBENT, callbacks.on_incumbent, tell_point(BW_EVENT_INCUMBENT));
  connect(BW_EVENT_BOUND, callbacks.on_bound,
          [&solver](double bound) { notify(solver, make_event(BW_EVENT_BOUND, {}, bound)); });
  connect(BW_EVENT_CANDIDATE, callbacks.lazy_constraints, ask_for_cuts(BW_EVENT_CANDIDATE));
  connect(BW_EVENT_SEPARATION, callbacks.user_cuts, ask_for_cuts(BW_EVENT_SEPARATION));
  connect(BW_EVENT_HEURISTIC, callbacks.heuristic,
          [&solver](Point point) { return notify(solver, make_event(BW_EVENT_HEURISTIC, point)).point; });
  connect(BW_EVENT_BRANCHING, callbacks.branching_rule,
          [&solver](Point point, std::span<const Variable> fractional) {
            std::vector<int> indices;
            for (const Variable variable : fractional) indices.push_back(variable.index + solver.base);
            bw_event event = make_event(BW_EVENT_BRANCHING, point);
            event.fractional_count = std::ssize(indices);
            event.fractional = indices.data();
            return notify(solver, event).variable;
          });
  return callbacks;
}

}  // namespace bw::c

using namespace bw;
using namespace bw::c;

bw_code bw_set_callback(bw_solver* solver, bw_event_kind kind, bw_callback* callback, void* data) {
  return change(solver, [&](bw_solver& self) {
    check_constant("kind", kind, BW_EVENT_BRANCHING);
    self.listeners[kind] = {callback, data};
  });
}

bw_code bw_add_cut(bw_solver* solver, double lower, double upper, int count, const int* indices,
                   const double* values) {
  const auto add = [&](const bw_solver& self, Reply& reply) {
    if (!(lower < infinity && upper > -infinity))
      throw Error(fmt::format("a cut has the bounds {} and {}", lower, upper));
    const std::vector<int> chosen = self.variables().chosen(count, indices);
    finite("values", count, values, self.base);
    Constraint cut{.lower = lower, .upper = upper};
    for (int k = 0; k < count; ++k) cut.body.linear.push_back({chosen[k], values[k]});
    reply.cuts.push_back(with_infinities(std::move(cut), self.options.infinite_bound));
  };
  return answer(solver, {BW_EVENT_CANDIDATE, BW_EVENT_SEPARATION},
                "a cut may be added only at a candidate or separation event", add);
}

bw_code bw_propose(bw_solver* solver, int count, const double* values) {
  const auto propose = [&](const bw_solver& self, Reply& reply) {
    if (count != self.variables().size)
      throw Error(fmt::format("the point has {} values for {} variables", count, self.variables().size));
    finite("values", count, values, self.base);
    reply.point.emplace(values, values + count);
  };
  return answer(solver, {BW_EVENT_HEURISTIC}, "a point may be proposed only at a heuristic event", propose);
}

bw_code bw_branch_on(bw_solver* solver, int variable) {
  const auto choose = [&](const bw_solver& self, Reply& reply) {
    if (std::ranges::count(reply.fractional, variable) == 0)
      throw Error(fmt::format("variable {} is not among the fractional ones", variable));
    reply.variable = Variable{variable - self.base};
  };
  return answer(solver, {BW_EVENT_BRANCHING}, "a variable may be chosen only at a branching event", choose);
}
