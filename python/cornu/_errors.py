"""Errors and warnings, in the terms of the keyword arguments."""

import builtins
import re
import sys
import warnings
from types import FrameType

# The library's terms for options, and this package's.
_KEYWORDS = [
    (r"Options::only_(\w+)", r'only="\1"'),
    (r"Options::all_orders", 'order="all"'),
    (r"Options::(\w+)", r"\1="),
    (r"\b(Form|Region|Shift)::(\w+)", lambda found: f'{found[1].lower()}="{found[2].lower()}"'),
    (r"Crossing::budget", "Crossing.budget"),
    (r"Problem::with_small", "small="),
    (r"Problem::incoming", "incoming="),
    (r"see Document::definitions", "list the formulas to see the names"),
    (r'Values::with\(("[^"]*"), 0\.1\)', r"{\1: 0.1}"),
]


def _in_keywords(text: str) -> str:
    for term, keyword in _KEYWORDS:
        text = re.sub(term, keyword, text)  # type: ignore[call-overload]
    return text


class Error(ValueError):
    """Bad input, a limit or a failed check.

    `cause` says what is wrong, and `mend` what to do. `kind` is a word to branch on, such as "Syntax", "Value",
    "Limit" or "Trapped". `span` gives the characters of the equation that are at fault, if any are.
    """

    __module__ = "cornu"

    def __init__(self, cause: str, mend: str, kind: str = "Value", span: tuple[int, int] | None = None) -> None:
        super().__init__(cause, mend, kind, span)
        self.cause, self.mend, self.kind, self.span = _in_keywords(cause), _in_keywords(mend), kind, span
        self._excerpt = ""

    def __str__(self) -> str:
        return f"{self.cause}; {self.mend}{self._excerpt}"

    def _point_into(self, text: str) -> None:
        if self.span is not None:
            start, end = self.span
            before, after = text[:start].rpartition("\n")[2][-60:], text[start:].partition("\n")[0][:60]
            line = "".join(own if own.isprintable() else " " for own in before + after)
            self._excerpt = f"\n    {line}\n    {' ' * len(before)}{'^' * max(1, min(end - start, len(after)))}"


class UnknownName(Error, KeyError):
    """A name that the formulas do not define. A mapping must raise a KeyError."""


class Warning(builtins.UserWarning):
    """A result cannot be trusted, or the input may not have been read as it was meant."""

    __module__ = "cornu"


def warn(*messages: str | None) -> None:
    """Warns at the caller's line, however deep in the package this is."""
    for message in filter(None, messages):
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(_in_keywords(message), Warning, stacklevel=level)
