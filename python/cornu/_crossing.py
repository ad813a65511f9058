"""The jumps in numbers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Columns, doubles
from ._errors import warn
from ._inputs import real
from ._options import Options
from ._source import Binding, warn_of_size


class Crossing:
    """The jumps across a resonance, from `Problem.crossing`.

    A jump is the outgoing unforced solution less the incoming one, both taken when the incoming one reaches resonance.
    """

    def __init__(self, binding: Binding, options: Options, budget_order: int | None) -> None:
        self._binding, self._options, self._budget_order = binding, options, budget_order
        problem = binding.source.read()
        columns = problem.columns()
        self._names = [problem.time(), columns[0], *(f"delta_{name}" for name in columns)]
        model, self._crossing = binding.source.solve(options).crossing(binding.values, binding.table())
        self._takes_phases = False
        warn_of_size(model, options)

    def jump(self, incoming: ArrayLike | None = None) -> Columns:
        """The time and the phase at resonance, then `delta_phi`, `delta_dphi`, `delta_E` and so on.

        `incoming` is a phase or an array of them. Without it, the jump is that of the problem's own start. A phase
        that is not finite, or lies on a separatrix, gives NaN.
        """
        if isinstance(incoming, float) and self._takes_phases:
            row, warning = self._crossing.jump(incoming)
            if warning:
                warn(warning)
            return Columns(self._names, row)
        time, phases = self._arrival(incoming)
        out = np.empty((len(self._names), *phases.shape))
        out[0], out[1] = time, phases
        warn(self._crossing.jumps(phases.reshape(-1), out[2:].reshape(-1)))
        return Columns(self._names, out if phases.ndim else out.tolist())

    def budget(self, incoming: float | None = None) -> dict[tuple[int, int], Columns]:
        """The parts of the jump at one phase, by their order in the modes and their order in the drift.

        They go through the crossing's order, or the third if none was asked for.
        """
        if self._budget_order != self._options.order:
            options = self._options._replace(order=self._budget_order)
            return Crossing(self._binding, options, self._budget_order).budget(incoming)
        time, phases = self._arrival(None if incoming is None else real("the incoming phase", incoming))
        parts = self._crossing.budget(phase := float(phases))
        return {(modes, drift): Columns(self._names, [time, phase, *changes]) for modes, drift, changes in parts}

    def _arrival(self, incoming: Any) -> tuple[float, Array]:
        if incoming is None:
            time, phase = self._crossing.arrival()
            return time, np.array(phase)
        # This refuses a problem with a start of its own, which would otherwise be dropped in silence.
        self._binding.source._replace(incoming="0").read()
        self._takes_phases = True
        return 0.0, doubles(incoming)

    def __reduce__(self) -> tuple[Any, ...]:
        return Crossing, (self._binding, self._options, self._budget_order)

    def __repr__(self) -> str:
        return f"<cornu.Crossing with {', '.join(self._names[2:])}, order {self._options.order or 'all'}>"
