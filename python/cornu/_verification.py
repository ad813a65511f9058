"""Comparisons with a numerical integration."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import doubles
from ._errors import Error
from ._options import Options, Order
from ._source import Binding

_MOST_POINTS = 100_000


class Report(NamedTuple):
    """How one order fared: its largest error, and the power of the amplitude that this scales with, if it shows."""

    order: Order
    error: float
    power: float | None
    verdict: str
    passed: bool


@dataclass(frozen=True, repr=False)
class Verification:
    """The reports of `Problem.verify`, on the solution and on the jumps. It is true if every order stands."""

    solution: tuple[Report, ...]
    jumps: tuple[Report, ...]

    @property
    def passed(self) -> bool:
        """Whether every order stands."""
        return all(report.passed for report in self.solution + self.jumps)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        lines = []
        for heading, reports in ("the solution", self.solution), ("the jumps", self.jumps):
            lines += [f"# {heading}", "order  largest error   power  verdict"] if reports else []
            for order, error, power, verdict, _ in reports:
                lines.append(f"{order:>5}  {error:>13.2e}  {'-' if power is None else f'{power:.2f}':>6}  {verdict}")
        return "\n".join(lines)


def verify(binding: Binding, options: Options, x: ArrayLike | None) -> Verification:
    model = binding.model(options)
    points = np.linspace(*model.range(options), 801) if x is None else doubles(x).reshape(-1)
    if not 0 < points.size <= _MOST_POINTS:
        raise Error(f"x has {points.size} points", f"give from 1 to {_MOST_POINTS}", "Limit")
    if binding.source.read().has_drift():
        # With drift, the solution is from the turning point and the jumps are from the far past.
        of_jumps = binding.source.incoming is not None
        of_solution = not of_jumps
    else:
        of_solution, of_jumps = True, options.order is None or not model.is_papers()
    tables = (
        model.verify(options, points.tolist()) if of_solution else [],
        model.verify_jumps(options) if of_jumps else [],
    )
    return Verification(*(tuple(Report(row[0] or "all", *row[1:]) for row in rows) for rows in tables))
