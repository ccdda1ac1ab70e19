"""The interactive prompt, apart from its terminal."""

from typed_zinc.prompt.session import Session

__all__ = ["Session"]
