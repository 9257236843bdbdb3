#include "stress/families.hpp"

#include <algorithm>
#include <cmath>

namespace bw::stress {
namespace {

constexpr VariableType integer = VariableType::integer;

class Builder {
 public:
  Builder(Dice& dice, bool large) : dice_(dice), large_(large) {}

  Draft draft;

  // Random rows around the planted point, with the shapes that presolve looks for.
  void general(double integers, bool quadratic) {
    const int most = integers == 0 ? (large_ ? 70 : 20) : (large_ ? 22 : 10);
    const int n = dice_.between(large_ ? most / 2 : 1, most);
    const double open = dice_.pick({0.0, 0.0, 0.2, 0.6}) / (large_ && integers > 0 ? 4 : 1);
    for (int j = 0; j < n; ++j) add_general_column(dice_.chance(integers), open);
    const double density = std::max(dice_.pick({0.1, 0.3, 0.6, 1.0}), 2.0 / n);
    const int largest = dice_.pick({1, 2, 5, 9, 30});
    const double tight = dice_.pick({0.1, 0.3, 0.9});
    for (int i = dice_.between(0, n + 2); i > 0; --i) add_row_around(next_row(largest, density), tight);
    if (n > 1 && dice_.chance(0.2)) copy_column(dice_.below(n), dice_.below(n));
    if (quadratic) add_curvature();
    if (dice_.chance(0.1)) add_contradiction();
    if (dice_.chance(0.1)) nudge_a_row();
    if (integers > 0 && open == 0 && dice_.chance(0.3)) add_disjunctions();
    if (integers == 1 && !draft.has_disjunctions() && dice_.chance(0.25)) free_the_integers();
  }

  void knapsacks(bool quadratic) {
    const int n = large_ ? dice_.between(16, quadratic ? 20 : 34) : dice_.between(3, 14);
    const int most = dice_.pick({1, 1, 1, 4});
    for (int j = 0; j < n; ++j) add_integer(dice_.between(1, most), -dice_.between(1, 20));
    const int largest = dice_.pick({9, 50, 1000});
    const double side = dice_.pick({1, 1, -1});  // Packing or covering.
    for (int i = dice_.between(1, 5); i > 0; --i) {
      Vector a = line(1, largest, dice_.pick({0.5, 1.0}));
      for (int j = 0; j < n; ++j) draft.columns[j].cost -= std::round(20 * a[j] / largest);
      const double capacity = std::floor(dice_.uniform(0.2, 0.6) * dot(a, Vector(n, 1)));
      for (double& entry : a) entry *= side;
      draft.rows.push_back({a, -infinity, side * capacity});
    }
    for (Draft::Column& column : draft.columns) column.cost *= side;
    if (dice_.chance(0.3)) {
      const int slack = draft.add({0, dice_.pick({infinity, 7.0}), 1.0 * dice_.between(1, 5)});
      for (Draft::Row& row : draft.rows) row.a[slack] = -dice_.between(0, 3);
    }
    if (quadratic) add_curvature();
  }

  // Packing, covering and partitioning rows.
  void sets(bool quadratic) {
    const int n = large_ ? dice_.between(18, quadratic ? 22 : 36) : dice_.between(4, 16);
    const int sign = dice_.pick({-1, 1});
    const int spread = dice_.pick({0, 3, 20});
    for (int j = 0; j < n; ++j) {
      add_integer(1, sign * (5 + dice_.between(0, spread)));
      draft.columns[j].planted = dice_.chance(0.3) ? 1 : 0;
    }
    for (int i = dice_.between(n / 2, 3 * n / 2); i > 0; --i) {
      Vector a(n);
      for (int k = dice_.between(2, 5); k > 0; --k) a[dice_.below(n)] = dice_.chance(0.05) ? -1 : 1;
      const double activity = dot(a, planted());
      if (activity == 1 && dice_.chance(0.2)) {
        draft.rows.push_back({a, 1, 1});
      } else {
        draft.rows.push_back(sign < 0 ? Draft::Row{a, -infinity, std::max(1.0, activity)} : Draft::Row{a, 1});
      }
    }
    if (quadratic) add_curvature();
  }

