"""The phase solution from its compact form."""

from collections.abc import Iterable, Sequence

import numpy as np

from .common import Error, _Array, _Solution

# Kernel

# A coefficient and its factors: 0 is y, 2j + 1 is g_j and 2k is T_k.
_Term = tuple[float, list[int]]
# The terms of one rho_k, and those of its derivative.
_Order = tuple[list[_Term], list[_Term]]
# Where a piece of the Fresnel tail starts, whether it is near, and its coefficients from the highest power down.
_Piece = tuple[float, bool, list[tuple[float, float]]]

_FARTHEST = 1.5e8  # beyond this the oscillations are below rounding
_ROOT_PI = float(np.sqrt(np.pi))


def _tail(z: _Array, pieces: list[_Piece]) -> _Array:
    """W(z) = exp(-i z^2/2) times the integral of exp(i t^2/2) from z to infinity, for z >= 0 in rising order."""
    w = np.empty(z.size, complex)
    edges = [*z.searchsorted([piece[0] for piece in pieces]).tolist(), z.size]
    for (start, is_near, coefficients), first, last in zip(pieces, edges, edges[1:], strict=False):
        if first == last:
            continue
        own = z[first:last]
        t = own - (start + 0.5) if is_near else 1 / (own * own) ** 2
        re, im = coefficients[0][0] * t, coefficients[0][1] * t
        for a, b in coefficients[1:-1]:
            re += a
            re *= t
            im += b
            im *= t
        re += coefficients[-1][0]
        im += coefficients[-1][1]
        w.real[first:last], w.imag[first:last] = (re, im) if is_near else (re / (own * own * own), im / own)
    return w


def _is_strong(modes: list[tuple[int, float, float]]) -> bool:
    """Whether the right side of the equation reaches zero."""

    def force(w: _Array) -> _Array:
        return sum((size * np.cos(n * w - phase) for n, size, phase in modes), np.ones_like(w))

    if sum(abs(size) for _, size, _ in modes) < 1 - 1e-14:
        return False
    grid = np.linspace(0, 2 * np.pi, 16 * max(n for n, _, _ in modes), endpoint=False)
    samples = force(grid)
    lowest = grid[(samples <= np.roll(samples, 1)) & (samples <= np.roll(samples, -1))]
    start, end = lowest - grid[1], lowest + grid[1]
    for _ in range(50):
        left, right = (2 * start + end) / 3, (start + 2 * end) / 3
        is_left = force(left) < force(right)
        start, end = np.where(is_left, start, left), np.where(is_left, right, end)
    return bool(min(samples.min(), force(start).min()) <= 1e-14)


def _zeta_change(s: _Array, change: _Array) -> _Array:
    """Hurwitz's zeta(1/2, s + change) - zeta(1/2, s), by Euler and Maclaurin."""

    def difference(start: int, power: float) -> _Array:
        return np.asarray((start + s) ** power * np.expm1(power * np.log1p(change / (start + s))))

    total = sum((difference(m, -0.5) for m in range(12)), difference(12, -0.5) / 2 - 2 * difference(12, 0.5))
    weight = 0.25
    for k, bernoulli in zip(range(2, 14, 2), [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730], strict=True):
        total = total + bernoulli * weight * difference(12, 0.5 - k)
        weight *= (k - 0.5) * (k + 0.5) / ((k + 1) * (k + 2))
    return total


def _exact_shift(modes: list[tuple[int, float, float]]) -> float:
    """Sigma to all orders: minus the mean of zeta(1/2, (w + g(w))/2pi), by tanh-sinh quadrature."""
    if _is_strong(modes):
        raise Error("the resonance is strong: the right side reaches zero, so there is no all-orders shift")
    count, last = 64 * max((n for n, _, _ in modes), default=1), np.inf
    while count <= 1 << 20:
        t = np.linspace(-4.5, 4.5, 2 * count + 1)
        growth = np.exp(np.pi * np.sinh(t))
        s, g = growth / (1 + growth), np.zeros_like(t)
        for n, size, phase in modes:
            g += 2 * size / n * np.sin(n * np.pi * s) * np.cos(n * np.pi * s - phase)
        sigma = float(-np.sum(_zeta_change(s, g / (2 * np.pi)) * np.pi * np.cosh(t) * s / (1 + growth)) * 4.5 / count)
        if abs(sigma - last) < 1e-14:
            return sigma
        count, last = 2 * count, sigma
    raise Error("the all-orders shift has not converged; use smaller amplitudes")


