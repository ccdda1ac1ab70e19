"""The one reader of Python's annotations: for constructors, primitives and instructions.

`hints` says what an annotation means, `names` what the names in a quoted one stand for,
`signatures` what a callable takes and gives, and `conformance` whether a value keeps the promise.
"""

from typed_zinc.core.annotations.conformance import breach, is_float, promoted, resembles
from typed_zinc.core.annotations.hints import AnnotationError, Hint
from typed_zinc.core.annotations.names import Names, remember
from typed_zinc.core.annotations.signatures import Signature

__all__ = [
    "AnnotationError",
    "Hint",
    "Names",
    "Signature",
    "breach",
    "is_float",
    "promoted",
    "remember",
    "resembles",
]
