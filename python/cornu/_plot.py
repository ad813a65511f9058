"""Pictures."""

from dataclasses import dataclass, field
from pathlib import Path

from ._errors import Error
from ._inputs import File


@dataclass(frozen=True)
class Plot:
    """A picture from `Problem.plot`. A notebook shows it, and `svg` is its text."""

    svg: str = field(repr=False)

    def save(self, path: File) -> None:
        """Writes the picture to an .svg file."""
        if Path(path).suffix.lower() not in ("", ".svg"):
            raise Error(f"plots are SVG, not {Path(path).suffix}", 'name the file as in "plot.svg"')
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg
