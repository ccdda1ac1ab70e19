"""One module's audit: mypy's errors, the escapes, and whether `code` is a closed program."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Final, NamedTuple

from mypy import nodes as n
from mypy import types as t
from mypy.build import BuildResult

from typed_zinc.certify.audit import calls, casts, declarations, reach, untyped
from typed_zinc.certify.audit.arities import doubtful_arities
from typed_zinc.certify.audit.explaining import BLOCK, EMPTY, Explainer, Misfit, misfit, term
from typed_zinc.certify.audit.names import REACHING_OUT, banned
from typed_zinc.certify.audit.tree import KNOWN, Finding, Tree
from typed_zinc.certify.audit.trust import Trust
from typed_zinc.certify.audit.types import (
    CODE,
    STATIC_CODE,
    as_instance_of,
    in_embedding,
    inferred_any,
)
from typed_zinc.certify.audit.untyped import CONSEQUENCES, HOLDS_ANY
from typed_zinc.certify.audit.value import Value, fullname_of
from typed_zinc.core.errors import LimitError
from typed_zinc.core.recursion import deep
from typed_zinc.core.source import shorten
from typed_zinc.core.types import TVar, show_type

_ERROR: Final = re.compile(
    r".+?(?::(?P<line>\d+))?(?::(?P<start>\d+))?(?::(?P<last>\d+):(?P<end>\d+))?: error: "
    r"(?P<text>.*?)(?:  \[(?P<code>[\w-]+)\])?"
)
_PRIVATE_NAME: Final = re.compile(r"__module[0-9a-f]+__\.")
_RULES: Final = (*casts.RULES, *untyped.RULES, *calls.RULES)
_IMPORTS: Final = ("import", "import-untyped", "import-not-found")
_UNREAD: Final = ("unreachable", "redundant-expr")
_UNTYPED: Final = ("no-any-return", "no-untyped-call", "no-untyped-def", "untyped-decorator")
_LAX: Final = (*_IMPORTS, *_UNREAD, *_UNTYPED, "type-arg", "var-annotated", "redundant-cast")
"""The errors which say only that something is unchecked, as the body of a primitive may be."""

_MEANINGS: Final = {
    **dict.fromkeys(_IMPORTS, "mypy has no types for this module, so all that it gives is Any"),
    **dict.fromkeys(_UNREAD, "mypy does not read a part of this, which it believes never runs"),
    **dict.fromkeys(_UNTYPED, "Any is an escape: mypy checks nothing of such a value"),
    "type-arg": "a bare generic has Any for its arguments, which is an escape",
    "var-annotated": "mypy cannot infer this type; annotate it (a program is a Code[Nil, Nil, T])",
}


class Error(NamedTuple):
    place: n.Context
    text: str
    code: str

    @property
    def note(self) -> str:
        return f"mypy: {self.text}" + f"  [{self.code}]" * bool(self.code)


@deep
def audit(
    result: BuildResult,
    root: str,
    imports: Mapping[str, Sequence[str]],
    said: Sequence[str],
    silenced: Mapping[str, Sequence[int]],
    extensions: Mapping[str, Sequence[int]],
) -> tuple[str, list[Finding], dict[str, list[int]]]:
    """The type of the root's `code`; the reasons to refuse it; and each module's trusted lines,
    where 0 says that the whole module is a library."""
    trees = {name: Tree(result.files[name], result.types) for name in imports}
    trust = Trust(trees, imports, root)
    audited = {name for name, tree in trees.items() if tree.file not in trust.parts}
    audits = [_Audit(trees[name], trust, audited) for name in imports if name in audited]
    findings = [f for a in audits for f in a.findings(said, silenced[a.tree.file.fullname])]
    findings += doubtful_arities({a.tree: a.nodes for a in audits})
    followed = banned("sys.path")
    findings = [f for f in findings if f.message != followed or f.line not in extensions[f.module]]
    type_, doubt = _program(trees[root])
    if doubt and not any(finding.note and doubt.line == finding.line for finding in findings):
        findings.append(doubt)
    causes = [finding for finding in findings if finding.message not in CONSEQUENCES]
    lines = {a.tree.file.fullname: sorted(a.trusted_lines) for a in audits}
    return type_, causes or findings, {name: lines.get(name, [0]) for name in imports}


class _Audit:
    def __init__(self, tree: Tree, trust: Trust, audited: Collection[str]) -> None:
        self.tree, self.trust, self.audited = tree, trust, audited
        self.lines = Path(tree.file.path).read_text(encoding="utf-8").split("\n")
        self.nodes: list[n.Node] = []
        self.unread: list[n.Node] = []
        self.trusted: list[n.Node] = []
        for _ in tree.walk(enter=self._sort):
            pass
        self.trusted_lines = {x for part in self.trusted for x in _lines(part)}

    def _sort(self, node: n.Node) -> bool:
        """File the node as trusted, unread or to be audited. Only the last kind is entered."""
        if (node.func if isinstance(node, n.Decorator) else node) in self.trust.parts:
            self.trusted.append(node)
        elif reach.is_unread(node, self.tree):
            self.unread.append(node)
        else:
            self.nodes.append(node)
            return True
        return False

    def findings(self, said: Sequence[str], silenced: Sequence[int]) -> list[Finding]:
        """Of several on one line, the first is the one to show."""
        errors = [error for error in self._errors(said) if self._counts(error, silenced)]
        escapes = [*reach.mypy_only(self.tree, self.nodes), *self._escapes()]
        notes = {error.place.line: error.note for error in reversed(errors) if error.code in _LAX}
        named = [
            e._replace(note=notes.get(e.line, "")) for e in escapes if e.message not in CONSEQUENCES
        ]
        rest = [escape for escape in escapes if escape.message in CONSEQUENCES]
        refused = self._refusals([error for error in errors if error.code not in _LAX])
        lax = self._refusals([error for error in errors if error.code in _LAX])
        return [*named, *refused, *lax, *rest]

    def _escapes(self) -> Iterator[Finding]:
        tree = self.tree
        inside_out = self.nodes[::-1]  # A cause comes before what holds it, but for an annotation.
        for node in sorted(
            inside_out, key=lambda x: (not isinstance(x, n.AssignmentStmt), _end(x))
        ):
            complaints = list(declarations.complaints(node, tree))
            if (
                isinstance(node, n.Expression)
                and not tree.is_target(node)
                and not self._is_option(node)
            ):
                value = Value(node, tree, self.audited)
                complaints += filter(None, [rule(value) for rule in _RULES])
            if type(node).__name__ not in KNOWN:
                complaints.append(f"verify cannot follow this {type(node).__name__}")
            yield from [tree.finding(node, complaint) for complaint in complaints]
        yield from reach.unread_code(tree, self.unread, self.lines)
        for node in [node for part in self.trusted for node in tree.walk(part)]:
            if self._reaches_out(node):
                yield tree.finding(node, "the body of a primitive may run code, but not change it")

    def _is_option(self, node: n.Node) -> bool:
        """Whether it is a script's own command line, which importing the module never reads."""
        holder = self.tree.type_of(node.expr if isinstance(node, n.MemberExpr) else node)
        is_namespace = as_instance_of(holder, "argparse.Namespace") is not None
        return is_namespace and not self.trust.script.isdisjoint(self.tree.around(node))

    def _reaches_out(self, node: n.Node) -> bool:
        if not isinstance(node, n.RefExpr):
            return False
        parent, symbol = self.tree.parent[node], node.node
        passed = isinstance(parent, n.CallExpr) and in_embedding(fullname_of(parent.callee))
        is_code = isinstance(symbol, n.Var) and as_instance_of(symbol.type, CODE)
        return node.fullname in REACHING_OUT or bool(is_code and node.kind == n.GDEF and not passed)

    def _errors(self, said: Sequence[str]) -> Iterator[Error]:
        for message in said:
            if message.startswith(f"{self.tree.file.path}:") and (
                found := _ERROR.fullmatch(message)
            ):
                place = n.Context(int(found["line"] or 1), int(found["start"] or 0) - 1)
                place.end_line, place.end_column = int(found["last"] or 0), int(found["end"] or 0)
                yield Error(place, _PRIVATE_NAME.sub("", found["text"]), found["code"] or "")

    def _counts(self, error: Error, silenced: Sequence[int]) -> bool:
        line = error.place.line
        if any(_holds(part, error.place) for part in self.trusted):
            return error.code not in _LAX and line not in silenced
        if error.code in _IMPORTS:
            statements = [
                s for s in self.nodes if isinstance(s, n.ImportBase) and line in _lines(s)
            ]
            if all(map(self._serves_primitives, statements)):
                self.trusted_lines.update(*map(_lines, statements))
                return not statements
        if error.code in _UNREAD:
            unread = error.code == "unreachable" or error.text.startswith("If condition")
            kept = unread and not error.text.endswith("comprehension is always true")
            return kept and not any(_holds(statement, error.place) for statement in self.unread)
        return error.code != "redundant-cast"

    def _serves_primitives(self, statement: n.ImportBase) -> bool:
        """Whether it imports a library with no types, for the body of a primitive to use."""
        used = {getattr(node, "name", "") for part in self.trusted for node in self.tree.walk(part)}
        names = reach.names_bound(statement)
        symbols = [getattr(self.tree.file.names.get(name), "node", None) for name in names]
        fresh = all(
            isinstance(s, n.MypyFile) or getattr(s, "is_suppressed_import", 0) for s in symbols
        )
        return fresh and bool(names & used)

    def _refusals(self, errors: Sequence[Error]) -> Iterator[Finding]:
        """mypy's errors, one for each statement."""
        if not errors:
            return
        explainer, done = Explainer(self.tree, self.lines), set()
        simple = (n.AssignmentStmt, n.OperatorAssignmentStmt, n.ReturnStmt, n.ExpressionStmt)
        statements = [s for s in self.nodes if isinstance(s, simple)]
        by_line: dict[int, list[n.Node]] = {}
        for each in statements:
            for line in _lines(each):
                by_line.setdefault(line, []).append(each)
        for error in errors:
            holders = [s for s in by_line.get(error.place.line, ()) if _holds(s, error.place)]
            statement = holders[0] if holders else None
            if statement in done:
                continue
            try:
                if statement and error.code not in _UNREAD:
                    done.add(statement)
                    with suppress(LimitError):  # A type may be too large to write out.
                        explainer.explain(statement)
                yield self.tree.finding(error.place, _reworded(error), error.note)
            except Misfit as found:
                yield self.tree.finding(found.node, found.message, error.note)


