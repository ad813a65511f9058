"""The keyword arguments that choose a solution."""

import numbers
import re
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from ._errors import Error, warn

Order: TypeAlias = int | Literal["all"]
Form: TypeAlias = Literal["paper", "compact"]
Shift: TypeAlias = Literal["paper", "common", "exact"]
Region: TypeAlias = Literal["auto", "inner", "outer"]

_POINTS = {"pt": 1.0, "in": 72.27, "cm": 72.27 / 2.54, "mm": 7.227 / 2.54, None: 1.0}
_COLUMN = 246.0


class Options(NamedTuple):
    """Checked options, which the extension module reads by name. No order means all orders."""

    order: int | None
    only: str | None = None
    form: str | None = None
    shift: str | None = None
    region: str | None = None
    depth: int | None = None
    max_terms: int | None = None


def whole(keyword: str, given: Any, most: int = 2**63 - 1) -> int:
    if isinstance(given, bool) or not isinstance(given, numbers.Integral) or int(given) < 0:
        mend = 'use a whole number, or "all"' if keyword == "order" else "use a whole number"
        raise Error(f"{keyword}={given!r} is not a count", mend)
    if int(given) > most:
        raise Error(f"{keyword} is over its limit", "use a lower one", "Limit")
    return int(given)


def options(order: Order, *, depth: int | None = None, max_terms: int | None = None, **choices: str | None) -> Options:
    words = {keyword: ascii(word).strip("'") for keyword, word in choices.items() if word is not None}
    chosen = Options(
        None if isinstance(order, str) and order.lower() == "all" else whole("order", order),
        depth=None if depth is None else whole("depth", depth),
        max_terms=None if max_terms is None else whole("max_terms", max_terms),
        **words,
    )
    if chosen.order is None:
        ignore(chosen, 'order="all"', "shift")
    if chosen.region == "inner":
        ignore(chosen, "the inner solution", "depth")
    return chosen


def ignore(chosen: Options, what: str, *keywords: str) -> None:
    """Warns of those of the options that were given."""
    warn(*(f"{own}= has no effect on {what}" for own in keywords if getattr(chosen, own) not in (None, "auto")))


def names(given: Any) -> tuple[str, ...]:
    """Names from "a,b", from a list, or from one SymPy symbol."""
    if given is None:
        return ()
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else str(given).split(",")
    return tuple(text(str(name).strip()) for name in listed)


def text(given: str) -> str:
    """Rust takes no lone surrogates."""
    return given.encode(errors="replace").decode()


def selection(only: tuple[str, ...], columns: Sequence[str]) -> tuple[str | None, tuple[str, ...], int]:
    """What to derive, which definitions to keep, and the order that their names ask for."""
    if only in (("sigma",), ("jump",)):
        return only[0], (), 3
    own = [name for name in only if not name.endswith(tuple(f"_{column}" for column in columns))]
    order = max([3, *(int(found[1]) for name in own if (found := re.search(r"_([0-9]{1,9})$", name)))])
    for part, prefixes in ("jump", ("delta_", "drift_")), ("sigma", ("sigma_",)):
        if only and all(name.startswith(prefixes) for name in only):
            return part, only, order
    return None, only, order


def points(width: float | str) -> float:
    if width == "column":
        return _COLUMN
    found = re.fullmatch(r"([0-9]+\.?[0-9]*) *(pt|in|cm|mm)?", str(width))
    if found is None:
        raise Error(f"width={width!r} is not a width", 'write it as in 246, "8.6cm" or "column"')
    return float(found[1]) * _POINTS[found[2]]
