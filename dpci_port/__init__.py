"""Confidence intervals for Cohen's d."""

from ._errors import MethodWarning, NumericalError, RNoiseWarning

__version__ = "0.1.0"
__all__ = ["MethodWarning", "NumericalError", "RNoiseWarning"]
