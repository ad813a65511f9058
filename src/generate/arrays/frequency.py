"""The frequency solution: the inner orders from a table, and the outer solution matched to its end."""

from collections.abc import Iterable, Sequence

import numpy as np

from .common import _Array, _Solution

# Kernel

_SWITCH, _SWITCH_STEP = 4.0, 0.5  # the earliest switch to the outer solution, and the step between places tried
_MATCH, _MATCH_POWERS = 7.0, 20  # the table's end, and the powers of 1/x that are exact there
_NODES = 16


def _forces(waves: dict[int, complex], x: _Array, earlier: Sequence[_Array]) -> _Array:
    """The next order of the forcing, where the orders before it are `earlier`."""
    order = len(earlier)
    jets = np.zeros((order + 1, *x.shape))
    for n, z in waves.items():
        term = 2 * z * np.exp(1j * n * x * x)
        for j in range(order + 1):
            jets[j] += term.real
            term *= 1j * n / (j + 1)
    series = np.zeros_like(jets)
    for j in range(order, -1, -1):
        for m in range(order - j, 0, -1):
            series[m] = x * sum(earlier[k] * series[m - 1 - k] for k in range(m))
        series[0] = jets[j]
    return np.asarray(series[order])


def _product(a: _Array, b: _Array) -> _Array:
    """The product of two series, each indexed by harmonic (centred), power of 1/x and power of ln x."""
    product = np.zeros((len(a) + len(b) - 1, *a.shape[1:]), complex)
    used = np.flatnonzero(b.any(axis=(1, 2)))
    powers, logs = a.shape[1:]
    for j, p, q in zip(*a.nonzero(), strict=True):
        product[j + used, p:, q:] += a[j, p, q] * b[used, : powers - p, : logs - q]
    return product


def _padded(series: _Array, reach: int) -> _Array:
    extra = reach - len(series) // 2
    return np.pad(series, ((extra, extra), (0, 0), (0, 0)))


def _euler(series: _Array, plus: float) -> _Array:
    """(x d/dx + plus) applied to a series whose last two indices are the powers of 1/x and ln x."""
    powers, logs = series.shape[-2:]
    result = series * (plus - np.arange(powers))[:, None]
    result[..., :-1] += series[..., 1:] * np.arange(1, logs)
    return np.asarray(result)


def _at(series: _Array, x: _Array) -> _Array:
    if series.size == 0:
        return np.zeros_like(x)
    return np.asarray(np.polynomial.polynomial.polyval2d(1 / x, np.log(x), series))


