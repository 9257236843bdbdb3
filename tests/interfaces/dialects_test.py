"""Other solvers write models of ours and we read them, and the other way round. The optimum must not change.

BRANCHWORK_COMMAND names the built command. A solver that is not installed is skipped.
"""

import importlib
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

COMMAND = os.environ["BRANCHWORK_COMMAND"]

# Each feature binds at the optimum, so misreading any one of them changes the value.
MODELS = {
    "plain": (
        """Minimize
         cost: - 3 x + 4 y + 0.25 f - 2 n - 2 b + 1e-3 g + m
        Subject To
         room: 2 x + 5 y + b <= 19.5
         band: -9 <= f - x <= 40
         high: 1 <= n + b - m <= 7
         same: g + 1000 y = 0
        Bounds
         1.25 <= y <= 3
         f free
         -5 <= n <= -1
         -inf <= g <= -2
         m >= -20
        General
         x n
        Binary
         b
        End""",
        -18 + 5 - 0.75 + 2 - 2 - 1.25 - 7,
    ),
    "maximum": ("Maximize\n 3 x + 4 y + 1.5\nSubject To\n room: 2 x + 5 y <= 15\nGeneral\n x y\nEnd", 22.5),
    "quadratic": (
        "Minimize\n - 4 x - 5 y + [ 2 x^2 + 2 x * y + 2 y^2 ] / 2\nSubject To\n c: x + y <= 9\nEnd",
        -7,
    ),
    "disc": (
        "Minimize\n - x - y\nSubject To\n c: [ x^2 + x * y + y^2 ] <= 3\nBounds\n x <= 9\n y <= 9\nEnd",
        -2,
    ),
    "semi": ("Minimize\n 2 x + 3 y\nSubject To\n c: x + y >= 1\nBounds\n 2 <= x <= 5\nSemis\n x\nEnd", 3),
    "logic": (
        """Minimize
         - x - 2 y - z - 3 b
        Subject To
         all: x + y + z <= 30
         when: b = 1 -> y <= 2
        Bounds
         x <= 4
         y <= 4
         z <= 5
        Binary
         b
        SOS
         pair: S1:: x:1 z:2
        End""",
        -13,
    ),
}


def run(*words):
    return subprocess.run([str(word) for word in words], capture_output=True, text=True, check=True).stdout


def module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        raise unittest.SkipTest(f"{name} is not installed") from None


def program(name):
    if shutil.which(name) is None:
        raise unittest.SkipTest(f"{name} is not installed")
    return name


