"""Expressions and definitions, from the concrete tree."""

from __future__ import annotations

from typing import Final

from tree_sitter import Node

from typed_zinc.core.errors import MalformedError
from typed_zinc.core.source import Span
from typed_zinc.core.values import wrap
from typed_zinc.frontend.ml.reading import literals
from typed_zinc.frontend.ml.reading import syntax as s
from typed_zinc.frontend.ml.reading.read_modules import ModuleReader
from typed_zinc.frontend.ml.reading.read_patterns import (
    CONSTANTS,
    read_constant,
    read_outcomes,
    read_pattern,
)
from typed_zinc.frontend.ml.reading.read_types import read_label, read_path, read_type
from typed_zinc.frontend.ml.reading.tree import Tree, field, parts, tokens

_INDEXED: Final = {
    "array_get_expression": ("Array", "Array"),
    "string_get_expression": ("String", "Bytes"),
}
"""The modules whose `get` and `set` stand behind `a.(i)` and `a.[i]`."""

_CHAINS: Final = frozenset(
    {"let_expression", "sequence_expression", "infix_expression", "cons_expression"}
)
"""The forms that make a program long without making it nested."""

_LOCAL: Final = ("value_definition", "exception_definition", "module_definition", "open_module")

_UNCOUNTED: Final = _CHAINS - {"let_expression"} | {"parenthesized_expression"}


def read_program(tree: Tree) -> list[s.Item]:
    return ModuleReader(tree, _evaluated).items(tree.root)


def read_interface(tree: Tree) -> s.Signature:
    return ModuleReader(tree, _evaluated).signature(tree.root)


def _evaluated(tree: Tree, node: Node) -> s.Values | s.Effect:
    """An item that holds expressions."""
    if node.type == "expression_item":
        return s.Effect(read_expr(tree, tree.only(node)))
    recursive, outer = "rec" in tokens(node), tree.recursive_data
    tree.recursive_data |= recursive and not all(map(_parameters, parts(node)))
    bindings = [_binding(tree, part) for part in parts(node)]
    tree.recursive_data = outer
    return s.Values(recursive, bindings, tree.span(node))


def _binding(tree: Tree, node: Node, *, punned: bool = False) -> s.Binding:
    if node.type != "let_binding":
        raise tree.refusal(node)
    pattern = read_pattern(tree, field(node, "pattern"))
    name = s.variable(pattern)
    if not node.child_by_field_name("body"):
        if punned and name and len(parts(node)) == 1:
            return s.Binding(pattern, s.Path(None, name.name, name.span))
        raise MalformedError("syntax error: `=` and a value are required", tree.span(node))
    params = _parameters(node)
    annotation = node.child_by_field_name("type")
    if params and not name:
        raise tree.unexpected(params[0])
    if params or annotation is None or node.child_by_field_name("coercion"):
        return s.Binding(pattern, _function(tree, node, params))
    variables: list[Node] = []
    if annotation.type == "polymorphic_type":
        *variables, annotation = parts(annotation)
    value, type_ = read_expr(tree, field(node, "body")), read_type(tree, annotation)
    if variables and variables[0].type == "abstract_type":
        # f : type a. t = e is f : 'a. t = fun (type a) -> (e : t)
        quantified = [tree.text(part) for part in parts(variables[0])]
        value = _abstracted(tree, variables[0], s.Typed(value, type_, value.span))
        type_ = _with_variables(type_, quantified)
    else:
        found = [read_type(tree, variable) for variable in variables]
        quantified = [one.name for one in found if isinstance(one, s.TypeVariable) and one.name]
        value = s.Typed(value, type_, value.span) if name and not quantified else value
    return s.Binding(s.TypedPattern(pattern, type_, pattern.span), value, tuple(quantified))


def _with_variables(type_: s.TypeExpr, names: list[str]) -> s.TypeExpr:
    if isinstance(type_, s.TypeVariable):
        return type_
    if type_.path.name in names and not (type_.path.module or type_.args):
        return s.TypeVariable(type_.path.name, type_.span)
    return type_._replace(args=[_with_variables(arg, names) for arg in type_.args])


def _abstracted(tree: Tree, node: Node, body: s.Expr) -> s.Expr:
    for name in reversed(parts(node)):
        body = s.Typed(body, read_path(tree, name), body.span)
    return body


def _parameters(node: Node) -> list[Node]:
    """The parameters of a `let` or a `fun`."""
    named = [node.child_by_field_name(name) for name in ("pattern", "type", "coercion", "body")]
    return [part for part in parts(node) if part not in named]


