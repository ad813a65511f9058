"""Prints golden/reference/phase-formula.csv: the order-N phase formula, with a common shift, at 200 digits.

Usage: python3 tools/formula_values.py > golden/reference/phase-formula.csv   (needs mpmath)

This uses nothing of cornu's. The slope p and the phase come from the two implicit equations

    y = p - sum((-1)^k T_k(p)/k!),    p^2/2 = Phi + g(Phi),

solved as power series in the amplitudes and cut at order N.
"""

import csv
from pathlib import Path
from typing import Any

import mpmath as mp
from fit_tail import tail

ORDERS = [1, 3, 8]
POINTS = [0.0, 1e-300, 0.01, 0.05, 0.3, 1.0, 2.2, 3.7, 5.0, 6.9, 9.0, 13.0, 20.0, 55.5, 300.0, 1e4, 1e6, 3e7, 1e8]
EXTRA_CASES = {
    "negative-shift": [(1, 0.1, 3.5), (2, -0.03, 0.4)],
    "sparse": [(1, 0.002, 0.7), (500, 0.001, 2.1)],
    "large": [(1, 0.5, 1.0)],
}

Series = list[Any]
Waves = dict[int, Any]


def times(a: Series, b: Series) -> Series:
    return [mp.fsum(a[m] * b[k - m] for m in range(k + 1)) for k in range(len(a))]


def compose(taylor: list[Any], step: Series) -> Series:
    result = [mp.mpf(0)] * len(step)
    for coefficient in reversed(taylor):
        result = times(result, step)
        result[0] += coefficient
    return result


def moment(power: Waves, k: int, y: Any, count: int) -> list[Any]:
    """The Taylor coefficients of T_k about y."""
    taylor = [mp.mpf(0)] * count
    for j, harmonic in power.items():
        if j > 0:
            weight = 2 * mp.mpc(0, j) ** k * mp.expj(j * y * y / 2) * harmonic
            taylor[0] += (weight * tail(mp.sqrt(j) * y) / mp.sqrt(j)).real
            before, own = mp.mpf(0), mp.mpf(1)
            for m in range(1, count):
                taylor[m] -= (weight * own).real / m
                before, own = own, 1j * j * (y * own + before) / m
    return taylor


def values(modes: list[tuple[int, float, float]], order: int, x: float) -> tuple[Any, Any]:
    g: Waves = {0: mp.fsum(size * mp.sin(phase) / n for n, size, phase in modes)}
    for n, size, phase in modes:
        g[n] = size * mp.expj(-phase) / (2j * n)
        g[-n] = mp.conj(g[n])
    powers: list[Waves] = [{0: mp.mpf(1)}]
    for _ in range(order):
        powers.append({})
        for j, a in powers[-2].items():
            for n, b in g.items():
                powers[-1][j + n] = powers[-1].get(j + n, 0) + a * b
    weights = {k: (-1) ** k / mp.factorial(k) for k in range(1, order + 1)}
    y = x - mp.fsum(weight * moment(powers[k], k, mp.mpf(0), 1)[0] for k, weight in weights.items())

    moments = {k: moment(powers[k], k, y, order) for k in weights}
    slope = [mp.mpf(0)] * (order + 1)
    for _ in range(order):
        terms = {k: compose(moments[k], slope) for k in weights}
        slope = [mp.fsum(weights[k] * terms[k][m - k] for k in range(1, m + 1)) for m in range(order + 1)]
    energy = [y * a + b / 2 for a, b in zip(slope, times(slope, slope), strict=True)]
    jets = [
        mp.fsum(z * mp.mpc(0, n) ** j * mp.expj(n * y * y / 2) for n, z in g.items()).real / mp.factorial(j)
        for j in range(order)
    ]
    phase_terms = [mp.mpf(0)] * (order + 1)
    for _ in range(order):
        phase_terms = [a - b for a, b in zip(energy, [0, *compose(jets, phase_terms)], strict=False)]
    return y * y / 2 + mp.fsum(phase_terms), y + mp.fsum(slope)


def main() -> None:
    mp.mp.dps = 200
    cases: dict[str, list[tuple[int, float, float]]] = {}
    with (Path(__file__).parent.parent / "golden/reference/cases.csv").open() as file:
        for row in csv.DictReader(file):
            cases.setdefault(row["case"], []).append((int(row["n"]), float(row["amplitude"]), float(row["phase"])))
    print("modes,order,x,phi,dphi")
    for modes in [cases["single"], cases["mode-3"], cases["three"], *EXTRA_CASES.values()]:
        listed = " ".join(f"{n} {size} {phase}" for n, size, phase in modes)
        for order in ORDERS:
            for x in POINTS:
                print(listed, order, x, *(mp.nstr(value, 18) for value in values(modes, order, x)), sep=",")


if __name__ == "__main__":
    main()