  // Flows on arcs that cost something to open. Arcs from node 0 and along a chain give lot sizing.
  void network(bool quadratic) {
    const int nodes = large_ ? dice_.between(5, 9) : dice_.between(2, 4);
    const int arcs = nodes + dice_.between(1, large_ ? 5 : 3);
    const bool conditional = !large_ && dice_.chance(0.6);
    const bool chain = dice_.chance(0.4);
    for (int i = 0; i < nodes; ++i) {
      const double demand = dice_.between(0, 9);
      draft.rows.push_back({{}, demand, dice_.chance(0.8) ? demand : infinity});
    }
    const auto add_flow = [&](int from, int to) {
      const int flow = draft.add({0, infinity, 1.0 * dice_.between(0, 4)});
      draft.rows[to].a[flow] = 1;
      if (from >= 0 && from != to) draft.rows[from].a[flow] = -1;
      return flow;
    };
    for (int k = 0; k < (chain ? nodes : arcs); ++k) {
      if (chain && k > 0) add_flow(k - 1, k);
      const int flow = k < nodes ? add_flow(chain ? -1 : dice_.between(-1, k - 1), k)
                                 : add_flow(dice_.between(-1, nodes - 1), dice_.below(nodes));
      add_switch(flow, dice_.between(5, 60), dice_.between(4 * nodes / 3, 9 * nodes), conditional);
      if (quadratic) draft.hessian[flow][flow] = dice_.between(0, 4);
    }
  }

  // Few of many variables may be nonzero: portfolios and best subsets.
  void cardinality(bool quadratic) {
    const int n = large_ ? dice_.between(9, 14) : dice_.between(2, 8);
    const bool portfolio = dice_.chance(0.5);
    const bool conditional = !large_ && dice_.chance(0.4);
    for (int j = 0; j < n; ++j) draft.add({portfolio ? 0.0 : -10.0, 10, 1.0 * dice_.between(-40, 10)});
    if (quadratic) add_curvature();
    if (portfolio) draft.rows.push_back({Vector(n, 1), 10, 10});
    if (dice_.chance(0.5)) draft.rows.push_back({line(0, 9, 1), 1.0 * dice_.between(10, 60)});
    const int charge = dice_.pick({0, 0, 30});
    for (int j = 0; j < n; ++j) add_switch(j, dice_.between(0, charge), dice_.pick({10, 10, 6}), conditional);
    Vector count(draft.size(), 1);
    std::fill_n(count.begin(), n, 0);
    const double most = dice_.between(1, n / 2 + 1);
    draft.rows.push_back({count, dice_.chance(0.2) ? most : -infinity, most});
  }

  // The nearest point of a lattice.
  void lattice() {
    const bool binary = dice_.chance(0.25);
    const int n = binary ? dice_.between(10, 17) : large_ ? dice_.between(9, 16) : dice_.between(1, 8);
    const double reach = binary ? 1 : dice_.pick({infinity, infinity, 1.0, 5.0});
    for (int j = 0; j < n; ++j)
      draft.add({binary ? 0 : -reach, reach, 0, dice_.chance(0.95) ? integer : VariableType{}});
    for (int k = 0; k < n; ++k) {
      Vector f = line(-4, 4, 1);
      const double target = binary ? dot(f, Vector(n, 0.5)) + dice_.between(-1, 1) : dice_.between(-15, 15);
      draft.add_square(f);
      for (int j = 0; j < n; ++j) draft.columns[j].cost -= target * f[j];
      draft.offset += target * target / 2;
      draft.hessian[k][k] += 1;
    }
    for (int i = dice_.pick({0, 0, 1, 3}); i > 0; --i) add_row_around(line(-3, 3, 0.7), 0.2);
  }

  // Many units that cost something to switch on. Each is planted where it is best at the rows' prices, and
  // the rows ask for just what that gives, so the planted point is an optimum.
  void dispatch() {
    Vector prices(dice_.between(1, 4));
    for (double& price : prices) price = dice_.between(5, 20);
    draft.rows.resize(prices.size());
    for (int unit = dice_.between(55, 80); unit > 0; --unit) {
      const int j = draft.add({0, infinity, 1.0 * dice_.between(0, 10)});
      const double curvature = draft.hessian[j][j] = dice_.pick({1, 2, 4});
      double income = -draft.columns[j].cost;
      for (std::size_t i = 0; i < prices.size(); ++i)
        income += prices[i] * (draft.rows[i].a[j] = dice_.below(3));
      const double capacity = dice_.between(5, 40);
      const double charge = dice_.between(0, 100);
      const double x = std::clamp(income / curvature, 0.0, capacity);
      const int on = add_integer(1, charge);
      draft.rows.push_back({single(j), -infinity, 0});
      draft.rows.back().a[on] = -capacity;
      if (charge + curvature * x * x / 2 >= income * x) continue;
      draft.columns[j].planted = x;
      draft.columns[on].planted = 1;
    }
    for (std::size_t i = 0; i < prices.size(); ++i) draft.rows[i].lower = dot(draft.rows[i].a, planted());
    draft.planted_is_optimal = true;
    draft.family = "dispatch";
  }

