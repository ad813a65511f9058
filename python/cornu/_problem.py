"""An equation, and everything that can be asked of it."""

import os
import re
from collections.abc import Iterable
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _inputs, _options, _verification
from ._arrays import doubles
from ._crossing import Crossing
from ._errors import Error, warn
from ._formulas import Formulas
from ._inputs import Modes, Values
from ._options import Form, Order, Region, Shift, ignore, options
from ._plot import Plot
from ._solution import Solution
from ._source import Binding, Source
from ._verification import Verification


class Problem:
    """An equation or a system: its text, a file that holds it, or SymPy equations.

    `small` names the symbols that count the orders, in place of the amplitudes. The methods' keywords are the command
    line's options. `values` maps each parameter's name to a number. `modes` fills open sums: it is rows of
    (n, amplitude, phase), columns by name, or a file. `incoming` is the phase of a start from the far past.
    """

    def __init__(self, equation: Any, *, small: Any = None) -> None:
        text, self._symbols = _text(equation)
        self._source = Source(_options.text(text), _options.names(small))
        warn(*self._source.read().warnings())

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names that need values, as they first appear."""
        return tuple(self._source.read().parameters())

    @property
    def columns(self) -> tuple[str, ...]:
        """The names in a state: each unknown, and after one with two primes its slope."""
        return tuple(self._source.read().columns())

    @property
    def time(self) -> str:
        """The name of the independent variable."""
        return self._source.read().time()

    def __str__(self) -> str:
        return self._source.read().text()

    def __repr__(self) -> str:
        small = f", small={list(self._source.small)}" if self._source.small else ""
        return f"Problem({str(self)!r}{small})"

    def derive(
        self,
        order: Order | None = None,
        *,
        only: str | Iterable[str] | None = None,
        form: Form | None = None,
        incoming: Any = None,
        shift: Shift | None = None,
        region: Region | None = None,
        depth: int | None = None,
        max_terms: int | None = None,
        check: bool = False,
    ) -> Formulas:
        """The formulas, through the third order by default.

        `only` is "sigma", "jump", or the names of definitions. `check` also proves them by a second, slower route.
        """
        part, names, implied = _options.selection(_options.names(only), self.columns)
        order = implied if order is None else order
        chosen = options(order, only=part, form=form, shift=shift, region=region, depth=depth, max_terms=max_terms)
        if part == "jump" or (part == "sigma" and shift != "exact"):
            ignore(chosen, f'only="{part}"', "shift")
        source, symbols = self._starting(incoming)
        for own in symbols:
            if own.is_nonpositive and _inputs.symbol(own.name) in source.read().constant_parameters():
                warn(f"formulas take {own} as positive, against its assumption; write minus a positive symbol instead")
        return Formulas(source, chosen, names, symbols, source.solve(chosen).check() if check else None)

    def generate(
        self,
        format: Literal["rust", "python", "c"],
        order: Order = 3,
        *,
        only: Literal["jump"] | None = None,
        incoming: Any = None,
        shift: Shift | None = None,
        region: Region | None = None,
        depth: int | None = None,
    ) -> str:
        """The source of an evaluator that stands alone."""
        chosen = options(order, only=only, shift=shift, region=region, depth=depth)
        if only == "jump":
            ignore(chosen, "the jumps", "shift")
        return self._starting(incoming)[0].solve(chosen).generate(_options.text(str(format)))

    def solution(
        self,
        values: Values | None = None,
        *,
        modes: Modes | None = None,
        order: Order = 3,
        incoming: Any = None,
        shift: Shift | None = None,
        region: Region | None = None,
        depth: int | None = None,
    ) -> Solution:
        """The solution in numbers. Other values, modes or incoming phases do not derive it again."""
        return Solution(self._bind(values, modes, incoming), self._numeric(order, shift, region, depth))

    def crossing(
        self, values: Values | None = None, *, modes: Modes | None = None, order: Order | None = None
    ) -> Crossing:
        """The jumps for any incoming phase: by default to all orders, or to the third with drift."""
        default: Order = 3 if self._source.read().has_drift() else "all"
        chosen = options(default if order is None else order, only="jump")
        return Crossing(self._bind(values, modes, None), chosen, 3 if order is None else chosen.order)

    def verify(
        self,
        values: Values | None = None,
        *,
        modes: Modes | None = None,
        order: Order = 3,
        x: ArrayLike | None = None,
        incoming: Any = None,
        shift: Shift | None = None,
        region: Region | None = None,
        depth: int | None = None,
    ) -> Verification:
        """Compares each order with a numerical integration, at the points `x` or around the resonance."""
        return _verification.verify(self._bind(values, modes, incoming), self._numeric(order, shift, region, depth), x)

    def plot(
        self,
        values: Values | None = None,
        *,
        show: Literal["solution", "terms", "errors", "shift", "jump"] = "solution",
        modes: Modes | None = None,
        order: Order = 3,
        x: ArrayLike | None = None,
        incoming: Any = None,
        shift: Shift | None = None,
        region: Region | None = None,
        depth: int | None = None,
    ) -> Plot:
        """A picture, over the span of `x` or around the resonance."""
        binding, chosen = self._bind(values, modes, incoming), self._numeric(order, shift, region, depth)
        if show in ("terms", "shift", "jump"):
            ignore(chosen, "this picture", "shift", "region", "depth")
            idle = {"incoming": incoming, "x": None if show == "terms" else x}
            warn(*(f"{name}= has no effect on this picture" for name, given in idle.items() if given is not None))
        points = [] if x is None else doubles(x).reshape(-1).tolist()
        return Plot(binding.model(chosen).plot(binding.source.read(), chosen, _options.text(str(show)), points))

    def _numeric(self, order: Order, shift: Shift | None, region: Region | None, depth: int | None) -> _options.Options:
        chosen = options(order, shift=shift, region=region, depth=depth)
        if self._source.read().has_drift():
            ignore(chosen, "a system that drifts", "shift")
        return chosen

    def _starting(self, incoming: Any) -> tuple[Source, tuple[Any, ...]]:
        """The source with an incoming phase written into it, and the SymPy symbols of both."""
        if incoming is None:
            return self._source, self._symbols
        if _is_sympy(incoming):
            from ._from_sympy import expression, symbols

            return self._source._replace(incoming=expression(incoming)), self._symbols + symbols(incoming)
        text = incoming if isinstance(incoming, str) else repr(_inputs.real("the incoming phase", incoming))
        if not isinstance(incoming, str) and text.endswith(("nan", "inf")):
            raise Error("the incoming phase is not finite", "give a finite one")
        return self._source._replace(incoming=_options.text(text)), self._symbols

    def _bind(self, values: Values | None, modes: Modes | None, incoming: Any) -> Binding:
        named, table = _inputs.named(values), _inputs.table(modes)
        if incoming is None or isinstance(incoming, str) or _is_sympy(incoming):
            return Binding(self._starting(incoming)[0], named, table)
        if not dict(named).keys() <= set(self.parameters):
            # This raises, and lists only the user's own parameters.
            self._source.read().bind(named, None)
        # As a parameter of its own, the phase can change without a new derivation.
        name = "incoming"
        while name in (*self.parameters, *self.columns, self.time):
            name += "0"
        phase = _inputs.real("the incoming phase", incoming)
        return Binding(self._source._replace(incoming=name), (*named, (name, phase)), table)


def _is_sympy(given: Any) -> bool:
    """Asked without importing SymPy, which is optional."""
    return hasattr(given, "free_symbols")


def _text(equation: Any) -> tuple[str, tuple[Any, ...]]:
    if isinstance(equation, str):
        is_file = "=" not in equation and (os.path.isfile(equation) or re.search(r"\.[A-Za-z]+$", equation))
        return _inputs.read(equation) if is_file else equation, ()
    if isinstance(equation, os.PathLike):
        return _inputs.read(equation), ()
    listed = list(equation) if isinstance(equation, list | tuple) else [equation]
    if all(isinstance(own, str) for own in listed):
        return "\n".join(listed), ()
    if not any(map(_is_sympy, listed)):
        raise Error(
            f"a {type(equation).__name__} is not an equation", "give text, a file or SymPy equations", "Equation"
        )
    from ._from_sympy import equations

    return equations(listed)
