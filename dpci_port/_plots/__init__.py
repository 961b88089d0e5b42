"""Figures. matplotlib is loaded only when one is drawn."""

from .intervals import plot_forest, plot_methods
from .scores import plot_paired

__all__ = ["plot_forest", "plot_methods", "plot_paired"]
