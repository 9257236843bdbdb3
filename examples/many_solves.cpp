// Thousands of small solves inside the caller's parallel_for: each decodes one noisy message of a
// four-antenna radio link, as an integer least-squares problem.
// Prints: 4000 messages, 4000 decoded to the nearest point
#include <tbb/parallel_for.h>

#include <atomic>
#include <branchwork/solve.hpp>
#include <cstdio>
#include <random>

namespace {

constexpr int antennas = 4;

struct Message {
  std::vector<double> sent;
  bw::Model decoding;
};

Message transmit(int number) {
  std::mt19937 random(number);
  std::normal_distribution<double> normal;
  Message message;
  for (int j = 0; j < antennas; ++j) {
    message.sent.push_back(std::uniform_int_distribution(0, 3)(random));
    message.decoding.add_integer("", 0, 3);
  }
  bw::Expression misfit;
  for (int i = 0; i < antennas; ++i) {
    bw::Expression residual = 0.1 * normal(random);
    for (int j = 0; j < antennas; ++j) residual += normal(random) * (bw::Variable{j} - message.sent[j]);
    misfit += square(residual);
  }
  message.decoding.minimize(misfit);
  return message;
}

}  // namespace

int main() {
  constexpr int messages = 4000;
  std::atomic<int> decoded = 0, wrong_symbols = 0;
  // A solve shares the caller's arena, so a hard one would borrow idle threads, and none is ever added.
  tbb::parallel_for(0, messages, [&](int number) {
    const Message message = transmit(number);
    const bw::Result result = bw::solve(message.decoding);
    if (result.status != bw::Status::optimal) return;
    ++decoded;
    for (int j = 0; j < antennas; ++j) wrong_symbols += result.variables[j].value != message.sent[j];
  });
  std::printf("%d messages, %d decoded to the nearest point, %d symbols lost to noise\n", messages,
              decoded.load(), wrong_symbols.load());
}
