"""Fits the Fresnel tail W(z) and prints src/kernel/tail_table.rs.

Usage: python3 tools/fit_tail.py | rustfmt --config-path . > src/kernel/tail_table.rs   (needs mpmath)

W(z) = exp(-i z^2/2) * (the integral of exp(i t^2/2) from z to infinity). Each piece is a Chebyshev interpolant of the
least degree whose error stays under TOLERANCE of |W|.
"""

from collections.abc import Callable
from typing import Any

import mpmath as mp

TOLERANCE = 6e-17
NEAR_PIECES = 7  # each of width 1, in powers of z minus the piece's centre
FAR_EDGES = [7, 9, 12, 17, 26, 50, 250]  # from each edge up, in powers of 1/z^4

mp.mp.dps = 60


def tail(z: Any) -> Any:
    root = mp.sqrt(mp.mpc(0, -0.5))
    return mp.sqrt(mp.pi) / (2 * root) * mp.exp((root * z) ** 2) * mp.erfc(root * z)


def fit(function: Callable[[Any], Any], ends: list[Any], error: Callable[[Any, Any], Any]) -> list[Any]:
    """Coefficients from the highest power down; `error` weighs the difference at a point."""
    points = mp.linspace(ends[0], ends[1], 201)[1:]
    exact = [function(point) for point in points]
    for count in range(2, 40):
        coefficients: list[Any] = mp.chebyfit(function, ends, count)
        if all(error(t, mp.polyval(coefficients, t) - w) < TOLERANCE for t, w in zip(points, exact, strict=True)):
            return coefficients
    raise RuntimeError("no degree is high enough")


def near(start: int) -> list[Any]:
    centre = start + mp.mpf(0.5)
    return fit(lambda t: tail(centre + t), [-0.5, 0.5], lambda _, gap: abs(gap / tail(start + 1)))


def far(start: int, end: Any) -> list[Any]:
    """W = P(v)/z^3 + i Q(v)/z with v = 1/z^4; the result holds P + i Q."""

    def scaled(v: Any) -> Any:
        z = v ** mp.mpf(-0.25)
        w = tail(z)
        return mp.mpc(w.real * z**3, w.imag * z)

    ends = [mp.mpf(end) ** -4, mp.mpf(start) ** -4]
    return fit(scaled, ends, lambda v, gap: mp.hypot(gap.real * mp.sqrt(v), gap.imag))


def main() -> None:
    pieces = [(start, near(start)) for start in range(NEAR_PIECES)]
    pieces += [(start, far(start, end)) for start, end in zip(FAR_EDGES, [*FAR_EDGES[1:], mp.inf], strict=True)]
    print("//! Polynomials for the Fresnel tail W(z), made by `tools/fit_tail.py` in cornu's source.\n")
    print("/// How many pieces are near: of width 1, and in powers of z minus their centre.")
    print("/// The others give P + i Q in powers of 1/z⁴, for W = P/z³ + i Q/z.")
    print(f"pub const NEAR: usize = {NEAR_PIECES};\n")
    print("/// Where each piece starts, and its real and imaginary coefficients from the highest power down.")
    print(f"pub const PIECES: [(f64, &[[f64; 2]]); {len(pieces)}] = [")
    for start, coefficients in pieces:
        pairs = ", ".join(f"[{float(c.real)!r}, {float(c.imag)!r}]" for c in coefficients)
        print(f"({float(start)!r}, &[{pairs}]),")
    print("];")


if __name__ == "__main__":
    main()
