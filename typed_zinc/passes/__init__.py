"""Passes: functions from code to code."""

from typed_zinc.passes.optimiser import optimise

__all__ = ["optimise"]
