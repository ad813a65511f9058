"""Exact perturbation expansions for the passage of an inspiral through resonance.

>>> import cornu
>>> problem = cornu.Problem("phi'' = 1 + lambda*cos(phi)")
>>> print(problem.derive(order=2)["sigma_2"])
lambda/2 - sqrt(2)*lambda^2/4
>>> round(problem.solution({"lambda": 0.1}, order="all").value(2.0), 10)
2.1719364385
"""

from ._arrays import Columns
from ._core import VERSION
from ._crossing import Crossing
from ._errors import Error
from ._errors import Warning as Warning  # Not in __all__, where a star import would hide the built-in one.
from ._formulas import Formula, Formulas, OrderStats
from ._plot import Plot
from ._problem import Problem
from ._solution import Solution
from ._verification import Report, Verification

__version__ = VERSION
__all__ = [
    "Columns",
    "Crossing",
    "Error",
    "Formula",
    "Formulas",
    "OrderStats",
    "Plot",
    "Problem",
    "Report",
    "Solution",
    "Verification",
]
