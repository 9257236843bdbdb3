"""Linear, quadratic and nonlinear programs, with or without integers.

Any number of threads may solve at once, also the same model. A solve releases the GIL.
"""

from ._core import (
    Constraint,
    Error,
    Expression,
    Stop,
    Variable,
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    cos,
    cosh,
    exp,
    log,
    log10,
    maximum,
    minimum,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)
from ._core import version as __version__
from ._files import read_basis, read_model, read_solution, write_basis, write_model, write_solution
from ._functions import NonlinearFunctions
from ._handlers import Domains, Handler
from ._lp import LpSolver
from ._milp import milp
from ._model import Model
from ._options import option_table, read_options
from ._qp import QpSolver, solve_qp
from ._records import (
    Basis,
    Column,
    Entries,
    Iis,
    IisMember,
    NodeReport,
    OptionInfo,
    Point,
    PointCheck,
    Result,
    Sensitivity,
    TechniqueStatistics,
    Violations,
)
from ._solve import find_iis, solve, solve_nlp

# fmt: off
__all__ = [
    "Basis", "Column", "Constraint", "Domains", "Entries", "Error", "Expression", "Handler", "Iis",
    "IisMember", "LpSolver", "Model", "NodeReport", "NonlinearFunctions", "OptionInfo", "Point", "PointCheck",
    "QpSolver", "Result", "Sensitivity", "Stop", "TechniqueStatistics", "Variable", "Violations",
    "__version__", "acos", "acosh", "asin", "asinh", "atan", "atan2", "atanh", "cos", "cosh", "exp",
    "find_iis", "log", "log10", "maximum", "milp", "minimum", "option_table", "read_basis", "read_model",
    "read_options", "read_solution", "sin", "sinh", "solve", "solve_nlp", "solve_qp", "sqrt", "tan", "tanh",
    "write_basis", "write_model", "write_solution",
]
# fmt: on
