"""Files, values and modes, from the forms that callers have them in."""

import functools
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _core, _options
from ._errors import Error

File: TypeAlias = str | os.PathLike[str]
Values: TypeAlias = Mapping[Any, Any]
Modes: TypeAlias = File | Mapping[Any, Any] | Iterable[Any]


def read(path: File) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(_core.INPUT_BYTES + 1)
    except (OSError, ValueError) as error:
        raise Error(f"cannot read {os.fspath(path)!r}: {error}", "check its name and folder") from None
    return _core.decode(data)


@functools.lru_cache(maxsize=4096)
def symbol(name: str) -> str:
    """The plain spelling of a name."""
    return _core.symbol(_options.text(name))


def real(what: str, given: Any) -> float:
    """A number, or an expression for one such as "pi/4"."""
    try:
        if isinstance(given, str):
            return _core.number(given)
        # NumPy would drop an imaginary part, or unwrap an array of one.
        if isinstance(given, float) or not (np.iscomplexobj(given) or np.ndim(given)):
            return float(given)
    except (TypeError, ValueError, OverflowError):
        pass
    raise Error(f"{what} is not a real number", 'give it as in 0.1 or "pi/4"')


def named(values: Values | None) -> tuple[tuple[str, float], ...]:
    if values is None:
        return ()
    if not hasattr(values, "items"):
        raise Error("the values are not a mapping", 'give them as in {"lambda": 0.1}')
    found: dict[str, float] = {}
    for key, value in values.items():
        name = symbol(str(key))
        if name in found:
            raise Error(f"{name} is set twice", "keep one")
        found[name] = real(f"the value of {name}", value)
    return tuple(found.items())


def table(modes: Any) -> str | None:
    """The modes as the text of a table, so that one reader judges files, rows and columns alike."""
    if modes is None:
        return None
    if isinstance(modes, str | os.PathLike):
        return read(modes)
    try:
        header, rows = _header_and_rows(modes)
    except (TypeError, ValueError, KeyError):
        mend = 'give rows of (n, amplitude, phase), columns of one length as in {"n": [1], "lambda": [0.1]}, or a file'
        raise Error("the modes are not a table", mend, "Table") from None
    lines = [",".join(repr(real("a cell of the modes", cell)) for cell in row) for row in rows]
    return _options.text("\n".join([",".join(map(str, header)), *lines]))


def _header_and_rows(modes: Any) -> tuple[list[Any], list[Any]]:
    # Mappings and data frames have keys, and NumPy's record arrays have names.
    header = modes.keys() if hasattr(modes, "keys") else getattr(getattr(modes, "dtype", None), "names", None)
    if header is not None:
        return list(header), list(zip(*(np.atleast_1d(modes[name]) for name in header), strict=True))
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in modes]
    (width,) = {len(row) for row in rows} or {3}
    if rows and isinstance(rows[0], Mapping):
        return list(rows[0]), [[row[name] for name in rows[0]] for row in rows]
    if width not in (2, 3) or any(isinstance(row, str | bytes) for row in rows):
        raise ValueError
    return ["n", "amplitude", "phase"][:width], rows
