"""What an annotation means, and the exhaustive check of a value against it."""

import io
import typing as t
from collections import Counter, abc, deque
from pathlib import Path

import pytest
import typing_extensions as te

from typed_zinc import Ref
from typed_zinc.core.annotations import AnnotationError, Hint, Names, breach, promoted

X = t.TypeVar("X")
Json = t.Union[int, list["Json"]]  # noqa: UP007 - a quoted name has no `|`
Nest = te.TypeAliasType("Nest", t.Union[X, list["Nest[X]"]], type_params=(X,))  # noqa: UP007
Itself = "Itself"


class Named(t.Protocol):
    name: str


class Row(t.TypedDict):
    cells: "list[int]"
    note: "t.NotRequired[str]"


def hint(written):
    return Hint.of(written, Names(globals()))


@pytest.mark.parametrize(
    ("written", "right", "wrong"),
    [
        (int, 1, True),
        (float, 1, True),
        (None, None, 0),
        ("int | None", None, ""),
        (t.Optional[t.List[int]], [1], [1, ""]),  # noqa: UP006, UP045
        (list[int] | list[str], ["a"], [1, "a"]),
        (t.Literal[1, "a"], "a", True),
        (t.Annotated[int, "metres"], 1, 1.0),
        (t.NewType("Id", int), 1, ""),
        (t.TypeVar("S", bound="abc.Sized"), [], 1),
        (t.TypeVar("C", str, bytes), b"", 1),
        (tuple[int, str], (1, ""), (1, "", 2)),
        (tuple[int, ...], (1, 2, 3), (1, 2, "")),
        (tuple[()], (), (1,)),
        (dict[str, set[int]], {"a": {1}}, {"a": {1, None}}),
        (abc.Mapping[str, int], {"a": 1}, {1: 1}),
        (Counter[str], Counter("ab"), Counter([1])),
        (abc.ItemsView[str, int], {"a": 1}.items(), {"a": ""}.items()),
        (abc.Sequence[int], range(10**15), "text"),
        (abc.Iterable[int], deque([1]), [None]),
        (abc.Callable[[int], int], len, 1),
        (t.Callable[..., int], len, 1),
        (type[Exception], KeyError, int),
        (Ref[list[int]], Ref([1]), Ref([b""])),
        (Named, Path("a"), 1),
        (t.SupportsIndex, 1, 1.0),
        (Row, {"cells": [1]}, {"cells": [1], "note": 2}),
        (Row, {"cells": [], "note": ""}, {"note": ""}),
        (t.TextIO, io.StringIO(), ""),
        (Json, [1, [2, []]], [1, [2, [None]]]),
        (Nest[str], ["a", ["b"]], ["a", [1]]),
    ],
)
def test_a_value_keeps_or_breaks_it(written, right, wrong):
    assert breach(right, hint(written)) is None
    assert breach(wrong, hint(written)) is not None


def test_an_iterator_is_left_whole():
    items = iter(["a"])
    assert breach(items, hint(abc.Iterable[int])) is None
    assert list(items) == ["a"]


def test_data_may_be_cyclic_deep_or_shared():
    cycle, deep, shared = [1], [None], [1]
    cycle.append(cycle)
    for _ in range(5_000):
        deep, shared = [deep], [shared, shared]
    assert breach(cycle, hint(Json)) is breach(shared, hint(Json)) is None
    assert breach(deep, hint(Json)).startswith("None at ")


@pytest.mark.parametrize("written", ["Missing", "list[", 3, [int], "Itself", "1 / 0", len])
def test_what_cannot_be_read_is_said(written):
    with pytest.raises(AnnotationError, match="cannot check the annotation"):
        breach(1, hint(written))


def test_only_an_int_that_stands_for_a_float_is_promoted():
    assert repr(promoted([[1], [2.5]], hint(list[list[float]]))) == "[[1.0], [2.5]]"
    assert repr(promoted([1], hint(abc.Sequence[float]))) == "[1]"
    assert promoted(True, hint(float)) is True
