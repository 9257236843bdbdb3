"""Writes a feasible minimum-cost flow problem as MPS: network_lp.py NODES ARCS > FILE."""

import random
import sys


def main(nodes: int, arcs: int) -> None:
    generator = random.Random(1)
    supply = [0] * nodes
    bounds = []
    print("NAME network\nROWS\n N cost", *(f" E n{i}" for i in range(nodes)), "COLUMNS", sep="\n")
    for arc in range(arcs):
        tail, head = generator.sample(range(nodes), 2)
        capacity = generator.randint(1, 100)
        flow = generator.randint(0, capacity) if generator.random() < 0.1 else 0
        supply[tail] += flow
        supply[head] -= flow
        print(f" a{arc} cost {generator.randint(1, 1000)} n{tail} 1\n a{arc} n{head} -1")
        bounds.append(f" UP bound a{arc} {capacity}")
    print("RHS", *(f" rhs n{i} {value}" for i, value in enumerate(supply) if value), sep="\n")
    print("BOUNDS", *bounds, "ENDATA", sep="\n")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(int(sys.argv[1]), int(sys.argv[2]))
