// The cheapest whole servings that meet a day's needs; then again with less energy; and last the whole
// servings nearest to the cheapest fractional ones, which is a MIQP.
// Prints: cheapest: optimal, 97
// Prints: with less energy: optimal, 94
// Prints: in fractions: optimal, 90.8125
// Prints: nearest to those: optimal, -38.125
#include <branchwork/branchwork.h>
#include <stdio.h>
#include <stdlib.h>

enum { FOODS = 6, NEEDS = 3 };

static void check(bw_solver* solver, bw_code code) {
  if (code == BW_OK) return;
  fprintf(stderr, "%s\n", bw_error_message(solver));
  exit(EXIT_FAILURE);
}

static const bw_result* solve(bw_solver* solver, const char* title) {
  const bw_result* result = NULL;
  check(solver, bw_solve(solver, &result));
  printf("%s: %s, %g\n", title, bw_status_name(result->status), result->objective);
  for (int j = 0; j < result->variable_count; ++j) {
    const char* name = NULL;
    check(solver, bw_get_variable(solver, j, &name, NULL, NULL, NULL, NULL));
    if (result->values[j] > 0) printf("  %-8s %g\n", name, result->values[j]);
  }
  return result;
}

int main(void) {
  const char* const names[FOODS] = {"oatmeal", "chicken", "eggs", "milk", "pie", "bacon"};
  const double prices[FOODS] = {3, 24, 13, 9, 20, 19};
  const double most[FOODS] = {4, 3, 2, 8, 2, 2};
  const bw_type types[FOODS] = {BW_INTEGER, BW_INTEGER, BW_INTEGER, BW_INTEGER, BW_INTEGER, BW_INTEGER};
  const double contents[NEEDS * FOODS] = {110, 205, 160, 160, 420, 260,  // energy
                                          4,   32,  13,  8,   4,   14,   // protein
                                          2,   12,  54,  285, 22,  80};  // calcium
  double needs[NEEDS] = {2000, 55, 800};

  bw_solver* solver = bw_create(0);
  check(solver, bw_add_variables(solver, FOODS, prices, NULL, most, types));
  check(solver, bw_set_names(solver, FOODS, NULL, names));
  check(solver, bw_add_dense_constraints(solver, NEEDS, needs, NULL, contents, FOODS, 1));
  solve(solver, "cheapest");

  needs[0] = 1970;
  check(solver, bw_set_constraint_bounds(solver, NEEDS, NULL, needs, NULL));
  solve(solver, "with less energy");

  check(solver, bw_set_option(solver, "relax", "true"));
  const bw_result* fractions = solve(solver, "in fractions");
  check(solver, bw_set_option(solver, "relax", "false"));

  // But for a constant, the squared distance from y is x'x - 2y'x.
  int diagonal[FOODS];
  double twos[FOODS];
  double costs[FOODS];
  for (int j = 0; j < FOODS; ++j) {
    diagonal[j] = j;
    twos[j] = 2;
    costs[j] = -2 * fractions->values[j];
  }
  check(solver, bw_set_costs(solver, FOODS, NULL, costs));
  check(solver, bw_set_hessian(solver, FOODS, diagonal, diagonal, twos));
  solve(solver, "nearest to those");

  bw_destroy(solver);
  return 0;
}