def _function(tree: Tree, node: Node, params: list[Node]) -> s.Expr:
    heads = [None if param.type == "abstract_type" else _parameter(tree, param) for param in params]
    body = read_expr(tree, field(node, "body"))
    body = _annotated(tree, node, body, body.span)
    for param, head in zip(reversed(params), reversed(heads), strict=True):
        if head is None:
            body = _abstracted(tree, param, body)
        else:
            pattern, label, default = head
            body = s.Function([s.Case(pattern, body)], tree.between(param, node), label, default)
    return body


def _parameter(tree: Tree, node: Node) -> tuple[s.Pattern, str, s.Expr | None]:
    """The pattern, the label and the default."""
    if node.type != "parameter":
        raise tree.refusal(node)
    if not {"~", "?"} & set(tokens(node)):
        return read_pattern(tree, tree.only(node)), "", None
    pattern, label = read_pattern(tree, field(node, "pattern")), parts(node)[0]
    if label.type not in ("label_name", "value_pattern"):
        raise tree.unexpected(label)
    if annotation := node.child_by_field_name("type"):
        pattern = s.TypedPattern(pattern, read_type(tree, annotation), tree.span(node))
    default = node.child_by_field_name("default")
    return pattern, read_label(tree, node, label), default and read_expr(tree, default)


def _annotated(tree: Tree, node: Node, expr: s.Expr, span: Span) -> s.Expr:
    """The expression under the `: type` and the `:> type` that the node has."""
    if annotation := node.child_by_field_name("type"):
        expr = s.Typed(expr, read_type(tree, annotation), span)
    if target := node.child_by_field_name("coercion"):
        expr = s.Typed(expr, s.Coercion(read_type(tree, target)), span)
    return expr


def _argument(tree: Tree, node: Node) -> tuple[str, s.Expr]:
    if node.type != "labeled_argument":
        return "", read_expr(tree, node)
    name, written = parts(node)[0], node.child_by_field_name("expression")
    value = read_expr(tree, written) if written else read_path(tree, name)
    return read_label(tree, node, name), _annotated(tree, node, value, tree.span(node))


def _boxed(boxed: literals.Boxed, span: Span) -> s.Expr:
    name, args = boxed
    items = [s.Constant(arg, span) if isinstance(arg, int) else _boxed(arg, span) for arg in args]
    argument = items[0] if len(items) == 1 else s.Tuple(items, span)
    return s.Construct(s.Path(s.INTERNAL, name, span), argument, span)


def read_expr(tree: Tree, node: Node) -> s.Expr:
    kind = node.type
    if kind == "value_path":
        return read_path(tree, node)
    if kind == "number" and (boxed := literals.boxed(tree.text(node), tree.span(node))):
        return _boxed(boxed, tree.span(node))
    if kind in CONSTANTS:
        return read_constant(tree, node)
    if kind in _CHAINS:
        return _chain(tree, node)
    if kind == "parenthesized_expression" and parts(node)[-1].type not in _UNCOUNTED:
        return _compound(tree, node)  # Brackets and the construct inside them are one level.
    tree.enter(node)
    expr = _compound(tree, node)
    tree.leave()
    return expr


def _chain(tree: Tree, node: Node) -> s.Expr:
    span = tree.span(node)
    if node.type == "infix_expression":
        left, right = read_expr(tree, field(node, "left")), read_expr(tree, field(node, "right"))
        return s.Apply(read_path(tree, field(node, "operator")), [left, right], span)
    if node.type == "cons_expression":
        head, tail = [read_expr(tree, part) for part in parts(node)]
        return _cons(head, tail, span)
    items: list[s.Item] = []
    while node.type in ("let_expression", "sequence_expression"):
        *steps, last = parts(node)
        if steps and steps[0].type == "value_definition" and _has_operator(steps[0]):
            return s.Block(items, _operator_let(tree, steps[0], last), span)
        for step in steps:
            if node.type == "sequence_expression":
                items.append(s.Effect(read_expr(tree, step)))
            elif step.type not in _LOCAL or _renames(step):
                raise tree.unexpected(step)
            else:
                tree.enter(step)
                items.append(ModuleReader(tree, _evaluated).item(step))
                tree.leave()
        node = last
    return s.Block(items, read_expr(tree, node), span)


def _renames(definition: Node) -> bool:
    return definition.type == "exception_definition" and "=" in tokens(parts(definition)[-1])


def _has_operator(definition: Node) -> bool:
    return parts(definition)[0].type == "let_operator"


