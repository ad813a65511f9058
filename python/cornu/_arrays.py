"""Arrays on their way to the kernel and back."""

import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import Error

Array: TypeAlias = NDArray[np.float64]


def doubles(given: Any) -> Array:
    """The points as contiguous doubles in the same shape, copied only if they must be."""
    try:
        array = np.asarray(given)
        is_exact = array.dtype == object and all(_is_number(own) for own in array.flat)
        if array.dtype.kind in "fiub" or is_exact:
            array = np.asarray(array, np.float64, order="C")
            return array if array.flags.aligned else array.copy()
    except (TypeError, ValueError, OverflowError):
        pass
    raise Error("the points are not real numbers", "give a number, or an array of them")


def _is_number(given: Any) -> bool:
    return isinstance(given, numbers.Number) or getattr(given, "is_number", False)


class Columns(Mapping[str, Any]):
    """Numbers or arrays, by the names of the command line's columns: `state.E` and `state["E"]` are the same."""

    def __init__(self, names: Iterable[str], columns: Iterable[Any]) -> None:
        self.__dict__ = dict(zip(names, columns))  # noqa: B905 (the keyword costs a scalar call a tenth of its time)

    def __getitem__(self, name: str) -> Any:
        return self.__dict__[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.__dict__)

    def __len__(self) -> int:
        return len(self.__dict__)

    def __repr__(self) -> str:
        return f"Columns({', '.join(f'{name}={column!r}' for name, column in self.__dict__.items())})"

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"there is no column {name}; there are {', '.join(self)}")
