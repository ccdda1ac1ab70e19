"""The primitives, as plain Python functions. Their annotations are their ZINC types.

Every name exported here is an entry of `typed_zinc.core.primitives.PRIMITIVES`, a word of the
`.zinc` format and a name that emitted modules use, so none may be removed or retyped. A primitive
takes one to three arguments, and raises a standard exception with `PrimitiveError`.
"""

from typed_zinc.core.ops.bits import *  # noqa: F403
from typed_zinc.core.ops.cells import *  # noqa: F403
from typed_zinc.core.ops.comparison import *  # noqa: F403
from typed_zinc.core.ops.console import *  # noqa: F403
from typed_zinc.core.ops.files import *  # noqa: F403
from typed_zinc.core.ops.floats import *  # noqa: F403
from typed_zinc.core.ops.hashing import *  # noqa: F403
from typed_zinc.core.ops.identity import *  # noqa: F403
from typed_zinc.core.ops.integers import *  # noqa: F403
from typed_zinc.core.ops.numerals import *  # noqa: F403
from typed_zinc.core.ops.strings import *  # noqa: F403
