"""cornu's expression trees in SymPy."""

from collections.abc import Iterable
from typing import Any

import sympy

from ._errors import Error
from ._inputs import symbol

CONSTANTS = {"pi": sympy.pi, "euler_gamma": sympy.EulerGamma, "inf": sympy.oo}
FUNCTIONS = {
    "sin": sympy.sin,
    "cos": sympy.cos,
    "tan": sympy.tan,
    "atan": sympy.atan,
    "exp": sympy.exp,
    "ln": sympy.log,
    "abs": sympy.Abs,
    "sgn": sympy.sign,
    "C": sympy.fresnelc,
    "S": sympy.fresnels,
    "besselj": sympy.besselj,
}


def convert(
    nodes: list[tuple[str, str, list[int]]], time: str, symbols: Iterable[Any], sign: int | None, first_mode: int
) -> Any:
    """The last of the nodes, each of which names its children by their places in the list."""
    builder, built = _Builder(time, symbols, sign, first_mode), list[Any]()
    for kind, text, children in nodes:
        built.append(builder.node(kind, text, [built[at] for at in children]))
    return built[-1]


class _Builder:
    def __init__(self, time: str, symbols: Iterable[Any], sign: int | None, first_mode: int) -> None:
        self.first_mode = first_mode
        self.symbols: dict[str, Any] = {}
        self.bases: dict[str, Any] = {}
        for own in symbols:
            if not isinstance(own, sympy.Symbol | sympy.IndexedBase):
                raise Error(f"{own!r} is not a SymPy symbol", "make it with sympy.Symbol or sympy.IndexedBase")
            (self.symbols if isinstance(own, sympy.Symbol) else self.bases)[symbol(own.name)] = own
        self.time, self.is_one_sided = self.symbol(time), sign is not None
        self.sign = sympy.Piecewise((1, self.time >= 0), (-1, True)) if sign is None else sympy.Integer(sign)

    def symbol(self, name: str) -> Any:
        stem, _, index = name.rpartition("_")
        if name not in self.symbols and stem in self.bases and index.isdigit():
            return self.bases[stem][int(index)]
        return self.symbols.get(name, sympy.Symbol(name))

    def node(self, kind: str, text: str, parts: list[Any]) -> Any:
        match kind:
            case "number":
                return sympy.Rational(text)
            case "decimal":
                return sympy.Float(text)
            case "constant":
                return CONSTANTS[text]
            case "sign":
                return self.sign
            case "symbol":
                return self.symbol(text)
            case "indexed":
                return self.bases.get(text, sympy.IndexedBase(text))[parts[0]]
            case "add":
                return sympy.Add(*parts)
            case "multiply":
                return sympy.Mul(*parts)
            case "power":
                return sympy.Pow(*parts)
            case "call":
                return self.call(text, parts)
            case "open sum" | "sum":
                return sympy.Sum(parts[0], (self.symbol(text), *(parts[1:] or (self.first_mode, sympy.oo))))
            case "integral":
                return sympy.Integral(parts[0], (self.symbol(text), *parts[1:]))
            case _:
                name, times = text.split()
                return sympy.diff(parts[0], self.symbol(name), int(times)).subs(self.symbol(name), parts[1])

    def call(self, name: str, arguments: list[Any]) -> Any:
        argument = arguments[0]
        # The solutions are smooth where these turn, but SymPy would differentiate them into delta functions.
        if name in ("abs", "sgn") and self.time in argument.free_symbols:
            ratio = argument / self.time
            if self.is_one_sided and ratio.is_positive:
                return self.sign * argument if name == "abs" else self.sign
            if name == "abs":
                return argument * sympy.Piecewise((1, argument >= 0), (-1, True))
            return sympy.Piecewise((1, argument > 0), (-1, argument < 0), (0, True))
        return FUNCTIONS[name](*arguments)