def _reworded(error: Error) -> str:
    for exact, wanted in (("ExactInt", "an int, and no bool"), ("ExactFloat", "a float")):
        if exact in error.text:
            return f"the constant must be {wanted}"
    return _MEANINGS.get(error.code) or f"mypy refuses this: {shorten(error.text, 100)}"


def _end(node: n.Context) -> tuple[int, int]:
    last = node.func if isinstance(node, n.Decorator) else node
    return last.end_line or last.line, last.end_column or last.column + 1


def _lines(node: n.Context) -> range:
    return range(node.line, _end(node)[0] + 1)


def _holds(node: n.Context, place: n.Context) -> bool:
    column = place.column if place.column >= 0 else node.column
    return (node.line, node.column) <= (place.line, column) < _end(node)


def _program(tree: Tree) -> tuple[str, Finding | None]:
    """The type of `code`, or why it is no closed program."""
    symbol = getattr(tree.file.names.get("code"), "node", None)
    targets = (x for x in tree.walk() if isinstance(x, n.NameExpr) and x.node is symbol)
    place = next(targets, None) if symbol else None

    def doubt(message: str) -> tuple[str, Finding]:
        return "", tree.finding(place or n.Context(1, -1), message)

    if symbol is None:
        return doubt("the module must define `code`, a closed program: nothing was checked")
    if not isinstance(symbol, n.Var):
        return doubt("`code` must be a variable that holds a closed program, and is no variable")
    if symbol.type is None or inferred_any(symbol.type):
        return doubt(HOLDS_ANY)
    shown = []
    for type_ in t.flatten_nested_unions([symbol.type]):
        if as_instance_of(type_, BLOCK):
            return doubt("`code` must be a closed program, and no Return has closed this block")
        if (code := as_instance_of(type_, CODE) or as_instance_of(type_, STATIC_CODE)) is None:
            found = re.sub(r"\b(\w+\.)+", "", str(type_))
            return doubt(f"`code` must have type Code[Nil, Nil, T], found {shorten(found, 200)}")
        *stacks, result = code.args
        for stack in stacks:
            if not as_instance_of(stack, "typed_zinc.embedding.gadts.Nil"):
                required = [term(stacks[0]), term(stacks[-1]), TVar()]
                said = misfit(required, [EMPTY, EMPTY, TVar()]) or "requires more than empty stacks"
                return doubt(f"`code` is not a closed program: at the start it {said}")
        with suppress(LimitError):
            shown.append(show_type(term(result), None, 200))
    return " or ".join(shown) or "…", None