  // Appends a model that shares nothing with this one.
  void append(const Draft& other) {
    const int first = draft.size();
    for (const Draft::Column& column : other.columns) draft.add(column);
    for (int j = 0; j < other.size(); ++j)
      std::ranges::copy(other.hessian[j], draft.hessian[first + j].begin() + first);
    for (Draft::Row row : other.rows) {
      row.a.insert(row.a.begin(), first, 0);
      if (row.when >= 0) row.when += first;
      draft.rows.push_back(row);
    }
  }

 private:
  Vector planted() const {
    Vector x;
    for (const Draft::Column& column : draft.columns) x.push_back(column.planted);
    return x;
  }

  Vector line(int lowest, int highest, double density) {
    Vector a(draft.size());
    for (double& entry : a) entry = dice_.chance(density) ? dice_.between(lowest, highest) : 0;
    return a;
  }

  Vector single(int j, double value = 1) const {
    Vector a(draft.size());
    a[j] = value;
    return a;
  }

  int add_integer(double upper, double cost) { return draft.add({0, upper, cost, integer}); }

  void add_general_column(bool whole, double open) {
    const double x = whole ? dice_.between(-3, 5) : dice_.between(-6, 10) / 2.0;
    Draft::Column column{x - dice_.between(0, 4), x + dice_.between(0, 4),
                         dice_.chance(0.2) ? 0.0 : dice_.between(-9, 9), whole ? integer : VariableType{}, x};
    if (whole && dice_.chance(0.05)) column.lower -= 0.5;
    if (whole && dice_.chance(0.05)) column.upper += 0.75;
    if (dice_.chance(open)) column.lower = -infinity;
    if (dice_.chance(open)) column.upper = infinity;
    if (whole && dice_.chance(0.45)) column = {0, 1, column.cost, integer, 1.0 * dice_.below(2)};
    draft.add(column);
  }

  Vector next_row(int largest, double density) {
    Vector a = line(-largest, largest, dice_.chance(0.2) ? 2.0 / draft.size() : density);
    if (draft.rows.empty() || !dice_.chance(0.15)) return a;
    std::ranges::fill(a, 0);
    for (int k = dice_.between(1, 2); k > 0; --k) add_multiple_of_a_row(dice_.pick({-2, -1, 1, 3}), a);
    return a;
  }

  const Draft::Row& add_multiple_of_a_row(double factor, Vector& a) {
    const Draft::Row& row = draft.rows[dice_.below(static_cast<int>(draft.rows.size()))];
    for (int j = 0; j < draft.size(); ++j) a[j] += factor * row.a[j];
    return row;
  }

  void add_row_around(const Vector& a, double tight) {
    const double activity = dot(a, planted());
    const auto slack = [&] { return dice_.chance(tight) ? 0 : dice_.between(1, 24) / 2.0; };
    const int kind = dice_.below(10);
    Draft::Row row{a, activity, activity};
    if (kind >= 2) row.lower = kind < 5 ? -infinity : activity - slack();
    if (kind >= 2) row.upper = kind >= 7 ? infinity : activity + slack();
    draft.rows.push_back(row);
  }

  // A multiple of another column, with the rows moved so that the planted point stays.
  void copy_column(int from, int to) {
    const double factor = dice_.pick({-1, 1, 2});
    for (Draft::Row& row : draft.rows) {
      const double change = (factor * row.a[from] - row.a[to]) * draft.columns[to].planted;
      row.a[to] = factor * row.a[from];
      row.lower += change;
      row.upper += change;
    }
    if (dice_.chance(0.5)) draft.columns[to].cost = factor * draft.columns[from].cost;
  }

  void add_curvature() {
    const int n = draft.size();
    const int kind = dice_.below(4);  // Diagonal, of low rank, of any rank, definite.
    const double density = dice_.pick({2.0 / n, 0.5, 1.0});
    for (int k = kind == 0 ? 0 : dice_.between(1, kind == 1 ? 2 : n); k > 0; --k)
      draft.add_square(line(-3, 3, density));
    for (int j = 0; j < n && kind % 3 == 0; ++j) draft.hessian[j][j] += dice_.between(kind / 3, 6);
  }

  // A sum of rows, required to exceed what they allow, or just to reach it.
  void add_contradiction() {
    Vector a(draft.size());
    double most = 0;
    for (int k = 0; k < 3 && !draft.rows.empty(); ++k) {
      Vector trial = a;
      const Draft::Row& row = add_multiple_of_a_row(1, trial);
      if (row.upper == infinity) continue;
      a = trial;
      most += row.upper;
    }
    draft.rows.push_back({a, most + dice_.pick({0.0, 0.5, 1.0})});
  }