def _operator_let(tree: Tree, definition: Node, body: Node) -> s.Expr:
    """`let* p = a and* q = b in e` is `( let* ) (( and* ) a b) (fun (p, q) -> e)`, with a first."""
    span, nodes = tree.between(definition, body), parts(definition)
    if len(nodes) % 2 or "and" in tokens(definition):
        raise MalformedError("syntax error: each binding here requires an operator", span)
    operator, *others = [read_path(tree, node) for node in nodes[::2]]
    (pattern, value, _), *more = [_binding(tree, node, punned=True) for node in nodes[1::2]]
    for other, binding in zip(others, more, strict=True):
        left = s.named("%left", span)
        both = s.Apply(other, [s.Path(None, "%left", span), binding.value], span)
        value = s.Block([s.Values(False, [s.Binding(left, value)], span)], both, span)
        pattern = s.TuplePattern([pattern, binding.pattern], span)
    rest = s.Function([s.Case(pattern, read_expr(tree, body))], span)
    return s.Apply(operator, [value, rest], span)


def _compound(tree: Tree, node: Node) -> s.Expr:
    span = tree.span(node)
    children = parts(node)
    if children and children[0].type == "attribute_id":
        raise tree.refusal(children[0])

    def child(name: str) -> s.Expr:
        return read_expr(tree, field(node, name))

    match node.type:
        case "application_expression":
            function = read_expr(tree, children[0])
            labels, args = zip(*[_argument(tree, part) for part in children[1:]], strict=True)
            if children[0].type != "constructor_path" or not isinstance(function, s.Construct):
                return s.Apply(function, list(args), span, labels if any(labels) else ())
            if len(args) > 1 or labels[0]:
                message = f"syntax error: the arguments of {function.path} must be one tuple"
                raise MalformedError(message, span)
            return s.Construct(function.path, args[0], span)
        case "parenthesized_expression":
            inner = read_expr(tree, tree.only(node))
            if isinstance(inner, s.Block) and inner.items and isinstance(inner.items[0], s.Values):
                inner.items[0] = inner.items[0]._replace(span=span)
            return inner if isinstance(inner, s.Path) else inner._replace(span=span)
        case "constructor_path" | "empty_list":
            return s.Construct(read_path(tree, node), None, span)
        case "prefix_expression":
            return s.Apply(read_path(tree, children[0]), [child("expression")], span)
        case "sign_expression":
            sign, operand = read_path(tree, children[0]), field(node, "expression")
            if operand.type == "number":
                boxed = literals.boxed(sign.name + tree.text(operand), span)
                if boxed:
                    return _boxed(boxed, span)
            return _signed(sign, read_expr(tree, operand), span)
        case "if_expression":
            return _conditional(tree, node)
        case "match_expression" if children[0].type == "match_operator":
            raise tree.unexpected(children[0])
        case "match_expression" | "try_expression":
            return s.Match(child("expression"), _cases(tree, node, children[1:]), span)
        case "function_expression":
            return s.Function(_cases(tree, node, children), span)
        case "fun_expression":
            function = _function(tree, node, _parameters(node))
            return function._replace(span=span) if isinstance(function, s.Function) else function
        case "tuple_expression":
            return s.Tuple([read_expr(tree, part) for part in children], span)
        case "array_expression":
            return s.Array([read_expr(tree, part) for part in children], span)
        case "list_expression":
            rest: s.Expr = s.Construct(s.Path(None, "[]", span), None, span)
            for item in reversed([read_expr(tree, part) for part in children]):
                rest = _cons(item, rest, span)
            return rest
        case "record_expression":
            base = child("record") if node.child_by_field_name("record") else None
            fields = [_field(tree, part) for part in children if part.type == "field_expression"]
            return s.Record(base, fields, span)
        case (
            "field_get_expression"
            | "array_get_expression"
            | "string_get_expression"
            | "bigarray_get_expression"
        ):
            return _access(tree, node, None, span)
        case "set_expression":
            return _access(tree, children[0], child("body"), span)
        case "while_expression":
            return s.While(child("condition"), _loop_body(tree, children[-1]), span)
        case "for_expression":
            counter = field(node, "name")
            while counter.type == "parenthesized_pattern":
                counter = tree.only(counter)
            if counter.type not in ("value_pattern", "any_pattern", "parenthesized_operator"):
                raise tree.unexpected(counter)
            first, last = child("from"), child("to")
            step = -1 if "downto" in tokens(node) else 1
            body = _loop_body(tree, children[-1])
            return s.For(read_path(tree, counter), first, last, step, body, span)
        case "assert_expression":
            return s.Assert(child("expression"), span)
        case "typed_expression":
            return _annotated(tree, node, child("expression"), span)
        case "lazy_expression":
            return _lazy(tree, child("expression"), span)
        case "local_open_expression":
            opened = s.Open(read_path(tree, children[0]), tree.span(children[0]))
            return s.Block([opened], read_expr(tree, children[1]), span)
        case "hash_expression":
            left, right = child("left"), child("right")
            return s.Apply(read_path(tree, field(node, "operator")), [left, right], span)
        case _:
            raise tree.refusal(node)


