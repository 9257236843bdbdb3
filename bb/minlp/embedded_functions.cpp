#include "bb/minlp/embedded_functions.hpp"

namespace bw::minlp {
namespace {

class EmbeddedFunctions final : public nlp::Functions {
 public:
  EmbeddedFunctions(const nlp::Functions& inner, std::size_t variables, std::size_t rows,
                    std::stop_source stop)
      : inner_(inner.clone()), variables_(variables), rows_(rows), stop_(std::move(stop)) {}

  std::unique_ptr<Functions> clone() const override {
    return std::make_unique<EmbeddedFunctions>(*inner_, variables_, rows_, stop_);
  }

  void evaluate(std::span<const double> x, nlp::Derivatives wanted, const Limits& limits,
                nlp::FunctionValues& values) override {
    const std::size_t all_rows = values.rows.size();
    values.rows.resize(rows_);
    passing_stops([&] { inner_->evaluate(x.first(variables_), wanted, limits, values); });
    values.rows.resize(all_rows);
  }
  void hessian(std::span<const double> x, double objective_weight, std::span<const double> row_weights,
               std::span<double> entries) override {
    passing_stops(
        [&] { inner_->hessian(x.first(variables_), objective_weight, row_weights.first(rows_), entries); });
  }
  bool estimates() const override { return inner_->estimates(); }
  std::string find_wrong_derivative(std::span<const double> x, const Context& context) override {
    return inner_->find_wrong_derivative(x.first(variables_), context);
  }

 private:
  template <class Call>
  void passing_stops(Call call) {
    try {
      call();
    } catch (const nlp::Stopped& stopped) {
      if (stopped.status == Status::interrupted) stop_.request_stop();
      throw;
    }
  }

  std::unique_ptr<nlp::Functions> inner_;
  std::size_t variables_;
  std::size_t rows_;
  std::stop_source stop_;
};

}  // namespace

std::shared_ptr<nlp::Functions> embed(const nlp::Functions& inner, std::size_t variables, std::size_t rows,
                                      std::stop_source stop) {
  return std::make_shared<EmbeddedFunctions>(inner, variables, rows, std::move(stop));
}

}  // namespace bw::minlp
