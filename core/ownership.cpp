#include "core/ownership.hpp"

#include <fmt/core.h>

#include <atomic>

namespace bw {

// Of one maker's variables it keeps the last, since a copy of a model has only those up to some position.
void merge_makers(detail::Makers& whole, const detail::Makers& part) {
  if (part.newest.maker == 0) return;
  const auto replaces = [](Variable held, Variable other, bool is_further) {
    return held.maker == other.maker ? other.index > held.index : held.maker == 0 || is_further;
  };
  if (replaces(whole.oldest, part.oldest, part.oldest.maker < whole.oldest.maker)) whole.oldest = part.oldest;
  if (replaces(whole.newest, part.newest, part.newest.maker > whole.newest.maker)) whole.newest = part.newest;
}

std::uint32_t draw_mark() {
  static std::atomic<std::uint64_t> drawn = 0;
  return 1 + drawn.fetch_add(1, std::memory_order_relaxed) % std::numeric_limits<std::uint32_t>::max();
}

void Ownership::check(const Model& model, std::string_view place, Variable variable) {
  const auto [index, maker] = variable;
  if (index < 0 || index >= std::ssize(model.variables_))
    throw Error(
        fmt::format("{}: variable {} is not one of the model's {}", place, index, model.variables_.size()));
  if (maker != 0 && maker != model.makers_[index]) {
    throw Error(fmt::format("{}: variable {} belongs to another model; this one has {} at that position",
                            place, index, model.variables_[index].name));
  }
}

void Ownership::check(const Model& model, std::string_view place, const Expression& expression) {
  for (const Variable variable : {expression.makers.oldest, expression.makers.newest}) {
    if (variable.maker != 0) check(model, place, variable);
  }
}

Model Ownership::variables_of(const Model& model) {
  Model bare;
  bare.name_ = model.name_;
  bare.variables_ = model.variables_;
  bare.makers_ = model.makers_;
  return bare;
}

}  // namespace bw
