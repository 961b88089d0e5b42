"""What all figures share: their axes, colours and labels, and saving them."""

import re
import textwrap
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from .._atomic import FilePath, atomic_output, check_output
from .._errors import import_extra, warn
from .._reports.safety import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, ACCENT, MUTED = "#222222", "#0b5fa5", "#8c8c8c"  # distinct in greyscale too

# Without a date, the same figure gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
# Journals want text that stays text, in fonts that they can edit.
_FOR_PRINT = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "dpci"}
_DPI = 300
_MISSING_GLYPH = re.compile(r"Glyph \d+ .*missing from|Matplotlib currently does not support")


def _matplotlib(module: str = "matplotlib") -> ModuleType:
    return import_extra(module, "plot", "plotting")


def axes(ax: "Axes | None", width: float, height: float) -> "Axes":
    """The user's axes, or those of a new figure of this size in inches."""
    if ax is None:
        pyplot = _matplotlib("matplotlib.pyplot")
        figure, ax = pyplot.subplots(figsize=(width, height))
        figure.set_layout_engine("constrained", w_pad=0.08, h_pad=0.08)
    return ax


def as_label(text: object, width: int, lines: int = 2) -> str:
    """A user's text, wrapped and cut short, with nothing that matplotlib would read as markup."""
    text = printable(" ".join(str(text).split()))
    if len(text) > width * lines:  # both ends stay, as names often differ only at the end
        text = f"{text[: width * lines - width // 2 - 6]}…{text[-width // 3 :]}"
    return "\n".join(textwrap.wrap(text, width)).replace("$", r"\$")


def symbol(scale: str) -> str:
    """A name such as d_p, set as mathematics."""
    return f"${scale}$"


def check_plot_output(path: FilePath, inputs: Iterable[FilePath | None] = ()) -> str:
    """The file's format. Call this before long work, to refuse what `save_plot` would."""
    check_output(path, inputs)
    form = Path(path).suffix.lower().removeprefix(".")
    if form not in _METADATA:
        raise ValueError(f"a figure's name must end in .png, .svg or .pdf; got {str(path)!r}")
    _matplotlib()
    return form


def save_plot(
    draw: Callable[[], "Axes | Figure"], path: FilePath, inputs: Iterable[FilePath | None] = ()
) -> None:
    """Draw a figure without a display, and write it whole."""
    form = check_plot_output(path, inputs)
    matplotlib = _matplotlib()
    matplotlib.use("agg")
    figure: Any = draw().figure
    try:
        with (
            matplotlib.rc_context(_FOR_PRINT),
            atomic_output(path) as file,
            warnings.catch_warnings(record=True) as caught,
        ):
            warnings.simplefilter("ignore", DeprecationWarning)  # between matplotlib and its parser
            figure.savefig(file, format=form, dpi=_DPI, metadata=_METADATA[form])
    finally:
        _matplotlib("matplotlib.pyplot").close(figure)
    for message in (str(warning.message) for warning in caught):
        if not _MISSING_GLYPH.match(message):
            warn(message, UserWarning)
        elif form != "svg":  # one message for all of the letters
            warn("the font lacks some letters of the labels; an .svg shows them", UserWarning)
