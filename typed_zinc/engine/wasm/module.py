"""The passes in order, and the text of the WebAssembly module that comes of them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Final

from typed_zinc.core import limits
from typed_zinc.core.errors import UnsupportedError
from typed_zinc.core.recursion import deep
from typed_zinc.core.values import PrimitiveError
from typed_zinc.engine.middle.passes import lower
from typed_zinc.engine.wasm import addresses as at
from typed_zinc.engine.wasm.behaviour import Behaviour
from typed_zinc.engine.wasm.linking import Linking
from typed_zinc.engine.wasm.places import Places
from typed_zinc.engine.wasm.primitives import Primitives
from typed_zinc.engine.wasm.selection import Selector
from typed_zinc.engine.wasm.shapes import Form, Shapes
from typed_zinc.engine.wasm.text import i32
from typed_zinc.zinc import code as z
from typed_zinc.zinc.rules import Typing

_DEPTH: Final = limits.STACK_FRAMES // 2
"""How many calls may be pending on the fast engine, and so must fit here."""
_RUNTIME: Final = ("host", "heap", "sequences", "numerals", "comparison", "hashing")
_DEFINITION: Final = re.compile(
    r"^(?:;;.*\n)*\((?:func|global|import .*?) (\$\w+).*\n(?: .*\n)*", re.M
)
_USE: Final = re.compile(r"(?:call|global\.[gs]et) (\$\w+)(?![\w'.])")
_ESCAPED: Final = [
    chr(b) if 32 <= b < 127 and b not in b'"\\' else f"\\{b:02x}" for b in range(256)
]


class Module:
    """A translated program. With `stress`, every allocation collects garbage."""

    @deep
    def __init__(self, unit: z.Unit, typing: Typing, *, stress: bool = False) -> None:
        _refuse_supplied(typing)
        scopes, _, datatypes, graph = lower(unit, typing, native=True)
        self.type: Final = typing.type
        self.shapes: Final = Shapes(datatypes, boxed_floats="float" in scopes.identified)
        places = Places(scopes, self.shapes)
        primitives = Primitives(places)
        behaviour = Behaviour(places, primitives, graph)
        linking = Linking(places, behaviour, graph)
        self.requests: Final = primitives.requests
        self.sites: Final = linking.sites
        self.recursion: Final = linking.recursion
        main = f"(call $main{' (global.get $STACK)' * (scopes.main in behaviour.collecting)})"
        result = self.shapes.kind(self.type).store("(global.get $OPERANDS)", 0, main)
        lines = [f'(func (export "run")\n  {result})']
        widest = 0
        for function in linking.named:
            selector = Selector(function, places, behaviour, linking)
            lines += ["", *selector.definition()]
            widest = max(widest, selector.locals * (function in graph.cycles))
        self.stack_bytes: Final = min(max(_DEPTH * (96 + 16 * widest), 2**28), 2**30)
        """A larger stack than that would only delay the end of an endless recursion."""
        code = "\n".join([*lines, *linking.searches(), *primitives.comparisons.functions()])
        functional = PrimitiveError("Invalid_argument", b"compare: functional value")
        constants = at.SHARED | {
            "HEAP_BYTES": limits.HEAP_BYTES,
            "ROOTS_END": places.roots_end,
            "ARRAY": int(Form.ARRAY),
            "STRING_SHAPE": self.shapes.string.number,
            "FUNCTIONAL_VALUE": places.exception(functional),
        }
        files = (*_RUNTIME, "stress") if stress else _RUNTIME
        imports, runtime = _linked(code, constants, files)
        parts = [
            ";; Well-typed ZINC code as WebAssembly. The export `run` runs the program.\n(module",
            f'{imports}(memory (export "memory") {at.END >> 16} {at.END >> 16})',
            code,
            "\n".join(self._data()),
            f";; The run-time system, as far as this program uses it.\n\n{runtime})\n",
        ]
        self.text: Final = "\n\n".join(parts)

    def _data(self) -> Iterator[str]:
        descriptors = self.shapes.descriptors()
        for name, data in (("DESCRIPTORS", descriptors), ("CONSTANTS", self.shapes.constants)):
            yield f"(data {i32(at.SHARED[name])}  ;; The {name.lower()}."
            for start in range(0, len(data), 32):
                yield f'  "{"".join([_ESCAPED[byte] for byte in data[start : start + 32]])}"'
            yield ")"


def _refuse_supplied(typing: Typing) -> None:
    for i in typing.require().judgements:
        if isinstance(i, z.Prim) and not i.primitive.standard:
            message = f"the Python primitive {i.primitive.name} is not supported on WebAssembly"
            raise UnsupportedError(f"{message}; the machines fast and zinc run it", i.span)


@cache
def _definitions(file: str) -> dict[str, str]:
    text = (Path(__file__).parent / "runtime" / f"{file}.wat").read_text(encoding="utf-8")
    return {found[1]: found[0] for found in _DEFINITION.finditer(text)}


def _linked(code: str, constants: Mapping[str, int], files: tuple[str, ...]) -> tuple[str, str]:
    """The imports and the other definitions that the code needs. A later file overrides."""
    known = {f"${name}": f"(global ${name} i32 {i32(n)})\n" for name, n in constants.items()}
    for file in files:
        known |= _definitions(file)
    pending = list(needed := {"$raised", "$site", "$exhausted", "$request", *_USE.findall(code)})
    while pending:
        pending += (new := set(_USE.findall(known.get(pending.pop(), ""))) - needed)
        needed |= new
    imports = known.pop("$serve")
    texts = [text for name, text in known.items() if name in needed]
    return imports, "".join([f"\n{text}" if text.count("\n") > 1 else text for text in texts])