class _Frequency(_Solution):
    """Outside, omega = x (1 + M) + the sum of U_j exp(i j theta)/x, with theta = x^2 (1 + M)."""

    def __init__(self, constant: float, modes: Iterable[Sequence[float]], order: int, depth: int, region: str) -> None:
        super().__init__(constant, modes)
        # A factor n that all the mode numbers share is one more change of scale, by sqrt(n).
        common = int(np.gcd.reduce(list(self._waves))) if self._waves else 1
        self._waves = {n // common: z for n, z in self._waves.items()}
        self._root, self._constant = common**0.5, float(constant)
        self._mean: list[_Array] = []
        self._harmonics: list[_Array] = []
        self._match(self._tabulate(order), max(_MATCH_POWERS, depth + 1) + 1)
        reach = len(self._harmonics[-1]) // 2
        total = np.sum([_padded(series, reach) for series in self._harmonics], axis=0)
        self._outer_mean = np.sum(self._mean, axis=0).real[: depth + 2]
        self._outer = {j: total[reach + j, :depth] for j in range(1, reach + 1) if total[reach + j].any()}
        self._switch = self._best_switch() if region == "auto" else {"inner": np.inf, "outer": 0.0}[region]

    def _best_switch(self) -> float:
        """The switch moves out for as long as that brings the two solutions clearly closer."""

        def gap(start: float) -> float:
            x = start + _SWITCH_STEP * np.arange(_NODES) / _NODES
            return float(np.abs(self._from_table(x, False) - self._from_outer(x, False)).max())

        switch = _SWITCH
        while switch + _SWITCH_STEP < _MATCH and gap(switch + _SWITCH_STEP) < 0.7 * gap(switch):
            switch += _SWITCH_STEP
        return switch

    def _tabulate(self, order: int) -> list[float]:
        """Integrates the order-by-order equations on Chebyshev panels, and returns each order at the end."""
        cheb = np.polynomial.chebyshev
        count = int(np.ceil(order * max(self._waves, default=1) * _MATCH**2 / 2))
        nodes, width = cheb.chebpts1(_NODES), _MATCH / count
        to_coefficients = np.linalg.inv(cheb.chebvander(nodes, _NODES - 1))
        weights = cheb.chebval(np.append(nodes, 1), cheb.chebint(to_coefficients, lbnd=-1)) * width / 2
        x = (np.arange(count)[:, None] + (nodes + 1) / 2) * width
        terms: list[_Array] = []
        slope, ends = np.zeros_like(x), []
        for _ in range(order):
            force = _forces(self._waves, x, terms)
            integrals = force @ weights
            totals = integrals[:, -1].cumsum()
            terms.append(integrals[:, :-1] + np.append(0, totals[:-1])[:, None])
            slope += force
            ends.append(float(totals[-1]))
        self._table = [to_coefficients @ part.T for part in (np.sum(terms, axis=0) / x, slope)]
        return ends

    def _match(self, ends: list[float], powers: int) -> None:
        """Finds M and the U_j order by order; the inner orders fix M's coefficient of 1/x."""
        highest = max(self._waves, default=1)
        forcing = np.zeros((2 * highest + 1, powers, (len(ends) + 1) // 2), complex)
        for n, z in self._waves.items():
            forcing[highest + n, 0, 0], forcing[highest - n, 0, 0] = z, np.conj(z)
        derivative = 1j * np.arange(-highest, highest + 1)[:, None, None]
        table: dict[tuple[int, int], _Array] = {}  # order m of U^j/j!
        for m, end in enumerate(ends):
            force = _padded(forcing, (m + 1) * highest) * (m == 0)
            for j in range(1, m + 1):
                parts = [_product(table[i, 1], table[m - i, j - 1]) for i in range(1, m + 2 - j) if j > 1]
                table[m, j] = np.sum(parts, axis=0) / j if parts else self._harmonics[m - 1]
                force += _product(forcing * derivative**j, table[m, j])
            self._solve(force)
            self._mean[m][1, 0] = end - self._expanded(np.array([_MATCH]))[m][0]

    def _solve(self, force: _Array) -> None:
        reach, (powers, logs) = len(force) // 2, force.shape[1:]
        steady, mean = force[reach].copy(), np.zeros((powers, logs + 1), complex)
        for p in range(powers):
            for q in reversed(range(logs)):
                if p != 1:
                    mean[p, q] = (steady[p, q] - (q + 1) * mean[p, q + 1]) / (1 - p)
                elif q > 0:
                    mean[p, q] = steady[p, q - 1] / q
        j = np.arange(-reach, reach + 1)[:, None]
        for earlier, series in zip(self._mean, reversed(self._harmonics), strict=True):
            force -= 1j * j[..., None] * _padded(_product(_euler(earlier, 2)[None], series), reach)
        per_speed = np.where(j == 0, 0, -0.5j / np.where(j == 0, 1, j))
        for p in range(powers):
            lower = _euler(force[:, : p - 1], -1)[:, p - 2] if p >= 2 else 0
            force[:, p] = (force[:, p] - lower) * per_speed
        self._mean.append(mean[:, :logs])
        self._harmonics.append(force)

    def _expanded(self, x: _Array) -> list[_Array]:
        """The outer solution expanded again in the amplitudes: the inner orders, at large x."""
        mean = [x * _at(series.real, x) for series in self._mean]
        orders = [term.copy() for term in mean]
        for k, series in enumerate(self._harmonics):
            positive = series[len(series) // 2 :]
            for j in np.flatnonzero(positive.any(axis=(1, 2))):
                wave = [2 * _at(positive[j], x) * np.exp(1j * j * x * x) / x]
                for m in range(1, len(mean) - k):
                    wave.append(1j * j * x / m * sum((i + 1) * mean[i] * wave[m - 1 - i] for i in range(m)))
                for total, part in zip(orders[k:], wave, strict=True):
                    total += part.real
        return orders

    def _from_table(self, x: _Array, derivative: bool) -> _Array:
        table = self._table[derivative]
        fraction, panel = np.modf(x / _MATCH * table.shape[1])
        coefficients = table.take(panel.astype(int), axis=1, mode="clip")
        return np.asarray(np.polynomial.chebyshev.chebval(2 * fraction - 1, coefficients, tensor=False))

    def _beyond_table(self, x: _Array, derivative: bool) -> _Array:
        terms = self._expanded(x)
        parts = [_forces(self._waves, x, terms[:k]) if derivative else term / x for k, term in enumerate(terms)]
        return np.asarray(np.sum(parts, axis=0))

    def _from_outer(self, x: _Array, derivative: bool) -> _Array:
        x = np.minimum(x, 1e100)
        mean = _at(self._outer_mean, x)
        total = _at(_euler(self._outer_mean, 1), x) if derivative else mean
        turns, speed = x * x * (mean + 1) * (1 / (2 * np.pi)), total + mean + 2
        turns -= np.rint(turns)
        for j, series in self._outer.items():
            own = _at(series, x)
            own = _at(_euler(series, -1), x) / (x * x) + 1j * j * speed * own if derivative else own / (x * x)
            total = total + 2 * (own * np.exp(2j * np.pi * j * turns)).real
        return total

    def _evaluate(self, x: _Array, derivative: bool) -> _Array:
        time = x * (self._rate * self._root)
        size, change = np.abs(time), np.full_like(x, np.nan)
        for inside, method in (
            (size < min(self._switch, _MATCH), self._from_table),
            ((size >= _MATCH) & (size < self._switch), self._beyond_table),
            (size >= self._switch, self._from_outer),
        ):
            if inside.any():
                change[inside] = method(size[inside], derivative)
        scale = self._constant if derivative else time * (self._sign * self._rate / self._root)
        return np.asarray((change + 1) * scale)
