// Model-predictive control of a cart whose thruster pushes with −1, 0 or 1. Each step solves a MIQP for the
// next ten pushes, starting from the last plan, and applies the first.
// Prints: at rest on the target
#include <branchwork/solve.hpp>
#include <cstdio>
#include <vector>

namespace {

// Its numbers are those of the real cart, or expressions that predict them.
template <class Number>
struct Cart {
  Number position;
  Number speed;

  void advance(const Number& push) {
    position += speed + 0.5 * push;
    speed += push;
  }
};

class Controller {
 public:
  Controller() {
    Cart<bw::Expression> predicted{position_, speed_};
    bw::Expression cost;
    for (int k = 0; k < horizon; ++k) {
      pushes_.push_back(model_.add_integer("", -1, 1));
      predicted.advance(pushes_[k]);
      model_.add_constraint({predicted.speed, -top_speed, top_speed});
      cost += square(predicted.position) + square(predicted.speed) + square(pushes_[k]);
    }
    model_.minimize(cost);
  }

  // The model stays; only the bounds that hold the measurements and the start change.
  double choose_push(const Cart<double>& measured) {
    model_.set_bounds(position_, measured.position, measured.position);
    model_.set_bounds(speed_, measured.speed, measured.speed);
    const bw::Result plan = bw::solve(model_, {.threads = 1, .node_limit = 10'000});
    if (!plan.objective) throw bw::Error("no plan keeps to the top speed");
    for (int k = 0; k < horizon; ++k)
      model_.set_start(pushes_[k], k + 1 < horizon ? plan.variables[pushes_[k + 1].index].value : 0);
    return plan.variables[pushes_[0].index].value;
  }

 private:
  static constexpr int horizon = 10;
  static constexpr double top_speed = 3;

  bw::Model model_;
  bw::Variable position_ = model_.add_continuous("position");
  bw::Variable speed_ = model_.add_continuous("speed");
  std::vector<bw::Variable> pushes_;
};

}  // namespace

int main() {
  Controller controller;
  Cart<double> cart{.position = -30, .speed = 0};
  std::puts("step  position  speed  push");
  for (int step = 0; step < 20; ++step) {
    const double push = controller.choose_push(cart);
    std::printf("%4d  %8g  %5g  %4g\n", step, cart.position, cart.speed, push);
    cart.advance(push);
  }
  std::puts(cart.position == 0 && cart.speed == 0 ? "at rest on the target" : "still on its way");
}
