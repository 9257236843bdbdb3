#include "core/model_digest.hpp"

#include "core/expression_node.hpp"

namespace bw {
namespace {

class Digest {
 public:
  template <class... Numbers>
  void add(Numbers... numbers) {
    // Adding zero makes −0 and 0 one number.
    for (const double number : {static_cast<double>(numbers) + 0.0 ...}) add_bytes(number);
  }

  void add_expression(const Expression& expression) {
    compute_bottom_up(expression, nodes_, [&](const ExpressionNode& node) {
      add(static_cast<int>(node.operation), node.arguments.size());
      for (const Expression& argument : node.arguments) add_sum(argument);
      return nodes_.size();
    });
    add_sum(expression);
  }

  std::uint64_t value() const { return hash_; }

 private:
  void add_bytes(double number) {
    hash_ = hash_bytes({reinterpret_cast<const char*>(&number), sizeof number}, hash_);
  }

  void add_sum(const Expression& sum) {
    add(sum.constant, sum.linear.size(), sum.quadratic.size(), sum.nonlinear.size());
    for (const LinearTerm& term : sum.linear) add(term.variable, term.coefficient);
    for (const QuadraticTerm& term : sum.quadratic) add(term.first, term.second, term.coefficient);
    for (const NonlinearTerm& term : sum.nonlinear) add(nodes_.at(term.node.get()), term.coefficient);
  }

  std::uint64_t hash_ = empty_hash;
  std::unordered_map<const ExpressionNode*, std::size_t> nodes_;  // Numbered as they are met.
};

}  // namespace

std::uint64_t hash_bytes(std::string_view bytes, std::uint64_t hash) {
  for (const unsigned char byte : bytes) hash = (hash ^ byte) * 0x100000001b3;
  return hash;
}

std::uint64_t digest(const Model& model) {
  Digest hash;
  hash.add(static_cast<int>(model.sense()), model.variables().size(), model.constraints().size());
  hash.add_expression(model.objective());
  for (const Column& column : model.variables())
    hash.add(column.lower, column.upper, static_cast<int>(column.type));
  for (const Constraint& row : model.constraints()) {
    hash.add(row.lower, row.upper, row.when ? row.when->binary.index : -1, row.when && row.when->value);
    hash.add_expression(row.body);
  }
  for (const SpecialOrderedSet& set : model.special_ordered_sets()) {
    hash.add(set.order, set.members.size());
    for (const auto& member : set.members) hash.add(member.variable.index);
  }
  return hash.value();
}

}  // namespace bw
