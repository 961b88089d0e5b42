"""What each file format is read into, before the header is found."""

from dataclasses import dataclass, field

from .numerals import Cells


@dataclass(frozen=True)
class Grid:
    """A file's cells as text. Row i of `cells` is row i + 1 of the file."""

    cells: Cells
    separator: str = ""  # empty unless the file is text
    notes: list[str] = field(default_factory=list)
    widths: list[int] = field(default_factory=list)  # of a text's first rows, before padding
