"""Formulas, as text, as LaTeX, in a notebook and in SymPy."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

from . import _options
from ._errors import Error, UnknownName, warn
from ._source import Source

# A notebook typesets about this much without a pause.
_NOTEBOOK_BYTES = 12_000
_NOTEBOOK_NODES = 1000


class OrderStats(NamedTuple):
    """The printed terms of one order, and the time to derive and print them."""

    order: int
    terms: int
    seconds: float


class Formulas(Mapping[str, "Formula"]):
    """The definitions from `Problem.derive`, by name. `str` gives them as the command line prints them.

    `checked` says what `check=True` proved, and is otherwise None.
    """

    def __init__(
        self,
        source: Source,
        options: _options.Options,
        names: tuple[str, ...],
        symbols: tuple[Any, ...],
        checked: str | None,
    ) -> None:
        self._recipe = source, options, names, symbols, checked
        self._symbols, self._time, self.checked = symbols, source.read().time(), checked
        self._first_mode = source.read().first_mode()
        self._document = source.solve(options).document(names)
        self._arguments = dict(self._document.signatures())
        warn(*(own for own in self._document.warnings() if own not in source.read().warnings()))

    def __getitem__(self, name: str) -> "Formula":
        return Formula(self, name)

    def __contains__(self, name: object) -> bool:
        return name in self._arguments

    def __iter__(self) -> Iterator[str]:
        return iter(self._arguments)

    def __len__(self) -> int:
        return len(self._arguments)

    def __str__(self) -> str:
        return self._document.render("text", False, None)

    def __repr__(self) -> str:
        return f"<cornu.Formulas {', '.join(self)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Formulas, self._recipe

    def latex(self, *, standalone: bool = False, width: float | str | None = None) -> str:
        """A fragment for `\\input`, or a whole document. `width` is in points, or as in "8.6cm", or "column"."""
        return self._document.render("latex", bool(standalone), None if width is None else _options.points(width))

    def wolfram(self) -> str:
        """Definitions that Mathematica loads."""
        return self._document.render("wolfram", False, None)

    def stats(self) -> list[OrderStats]:
        """The size and the cost of each order."""
        return [OrderStats(*row) for row in self._document.stats()]

    def _repr_latex_(self) -> str:
        latex, is_whole = self._document.opening(_NOTEBOOK_BYTES)
        # Each row of the alignment stands on its own, but the last may be cut anywhere.
        rows = re.findall(r"^[^%\n].*&.*(?=\n)", latex, re.MULTILINE)
        if not is_whole:
            rows.append(r"& \cdots \quad \text{(cut short: latex() gives it all)}")
        return "$$\\begin{aligned}\n" + "\n".join(rows) + "\n\\end{aligned}$$"


class Formula:
    """The right side of one definition, with the others that it uses written out.

    `arguments` names those of its left side, such as ("X",) for `rho_2(X)`.
    """

    def __init__(self, formulas: Formulas, name: str) -> None:
        try:
            self._expression = formulas._document.get(_options.text(str(name)))
        except Error as error:
            raise error if str(name) in formulas else UnknownName(*error.args) from None
        self._formulas, self.name, self.arguments = formulas, str(name), tuple(formulas._arguments[str(name)])

    def __str__(self) -> str:
        return self._expression.text()

    def __repr__(self) -> str:
        return f"<cornu.Formula {self.name}{f'({own})' if (own := ', '.join(self.arguments)) else ''}>"

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) if isinstance(other, Formula) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self._formulas, self.name)

    def latex(self) -> str:
        """LaTeX mathematics on one line, without the surrounding `$`."""
        return self._expression.latex()

    def sympy(
        self, *, symbols: Iterable[Any] = (), sign: Literal[1, -1] | None = None, modes: Iterable[int] | None = None
    ) -> Any:
        """The same expression in SymPy, exactly.

        Names become plain symbols, except those among `symbols` or in the SymPy equations that made the problem.
        ± becomes a `Piecewise` in the time, unless `sign` picks the upper (1) or the lower (-1).
        An open sum runs to infinity over indexed symbols, unless `modes` lists the numbers to write out.
        """
        from ._to_sympy import convert

        if sign not in (None, 1, -1):
            raise Error(f"sign={sign!r} is not a sign", "use 1 or -1")
        if not isinstance(modes, Iterable | None) or not isinstance(symbols, Iterable):
            raise Error("modes and symbols take lists", "write them as in modes=[1, 2] and symbols=[x]")
        numbers = None if modes is None else [_options.whole("modes", n, 1000) for n in modes]
        first = self._formulas._first_mode
        if numbers and (min(numbers) < first or len(set(numbers)) < len(numbers)):
            cause = f"the mode numbers are not distinct whole numbers from {first} up"
            raise Error(cause, f"write them as in modes=[{first}, {first + 1}]")
        known = (*self._formulas._symbols, *symbols)
        return convert(self._expression.nodes(numbers), self._formulas._time, known, sign, first)

    def _sympy_(self) -> Any:
        return self.sympy()

    def _repr_latex_(self) -> str:
        latex, is_whole = self._expression.opening(_NOTEBOOK_NODES)
        note = "" if is_whole else r" \quad \text{(cut short: latex() gives it all)}"
        return rf"$\displaystyle {latex}{note}$"
