"""`.lam`, the calculus of the papers."""

from typed_zinc.frontend.lam.parser import parse_lam

__all__ = ["parse_lam"]
