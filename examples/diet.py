"""The diet problem: the cheapest whole servings that give enough of each nutrient."""

# Prints: optimal: cost 97
# Prints: optimal: cost 94

import branchwork as bw

FOODS = ["oatmeal", "chicken", "eggs", "milk", "pie", "bacon"]
PRICES = [3, 24, 13, 9, 20, 19]
MOST_SERVINGS = [4, 3, 2, 8, 2, 2]
CONTENT = [
    [110, 205, 160, 160, 420, 260],  # Energy
    [4, 32, 13, 8, 4, 14],  # Protein
    [2, 12, 54, 285, 22, 80],  # Calcium
]
NEEDS = [2000, 55, 800]


def show(result: bw.Result) -> None:
    print(f"{result.status}: cost {result.objective:g}")
    for food, count in zip(FOODS, result.variables.values, strict=True):
        if count > 0:
            print(f"  {food:8}{count:g}")


model = bw.Model("diet")
servings = model.add_variables(len(FOODS), upper=MOST_SERVINGS, type="integer")
energy, protein, calcium = model.add_constraints(CONTENT, lower=NEEDS)
model.minimize(PRICES)
result = bw.solve(model)
show(result)

# Ask for less energy, and start from the last diet.
model.set_constraint_bounds(energy, 1970, float("inf"))
model.set_start(servings, result.x)
show(bw.solve(model))
