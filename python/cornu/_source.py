"""What a result is made from. It is plain data, so results pickle as their source, and each process derives once."""

import functools
from typing import NamedTuple

from . import _core
from ._errors import Error, warn
from ._options import Options


class Source(NamedTuple):
    """An equation as it was given."""

    text: str
    small: tuple[str, ...]
    incoming: str | None = None

    def read(self) -> _core.Problem:
        return _read(self)

    def solve(self, options: Options) -> _core.Solution:
        return _solve(self, options)


class Binding(NamedTuple):
    """An equation with its numbers."""

    source: Source
    values: tuple[tuple[str, float], ...]
    modes: str | None

    def table(self) -> _core.Table | None:
        if self.modes is None:
            return None
        table = self.source.read().table(self.modes)
        warn(*table.warnings())
        return table

    def model(self, options: Options) -> _core.Model:
        """The equation itself in numbers, not cut at any order."""
        model = self.source.read().bind(self.values, self.table())
        warn_of_size(model, options)
        return model


def warn_of_size(model: _core.Model, options: Options) -> None:
    if options.order is not None:
        warn(model.warning(options.order))


@functools.lru_cache(maxsize=128)
def _read(source: Source) -> _core.Problem:
    if source.incoming is not None:
        return _read(source._replace(incoming=None)).incoming(source.incoming)
    try:
        return _core.Problem(source.text, source.small)
    except Error as error:
        error._point_into(source.text)
        raise


@functools.lru_cache(maxsize=128)
def _solve(source: Source, options: Options) -> _core.Solution:
    return source.read().solve(options)