class _Phase(_Solution):
    """phi = y^2/2 + the sum of rho_k(y, g_j, T_k), at y = |x| + sqrt(pi) sigma."""

    def __init__(
        self, constant: float, modes: Iterable[Sequence[float]], shift: str, orders: list[_Order], tail: list[_Piece]
    ) -> None:
        super().__init__(constant, modes)
        order, highest = len(orders), max(self._waves, default=0)
        g = np.zeros(2 * highest + 1, complex)
        for n, z in self._waves.items():
            g[highest + n], g[highest - n] = z / (1j * n), np.conj(z / (1j * n))
        g[highest] = self._offset = -g.sum().real

        # What E^j adds to each g_j, and what E^j W adds to each T_k.
        j, power = np.arange(1, order * highest + 1), np.ones(1, complex)
        jets, moments = np.zeros((order, j.size), complex), np.zeros((order, j.size), complex)
        for k in range(order):
            power, used = np.convolve(power, g), j[: (k + 1) * highest]
            jets[k, :highest] = 2 * g[highest + 1 :] * (1j * j[:highest]) ** k
            moments[k, : used.size] = 2 * power[used.size + 1 :] * (1j * used) ** (k + 1) / np.sqrt(used)
        present = moments.any(axis=0)
        self._harmonics, self._jets, self._moments = j[present].tolist(), jets[:, present], moments[:, present]
        self._at_zero = (moments.real - moments.imag).sum(axis=1) * _ROOT_PI / 2
        self._tail = tail

        shifts = np.cumsum([0, *(-self._at_zero / np.cumprod(-np.arange(1.0, order + 1)))])
        self._shift = _exact_shift(self._modes) * _ROOT_PI if shift == "exact" else float(shifts[order])
        paper = [(float(shifts[order - 1 - k]), orders[k : k + 1]) for k in range(order)]
        self._passes = paper if shift == "paper" else [(self._shift, orders)]

    def sigma(self) -> float:
        """The shift."""
        return self._shift / _ROOT_PI

    def _factors(self, y: _Array) -> list[_Array]:
        """y, g_0, T_1, g_1, T_2 and so on."""
        y = np.fmin(y, _FARTHEST)
        rank = np.abs(y).argsort(kind="stable")
        size = np.abs(y)[rank]
        turns = size * size / (4 * np.pi)
        turns -= np.rint(turns)
        first = np.exp(2j * np.pi * turns)
        jets, moments = np.zeros((2, self._at_zero.size, y.size))
        last, wave = 0, np.ones_like(first)
        for j, jet, moment in zip(self._harmonics, self._jets.T, self._moments.T, strict=True):
            last, wave = j, wave * first if j == last + 1 else first**j
            for total, weights, part in ((jets, jet, wave), (moments, moment, wave * _tail(size * j**0.5, self._tail))):
                for k in weights.nonzero()[0]:
                    total[k] += (weights[k] * part).real
        jets[:, rank], moments[:, rank] = jets.copy(), moments.copy()
        jets[0] += self._offset
        # A negative shift makes y negative near x = 0, and T_k - T_k(0) is odd.
        moments[:, y < 0] = 2 * self._at_zero[:, None] - moments[:, y < 0]
        return [y, *(row for pair in zip(jets, moments, strict=True) for row in pair)]

    def _evaluate(self, x: _Array, derivative: bool) -> _Array:
        time, total = np.abs(x) * self._rate, np.zeros_like(x)
        for shift, orders in self._passes:
            factors = self._factors(time + shift)
            for coefficient, own in (term for order in reversed(orders) for term in order[derivative]):
                product = coefficient * factors[own[0]]
                for factor in own[1:]:
                    product *= factors[factor]
                total += product
        y = time + self._shift
        result = (y + total) * np.where(x < 0, -self._rate, self._rate) if derivative else y * (y / 2) + total
        return np.asarray(self._sign * result)