  void nudge_a_row() {
    if (draft.rows.empty()) return;
    const double shift = dice_.between(-6, 6) / 2.0;
    draft.rows[0].lower += shift;
    draft.rows[0].upper += shift;
  }

  void add_disjunctions() {
    const int n = draft.size();
    for (Draft::Column& column : draft.columns) {
      if (column.lower != 0 && dice_.chance(0.2))
        column.type = column.is_whole() ? VariableType::semi_integer : VariableType::semi_continuous;
    }
    if (dice_.chance(0.4)) {
      Draft::Set& set = draft.sets.emplace_back(Draft::Set{dice_.between(1, 2), {}});
      for (int j = dice_.below(n); j < n && set.members.size() < 4; j += dice_.between(1, 2))
        set.members.push_back(j);
    }
    for (int k = dice_.between(0, 3); k > 0; --k) {
      const int binary = add_integer(1, dice_.between(0, 15));
      Vector a = line(-5, 5, 0.4);
      a[binary] = 0;
      const double limit = dot(a, planted()) + dice_.between(-8, 2);
      draft.rows.push_back({a, dice_.chance(0.2) ? limit : -infinity, limit, binary});
    }
  }

  // The bounds become rows, and x_j = y_j + y_k a few times: the same points in a skew basis.
  void free_the_integers() {
    const int n = draft.size();
    for (int j = 0; j < n; ++j) {
      Draft::Column& column = draft.columns[j];
      if (column.lower > -infinity || column.upper < infinity)
        draft.rows.push_back({single(j), column.lower, column.upper});
      column.lower = -infinity;
      column.upper = infinity;
    }
    for (int step = 0; step < n; ++step) {
      const int j = dice_.below(n);
      const int k = dice_.below(n);
      if (j == k) continue;
      for (Draft::Row& row : draft.rows) row.a[k] += row.a[j];
      for (Vector& entries : draft.hessian) entries[k] += entries[j];
      for (int i = 0; i < n; ++i) draft.hessian[k][i] += draft.hessian[j][i];
      draft.columns[k].cost += draft.columns[j].cost;
      draft.columns[j].planted -= draft.columns[k].planted;
    }
  }

  // A binary without which x_j is zero.
  void add_switch(int j, double cost, double capacity, bool conditional) {
    const int on = add_integer(1, cost);
    const bool is_signed = draft.columns[j].lower < 0;
    for (const double side : {1, -1}) {
      if (side < 0 && !is_signed) break;
      Draft::Row row{single(j, side), -infinity, 0, conditional ? on : -1};
      if (!conditional) row.a[on] = -capacity;
      draft.rows.push_back(row);
    }
    if (conditional && dice_.chance(0.5)) draft.columns[j].upper = capacity;
    if (is_signed || !dice_.chance(0.25)) return;
    draft.rows.push_back({single(j), 0});
    draft.rows.back().a[on] = -dice_.between(1, 3);
  }

  Dice& dice_;
  bool large_;
};

Draft draw_one(Dice& dice, bool large) {
  Builder builder(dice, large);
  const bool quadratic = dice.chance(0.45);
  const int family = dice.below(20);
  std::string& name = builder.draft.family;
  if (family < 5) {
    name = "continuous";
    builder.general(0, quadratic);
  } else if (family < 12) {
    name = "general";
    builder.general(dice.pick({0.4, 0.7, 1.0}), quadratic);
  } else if (family < 14) {
    name = "knapsacks";
    builder.knapsacks(quadratic && dice.chance(0.5));
  } else if (family < 15) {
    name = "sets";
    builder.sets(quadratic && dice.chance(0.5));
  } else if (family < 17) {
    name = "network";
    builder.network(quadratic);
  } else if (family < 19) {
    name = "cardinality";
    builder.cardinality(dice.chance(0.9));
  } else {
    name = "lattice";
    builder.lattice();
  }
  return builder.draft;
}

}  // namespace

Draft draw_plain(Dice& dice) {
  const double kind = dice.uniform();
  if (kind >= 0.04) return draw_one(dice, dice.chance(0.15));
  Builder builder(dice, false);
  if (kind < 0.002) {
    builder.dispatch();
    return builder.draft;
  }
  builder.draft = draw_one(dice, false);
  builder.append(draw_one(dice, false));
  builder.draft.family = "blocks";
  return builder.draft;
}

}  // namespace bw::stress