class Dialects(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def path(self, name):
        return str(self.folder / name)

    def ours(self, name, extension):
        Path(self.path("typed")).write_text(MODELS[name][0])
        run(COMMAND, "convert", self.path("typed"), self.path(f"ours.{extension}"))
        return self.path(f"ours.{extension}")

    def expect_optimum(self, file, optimum, *flags):
        result = json.loads(run(COMMAND, "solve", file, "--threads", "1", "--json", "-", *flags))
        self.assertIn(result["status"], ("optimal", "locally_optimal"))
        self.assertAlmostEqual(result["objective"], optimum, delta=1e-4)

    def expect_solution(self, model, solution, optimum):
        self.assertAlmostEqual(float(run(COMMAND, "check", model, solution).split()[1]), optimum, delta=1e-4)
        flags = (
            "--start",
            solution,
            "--time-limit",
            "60",
            "--solution-limit",
            "1",
            "--no-presolve",
            "--json",
            "-",
        )
        self.assertAlmostEqual(
            json.loads(run(COMMAND, "solve", model, *flags))["objective"], optimum, delta=1e-4
        )

    def exchange(self, names, solve_and_write, formats=("mps", "lp")):
        """solve_and_write(ours, theirs) gives the other solver's optimum, and has it write the model."""
        for name in names:
            for extension in formats:
                with self.subTest(model=name, format=extension):
                    theirs = self.path(f"theirs-{name}.{extension}")
                    optimum = MODELS[name][1]
                    self.assertAlmostEqual(
                        solve_and_write(self.ours(name, extension), theirs), optimum, delta=1e-4
                    )
                    self.expect_optimum(theirs, optimum)

    def test_highs(self):
        highs = module("highspy").Highs()
        highs.silent()

        def solve_and_write(ours, theirs):
            highs.readModel(ours)
            highs.writeModel(theirs)
            highs.run()
            return highs.getObjectiveValue()

        self.exchange(["plain", "maximum", "quadratic", "semi"], solve_and_write)
        for name in ("plain", "maximum", "quadratic"):
            ours = self.ours(name, "mps")
            solve_and_write(ours, self.path("theirs.mps"))
            for style in (0, 1, 4):  # Raw, as a table, and sparse.
                with self.subTest(model=name, style=style):
                    highs.writeSolution(self.path("solution"), style)
                    self.expect_solution(ours, self.path("solution"), MODELS[name][1])

    def test_scip(self):
        pyscipopt = module("pyscipopt")

        def solve_and_write(ours, theirs):
            scip = pyscipopt.Model()
            scip.hideOutput()
            scip.readProblem(ours)
            scip.writeProblem(theirs, verbose=False)
            scip.optimize()
            scip.writeBestSol(self.path("solution"))
            return scip.getObjVal()

        # SCIP leaves semi-continuity out of what it writes.
        self.exchange(["plain", "quadratic", "disc", "logic", "maximum"], solve_and_write)
        self.expect_solution(self.path("ours.lp"), self.path("solution"), MODELS["maximum"][1])

    def test_gurobi(self):
        gurobipy = module("gurobipy")
        try:
            environment = gurobipy.Env(params={"OutputFlag": 0})
        except gurobipy.GurobiError as error:
            self.skipTest(str(error))

        def solve_and_write(ours, theirs):
            model = gurobipy.read(ours, environment)
            if model.IsMIP and model.NumConstrs > 0:
                model.getConstrs()[0].Lazy = 2
            model.write(theirs)
            model.optimize()
            model.write(self.path("solution.sol"))
            return model.ObjVal

        self.exchange(MODELS, solve_and_write)
        self.expect_solution(self.path("ours.lp"), self.path("solution.sol"), MODELS["logic"][1])

    def test_cplex(self):
        cplex = module("cplex")

        def solve_and_write(ours, theirs):
            model = cplex.Cplex()
            model.set_results_stream(None)
            model.set_log_stream(None)
            model.read(ours)
            model.write(theirs)
            model.solve()
            return model.solution.get_objective_value()

        # CPLEX writes a maximum to MPS as the minimum of another objective.
        self.exchange(MODELS.keys() - {"maximum"}, solve_and_write)
        self.exchange(["maximum"], solve_and_write, ["lp"])

    def test_glpk(self):
        glpsol = program("glpsol")
        for read, write, extension in (("--freemps", "--wmps", "mps"), ("--freemps", "--wfreemps", "mps"),
                                       ("--freemps", "--wlp", "lp"), ("--lp", "--wlp", "lp")):  # fmt: skip
            with self.subTest(read=read, write=write):
                ours = self.ours("plain", "lp" if read == "--lp" else "mps")
                run(glpsol, read, ours, write, self.path(f"theirs.{extension}"), "-w", self.path("solution"))
                status = next(
                    line for line in Path(self.path("solution")).read_text().splitlines() if line[0] == "s"
                )
                self.assertAlmostEqual(float(status.split()[-1]), MODELS["plain"][1])
                self.expect_optimum(self.path(f"theirs.{extension}"), MODELS["plain"][1])

    def test_cbc(self):
        cbc = program("cbc")
        for extension in ("mps", "lp"):
            for rows in ("normal", "all"):
                with self.subTest(format=extension, rows=rows):
                    ours = self.ours("plain", extension)
                    run(cbc, ours, "solve", "printingOptions", rows, "solution", self.path("solution"))
                    self.expect_solution(ours, self.path("solution"), MODELS["plain"][1])

    def test_pulp(self):
        pulp = module("pulp")
        problem = pulp.LpProblem("plan", pulp.LpMaximize)
        x = pulp.LpVariable("x (1, 2)", 0, None, "Integer")
        y = pulp.LpVariable("y", None, -1)
        b = pulp.LpVariable("b", cat="Binary")
        problem += 3 * x + y + 2 * b
        problem += 2 * x + b <= 9.5
        problem += x - y >= 7
        problem.writeLP(self.path("theirs.lp"))
        problem.writeMPS(self.path("comment.mps"))
        problem.writeMPS(self.path("section.mps"), with_objsense=True)
        for name in ("theirs.lp", "comment.mps", "section.mps"):
            with self.subTest(name):
                self.expect_optimum(self.path(name), 11)

    def test_pyomo(self):
        pyo = module("pyomo.environ")
        model = pyo.ConcreteModel()
        model.x = pyo.Var(["a b", "c"], [1], within=pyo.Integers)
        model.y = pyo.Var([1, 2], bounds=(0, 4))
        x, z = model.x["a b", 1], model.x["c", 1]
        model.band = pyo.Constraint(expr=(-2.5, x + z, 3.5))
        model.same = pyo.Constraint(expr=z == -4)
        model.pair = pyo.SOSConstraint(var=model.y, sos=1)
        model.gain = pyo.Objective(
            expr=-x * x - z * z + x * z + 20 * x + model.y[1] + 2 * model.y[2] + 1.5, sense=pyo.maximize
        )
        for extension in ("lp", "mps", "nl"):
            for labels in (False, True):
                with self.subTest(format=extension, labels=labels):
                    file = self.path(f"theirs-{labels}.{extension}")
                    model.write(file, io_options={"symbolic_solver_labels": labels})
                    self.expect_optimum(file, -49 - 28 + 140 + 8 + 1.5 - 16)


if __name__ == "__main__":
    unittest.main(verbosity=2)
