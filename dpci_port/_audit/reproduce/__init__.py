"""Recomputing the printed numbers of the five source papers; a module for each."""

from collections.abc import Callable, Iterator

from . import cousineau2021, dav, fitts2021, fitts2025, lecoutre2007
from .comparison import Item
from .run import Run

PAPERS: dict[str, Callable[[Run], Iterator[Item]]] = {
    "cousineau2021": cousineau2021.items,
    "fitts2021": fitts2021.items,
    "fitts2025": fitts2025.items,
    "lecoutre2007": lecoutre2007.items,
    "dav": dav.items,
}
