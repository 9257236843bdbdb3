#include "bb/solve/result_bytes.hpp"

#include "branchwork/bytes.hpp"

namespace bw {
namespace {

// Shows `transfer` all but the pool and the statistics. The binding stops compiling when Result gains a
// member.
void plain_members(auto& result, auto transfer) {
  auto& [status, detail, sense, objective, bound, gap, nodes, iterations, seconds, threads, variables,
         constraints, ray, pool, statistics, work, violations] = result;
  transfer(status, detail, sense, objective, bound, gap, nodes, iterations, seconds, threads, variables,
           constraints, ray, work, violations);
}

}  // namespace

std::string pack_result(const Result& result) {
  ByteWriter out;
  plain_members(result, [&](const auto&... members) { out.write(members...); });
  out.write(result.pool.size(), result.statistics.size());
  for (const auto& [objective, values] : result.pool) out.write(objective, values);
  for (const auto& [name, calls, effect, seconds] : result.statistics)
    out.write(name, calls, effect, seconds);
  return std::move(out).bytes();
}

Result unpack_result(std::string_view bytes) {
  ByteReader in(bytes);
  Result result;
  plain_members(result, [&](auto&... members) { in.read(members...); });
  result.pool.resize(in.take<std::size_t>());
  result.statistics.resize(in.take<std::size_t>());
  for (auto& [objective, values] : result.pool) in.read(objective, values);
  for (auto& [name, calls, effect, seconds] : result.statistics) in.read(name, calls, effect, seconds);
  return result;
}

}  // namespace bw