def _lazy(tree: Tree, expr: s.Expr, span: Span) -> s.Expr:
    """As in OCaml, what needs no computing is already forced."""
    ready = isinstance(inner := s.bare(expr), s.Path | s.Constant | s.Function)
    if (
        ready or (isinstance(inner, s.Construct) and not inner.argument)
    ) and not tree.recursive_data:
        return s.Apply(s.Path(f"{s.INTERNAL}.Lazy", "from_val", span), [expr], span)
    thunk = s.Function([s.Case(s.Constant(None, span), expr)], span)
    return s.Apply(s.Path(s.INTERNAL, "_lazy", span), [thunk], span)


def _cons(head: s.Expr, tail: s.Expr, span: Span) -> s.Expr:
    return s.Construct(s.Path(None, "::", span), s.Tuple([head, tail], span), span)


def _signed(sign: s.Path, operand: s.Expr, span: Span) -> s.Expr:
    """A sign belongs to a literal, so that `-1.0` is a float."""
    value = operand.value if isinstance(operand, s.Constant) else None
    if isinstance(value, float):
        return s.Constant(-value if "-" in sign.name else value, span)
    if type(value) is int and "." not in sign.name:
        return s.Constant(wrap(-value) if "-" in sign.name else value, span)
    return s.Apply(s.Path(None, f"~{sign.name}", sign.span), [operand], span)


def _conditional(tree: Tree, node: Node) -> s.Expr:
    condition, then, *otherwise = parts(node)
    test, yes = read_expr(tree, condition), read_expr(tree, tree.only(then))
    no = None
    for branch in [tree.only(clause) for clause in otherwise]:
        chained = branch.type == "if_expression" and "%" not in tokens(branch)
        no = _conditional(tree, branch) if chained else read_expr(tree, branch)
    return s.If(test, yes, no, tree.span(node))


def _cases(tree: Tree, owner: Node, nodes: list[Node]) -> list[s.Case]:
    cases, is_match = [], tree.source.text.startswith("match", owner.start_byte)
    for node in nodes:
        pattern, *guards, body = parts(node)
        if is_match:
            value, raised = read_outcomes(tree, pattern)
        elif owner.type == "try_expression":
            value, raised = None, read_pattern(tree, pattern)
        else:
            value, raised = read_pattern(tree, pattern), None
        guard = read_expr(tree, tree.only(guards[0])) if guards else None
        cases.append(s.Case(value, read_expr(tree, body), guard, raised))
    if is_match and not any(case.pattern for case in cases):
        raise MalformedError("a `match` requires a case for a value", tree.span(owner))
    return cases


def _field(tree: Tree, node: Node) -> tuple[s.Path, s.Expr]:
    label = read_path(tree, parts(node)[0])
    written = node.child_by_field_name("body")
    value = read_expr(tree, written) if written else s.Path(None, label.name, label.span)
    return label, _annotated(tree, node, value, tree.span(node))


def _access(tree: Tree, node: Node, update: s.Expr | None, span: Span) -> s.Expr:
    """Reading a field or an element, or updating it."""
    if node.type == "field_get_expression":
        record, label = parts(node)
        return s.Select(read_expr(tree, record), read_path(tree, label), update, span)
    if node.type == "instance_variable_name":
        raise MalformedError("`<-` requires a field or an element; a ref takes `:=`", span)
    if node.type.endswith("_get_expression") and len(parts(node)) == 3:
        return _indexing(tree, node, update, span)
    if node.type not in _INDEXED:
        raise tree.refusal(node)
    args = [read_expr(tree, part) for part in parts(node)]
    getter, setter = _INDEXED[node.type]
    if update is None:
        return s.Apply(s.Path(getter, "get", span), args, span)
    return s.Apply(s.Path(setter, "set", span), [*args, update], span)


def _indexing(tree: Tree, node: Node, update: s.Expr | None, span: Span) -> s.Expr:
    """`a.%(i)` calls `( .%() )`, and `a.%(i; j) <- v` calls `( .%(;..)<- )` with an array."""
    subject, operator, index = parts(node)
    (opening, closing), path = tokens(node), read_path(tree, operator)
    args = [read_expr(tree, subject)]
    if several := index.type == "sequence_expression" and len(parts(index)) > 1:
        args.append(s.Array([read_expr(tree, part) for part in parts(index)], span))
    else:
        args.append(read_expr(tree, index))
    name = f"{path.name}{opening}{';..' * several}{closing}{'<-' * bool(update)}"
    return s.Apply(s.Path(path.module, name, path.span), [*args, *filter(None, [update])], span)


def _loop_body(tree: Tree, node: Node) -> s.Expr:
    if not parts(node):
        raise MalformedError("syntax error: a loop requires a body", tree.span(node))
    return read_expr(tree, tree.only(node))
