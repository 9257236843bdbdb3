// Facts on their way between workers, over a presolve and through bytes.
#include "bb/mip/store/store.hpp"

#include <gmock/gmock.h>

#include "bb/mip/relaxation/cut_archive.hpp"
#include "branchwork/model.hpp"
#include "branchwork/options.hpp"
#include "lp/presolve/presolve.hpp"

namespace bw::mip {
namespace {

using ::testing::ElementsAre;

CutPointer cut_on(std::vector<int> index, double limit, Scope scope = Scope::improving) {
  std::vector<double> ones(index.size(), 1);
  return std::make_shared<const Cut>(Cut{std::move(index), std::move(ones), limit, scope});
}

Facts with_gain(Side side, double gain) {
  Pseudocosts costs(side.variable() + 1);
  costs.observe_gain(side, gain);
  return {.history = costs.take_differences()};
}

TEST(Store, AReaderGetsEachBatchOfTheOthersOnce) {
  Store store(3, {});
  Store::Reader first;
  Store::Reader second;
  store.publish({.cuts = {cut_on({0, 1}, 1)}}, first);
  store.publish({.cuts = {cut_on({1, 2}, 2)}}, second);
  store.collect(first);
  store.collect(first);
  ASSERT_EQ(first.inbox.size(), 1);
  EXPECT_EQ(first.inbox[0]->cuts.at(0)->limit, 2);
}

TEST(Store, ALateReaderStartsFromTheSumsOfAll) {
  Store store(1, with_gain(Side::lower(0), 2));
  const Store::Reader early;
  store.publish(with_gain(Side::lower(0), 4), early);
  Store::Reader late;
  store.collect(late);
  EXPECT_EQ(late.sums.value().observations(Side::lower(0)), 2);
  EXPECT_EQ(late.sums.value().gain(Side::lower(0)), 3);
}

TEST(Store, CutsThatNobodyTakesUpAreFreed) {
  Store store(1, {});
  const Store::Reader author;
  CutPointer cut = cut_on({0}, 1);
  const std::weak_ptr<const Cut> watched = cut;
  store.publish({.cuts = {std::move(cut)}}, author);
  cut = nullptr;
  EXPECT_FALSE(watched.expired());
  for (int k = 0; k < 200; ++k)
    store.publish({.bounds = std::vector(1000, BoundChange::at_most(0, 1))}, author);
  EXPECT_TRUE(watched.expired());
}

TEST(CutArchive, AnIdMissesOnceItsCutIsForgotten) {
  CutArchive archive(100);
  const std::array first = {archive.name(cut_on({0, 1}, 7), CutArchive::no_id)};
  std::vector<CutPointer> found;
  archive.forget_oldest();
  archive.find(first, found);
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0]->limit, 7);

  const std::weak_ptr<const Cut> watched = found[0];
  found.clear();
  for (int k = 0; k < 100; ++k) archive.name(cut_on({0, 1}, k), CutArchive::no_id);
  archive.forget_oldest();
  archive.find(first, found);
  EXPECT_TRUE(found.empty());
  EXPECT_TRUE(watched.expired());
}

TEST(Facts, KeepTheirScopesAsBytesAndAreCheckedWhenRead) {
  Facts facts = with_gain(Side::upper(1), 5);
  facts.generation = 2;
  facts.bounds = {BoundChange::at_least(0, 3)};
  facts.cuts = {cut_on({0, 2}, 4, Scope::always)};
  facts.conflicts = {{BoundChange::at_most(1, 0), BoundChange::at_least(2, 1)}};
  ByteWriter out;
  save(facts, out);
  const std::string bytes = std::move(out).bytes();

  ByteReader in(bytes);
  const Facts loaded = load_facts(in, 3);
  EXPECT_EQ(loaded.generation, 2);
  EXPECT_EQ(loaded.bounds.at(0).value, 3);
  EXPECT_THAT(loaded.cuts.at(0)->index, ElementsAre(0, 2));
  EXPECT_EQ(loaded.cuts.at(0)->scope, Scope::always);
  EXPECT_EQ(loaded.conflicts.at(0).at(1).side, Side::lower(2));
  EXPECT_EQ(loaded.history.at(0).record.gain, 5);
  ByteReader for_a_smaller_problem(bytes);
  EXPECT_THROW(load_facts(for_a_smaller_problem, 2), Error);
}

TEST(Facts, FollowTheirVariablesThroughAPresolve) {
  Model model;
  const Variable fixed = model.add_integer("fixed", 2, 2);
  const Variable x = model.add_integer("x", 0, 9);
  const Variable y = model.add_integer("y", 0, 9);
  model.add_constraint(3 * x + 5 * y + fixed <= 31);
  model.add_constraint(7 * x + 2 * y <= 40);
  model.maximize(4 * x + 5 * y);
  const Presolved reduced = presolve(to_problem(model), {}, {.integers = true}, {});
  ASSERT_THAT(reduced.postsolve.original_variables(), ElementsAre(x.index, y.index));

  Facts facts = with_gain(Side::lower(y.index), 6);
  facts.cuts = {cut_on({fixed.index, x.index, y.index}, 9)};
  const Facts carried = carry_over(facts, reduced.postsolve);
  EXPECT_EQ(carried.generation, 1);
  EXPECT_THAT(carried.cuts.at(0)->index, ElementsAre(0, 1));
  EXPECT_NEAR(carried.cuts.at(0)->limit, 7, 1e-9);
  EXPECT_EQ(carried.history.at(0).side, Side::lower(1));
}

}  // namespace
}  // namespace bw::mip
