"""The solution in numbers."""

import math
from collections.abc import Callable
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Columns, doubles
from ._errors import warn
from ._options import Options
from ._source import Binding, warn_of_size


class Solution:
    """A solution in numbers, from `Problem.solution`. Scalars give scalars, arrays keep their shape, NaN gives NaN."""

    def __init__(self, binding: Binding, options: Options) -> None:
        self._binding, self._options = binding, options
        self._columns = binding.source.read().columns()
        self._model, self._evaluator = binding.source.solve(options).evaluator(binding.values, binding.table())
        warn_of_size(self._model, options)
        warn(self._evaluator.warning())
        self._low, self._high = self._trusted()

    def _trusted(self) -> tuple[float, float]:
        """Times between which there is nothing to warn of, so that a call there need not ask."""
        if self._model.range_warning(self._options, -math.inf, math.inf) is None:
            return -math.inf, math.inf
        low, high = (0.999 * end for end in self._model.range(self._options))
        return (math.inf, -math.inf) if self._model.range_warning(self._options, low, high) else (low, high)

    @overload
    def value(self, x: float) -> float: ...
    @overload
    def value(self, x: ArrayLike) -> Any: ...
    def value(self, x: Any) -> Any:
        """The resonant unknown, φ(x) or ω(x)."""
        if self._is_plain(x):
            return self._evaluator.value(x)
        return self._fill(self._evaluator.values, x, 1)[0]

    @overload
    def derivative(self, x: float) -> float: ...
    @overload
    def derivative(self, x: ArrayLike) -> Any: ...
    def derivative(self, x: Any) -> Any:
        """Its slope, φ′(x) or ω′(x)."""
        if self._is_plain(x):
            return self._evaluator.derivative(x)
        return self._fill(self._evaluator.derivatives, x, 1)[0]

    def state(self, x: ArrayLike) -> Columns:
        """Every unknown by name, and the slopes of those with two primes, such as `dphi`."""
        if self._is_plain(x):
            return Columns(self._columns, self._evaluator.state(x))  # type: ignore[arg-type]
        return Columns(self._columns, self._fill(self._evaluator.states, x, len(self._columns)))

    @property
    def shift(self) -> float:
        """The standard equation's σ, or the frequency equation's constant a. With drift it is NaN."""
        return self._evaluator.shift()

    def _is_plain(self, x: Any) -> bool:
        is_scalar = isinstance(x, float) or (isinstance(x, int) and abs(x) < 2**63)
        return is_scalar and self._low <= x <= self._high

    def _fill(self, fill: Callable[[Array, Array], None], x: Any, columns: int) -> Any:
        points = doubles(x)
        if self._low != -math.inf and (known := points[~np.isnan(points)]).size:
            warn(self._model.range_warning(self._options, known.min(), known.max()))
        out = np.empty((columns, *points.shape))
        fill(points.reshape(-1), out.reshape(-1))
        return out if points.ndim else out.tolist()

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (self._binding, self._options)

    def __repr__(self) -> str:
        return f"<cornu.Solution for {', '.join(self._columns)}, order {self._options.order or 'all'}>"
