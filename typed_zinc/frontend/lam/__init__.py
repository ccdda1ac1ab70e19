"""`.lam`, the calculus of the papers."""

from typed_zinc.frontend.lam.data import as_data, with_predefined
from typed_zinc.frontend.lam.parser import parse_lam

__all__ = ["as_data", "parse_lam", "with_predefined"]
