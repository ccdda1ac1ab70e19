r"""Certificates: ZINC code as a Python module, which a type checker then judges (Fig. 7).

>>> from typed_zinc.program import Program
>>> print(certify(Program.parse("Int(1) · Return", "zinc")).text)  # doctest: +ELLIPSIS
"...
c1: Code[Nil, Cons[int, Nil], int] = ret()  # 1:10
c0: Code[Nil, Nil, int] = int_(1, c1)  # 1:1
...
"""

from typed_zinc.certify.certificate import Certificate, Line
from typed_zinc.certify.checkers import CHECKERS
from typed_zinc.certify.emitter import certify, certify_code
from typed_zinc.certify.notebook import load_ipython_extension as load_ipython_extension
from typed_zinc.certify.verdict import Verdict
from typed_zinc.certify.verifying import verify, verify_module, verify_text

__all__ = [
    "CHECKERS",
    "Certificate",
    "Line",
    "Verdict",
    "certify",
    "certify_code",
    "verify",
    "verify_module",
    "verify_text",
]
