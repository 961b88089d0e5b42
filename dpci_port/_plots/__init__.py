"""Figures. matplotlib is loaded only when one is drawn."""

from .intervals import plot_forest, plot_methods
from .scores import plot_independent, plot_one_sample, plot_paired

__all__ = ["plot_forest", "plot_independent", "plot_methods", "plot_one_sample", "plot_paired"]
