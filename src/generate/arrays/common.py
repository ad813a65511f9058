"""Modes, errors, and the handling of scalars and arrays."""

from collections.abc import Iterable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Kernel

_Array = NDArray[Any]
_BLOCK = 8192  # points at a time, so that the work stays in the cache


class Error(ValueError):
    """There is no solution for the given numbers."""


def _doubles(*values: float) -> list[Any]:
    """The values as Python floats, since NumPy's narrow types would round or wrap in the arithmetic."""
    if any(np.ma.is_masked(value) or np.iscomplexobj(value) or not np.isfinite(float(value)) for value in values):
        raise Error("a parameter, amplitude or phase is not finite and real; use finite values")
    return [float(value) for value in values]


def _checked(modes: Iterable[Sequence[float]]) -> list[tuple[int, float, float]]:
    checked = []
    for mode in modes:
        if len(mode) != 3:
            raise Error("a mode has the wrong length; give each as (n, amplitude, phase)")
        n, amplitude, phase = _doubles(*mode)
        if n != int(n) or not 1 <= n <= 1000:
            raise Error(f"the mode number {n:g} is out of range; use a whole number from 1 to 1000")
        checked.append((int(n), amplitude, phase))
    return checked


class _Solution:
    """An equation with the constant term c, as the standard one in the time sqrt|c| x."""

    def __init__(self, constant: float, modes: Iterable[Sequence[float]]) -> None:
        [constant] = _doubles(constant)
        if constant == 0:
            raise Error("the constant term is zero; use any other value")
        self._rate, self._sign = float(np.sqrt(abs(constant))), float(np.sign(constant))
        self._modes = _checked((n, size / constant, self._sign * phase) for n, size, phase in _checked(modes))
        # The forcing is the sum of z exp(i n w) and its conjugate.
        self._waves: dict[int, complex] = {}
        for n, size, phase in sorted(self._modes):
            if size != 0:
                self._waves[n] = self._waves.get(n, 0) + size / 2 * complex(np.exp(-1j * phase))

    def _evaluate(self, x: _Array, derivative: bool) -> _Array:
        raise NotImplementedError

    def _shaped(self, x: ArrayLike, derivative: bool) -> Any:
        if np.iscomplexobj(x):
            raise Error("x is complex; use real points")
        points = np.asarray(x, dtype=float)
        flat, out = points.ravel(), np.empty(points.size)
        with np.errstate(all="ignore"):
            for start in range(0, flat.size, _BLOCK):
                out[start : start + _BLOCK] = self._evaluate(flat[start : start + _BLOCK], derivative)
        if np.ma.isMaskedArray(x):
            return np.ma.array(out.reshape(points.shape), mask=np.ma.getmaskarray(x).copy())
        return float(out[0]) if points.ndim == 0 else out.reshape(points.shape)

    @overload
    def value(self, x: float) -> float: ...
    @overload
    def value(self, x: Sequence[Any] | _Array) -> NDArray[np.float64]: ...
    def value(self, x: ArrayLike) -> Any:
        """The value at x, a scalar or an array of any shape. NaN gives NaN, and a mask is kept."""
        return self._shaped(x, False)

    @overload
    def derivative(self, x: float) -> float: ...
    @overload
    def derivative(self, x: Sequence[Any] | _Array) -> NDArray[np.float64]: ...
    def derivative(self, x: ArrayLike) -> Any:
        """The derivative at x, a scalar or an array of any shape."""
        return self._shaped(x, True)
