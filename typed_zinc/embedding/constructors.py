"""Data types as nominal classes.

    class List(Data, Generic[X]): ...
    class Empty(Constructor[List[X], Nil], name="Nil"): ...
    class Link(Constructor[List[X], Cons[X, Cons[List[X], Nil]]], name="Cons"): ...

A constructor's fields are a local stack, so no rule has to concatenate two stacks.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import count
from typing import ClassVar, Final, Generic, Self, TypeAlias, TypeGuard, TypeVar, get_origin

from typed_zinc.core.annotations import AnnotationError, Hint, Names, remember
from typed_zinc.core.values import Constructed
from typed_zinc.embedding.gadts import Nil, contents
from typed_zinc.embedding.kinds import Kind, Known, Shape
from typed_zinc.embedding.needs import cells, fits, shape, with_floats
from typed_zinc.embedding.origin import call_site, span_of

F = TypeVar("F")
"""The fields of a constructor."""

_ages: Final = count(1)


class Tagged:
    """What is left of a `Constructor` when its indices are forgotten."""

    name: ClassVar[str]
    rank: ClassVar[int]
    """Values with a lower rank compare as smaller, and then those of the older constructor."""
    _age: ClassVar[int]
    _uses: ClassVar[dict[object, Declaration]]
    fields: object


class Data(Constructed):
    """The base of data types. A value holds the constructor that built it."""

    __slots__ = ("built",)

    def __init__(self, built: Constructor[Self, F]) -> None:
        self.built: Tagged = built

    def parts(self) -> tuple[str, int, Sequence[object]]:
        return self.built.name, self.built.rank, list(contents(self.built.fields))

    def seniority(self) -> int:
        return self.built._age


V = TypeVar("V", bound=Data)


class Constructor(Tagged, Generic[V, F]):
    """The base of constructors of V whose fields are F. Each subclass is a different one."""

    datatype: Callable[[Constructor[V, F]], V]
    """It is set when the annotations are first read, since they may name what comes later."""

    def __init_subclass__(cls, *, name: str | None = None, rank: int = 0, **more: object) -> None:
        super().__init_subclass__(**more)
        remember(cls)
        cls.name = name or vars(cls).get("name") or cls.__name__
        cls.rank = rank or vars(cls).get("rank") or 0
        cls._age, cls._uses = next(_ages), {}

    def __init__(self, fields: F) -> None:
        self.fields: F = fields

    def seal(self) -> V:
        """The value of the data type, from fields that Python has put together."""
        declaration = declaration_of(type(self))
        vars(self)["fields"] = with_floats(self.fields, cells(declaration.fields)[0])
        return self.datatype(self)


Builder: TypeAlias = Callable[[F], Constructor[V, F]]
"""A constructor's class, bare or at an instance. Passed as a `type[...]`, a generic class would
lose its variables to mypy, and then fit everywhere."""


class Declaration:
    """What the annotations say of a constructor, bare or at one instance."""

    def __init__(self, written: object, cls: type[Tagged]) -> None:
        self.cls, self.bare = cls, written is cls
        name = cls.__name__
        indices = Hint.of(written, Names.of(cls), name).seen_as(Constructor)
        if not indices:
            raise AnnotationError(f"{name} requires a base Constructor[its data type, its fields]")
        self.datatype, self.fields = indices
        self.host: type[Data] = self._host() if self.bare else declaration_of(cls).host

    def _host(self) -> type[Data]:
        name, host = self.cls.__name__, self.datatype.origin
        if not (isinstance(host, type) and issubclass(host, Data)):
            raise AnnotationError(f"{name} requires a subclass of Data, found {self.datatype}")
        for variable in getattr(self.cls, "__parameters__", ()):
            if not _occurs(variable, self.datatype) and _occurs(variable, self.fields):
                raise AnnotationError(
                    f"{name} has the type variable {variable.__name__}, which its data type "
                    f"{self.datatype} lacks: its fields could be read at any type"
                )
        if list(getattr(self.cls, "__dataclass_fields__", ["fields"])) != ["fields"]:
            raise AnnotationError(f"as a dataclass, {name} requires the one attribute `fields`")
        dataclass = hasattr(host, "__dataclass_fields__")
        setattr(self.cls, "datatype", staticmethod(partial(_filled, host)) if dataclass else host)  # noqa: B010
        return host

    @cached_property
    def making(self) -> Known:
        if (end := cells(self.fields)[1]).origin is not Nil:
            message = f"the fields of {self.cls.__name__} must be a stack that ends in Nil"
            raise AnnotationError(f"{message}, found {end}")
        return Known(shape(self.fields))

    @cached_property
    def examining(self) -> Known:
        """At an explicit instance, the fields show whether a value is of that instance."""
        if self.bare:
            return Known(Shape((Kind.of_class(self.host),)))
        fields = shape(self.fields)

        def test(value: object) -> bool:
            built = value.built if isinstance(value, Data) else None
            return built is None or type(built) is not self.cls or fits(fields, built.fields)

        word = f"{self.host.__name__}[{', '.join(map(str, self.datatype.args))}]"
        return Known(Shape((Kind(word, self.host, test),)))


def _occurs(variable: object, hint: Hint) -> bool:
    return any(part.origin is variable for part in hint.parts())


def _filled(host: type[V], built: Tagged) -> V:
    """A dataclass has replaced `Data.__init__`, and may be frozen."""
    object.__setattr__(value := object.__new__(host), "built", built)
    return value


def declaration_of(builder: object) -> Declaration:
    cls = get_origin(builder) or builder
    if not (isinstance(cls, type) and issubclass(cls, Tagged) and hasattr(cls, "_uses")):
        raise AnnotationError(f"a subclass of Constructor is required, found {builder!r}")
    if builder not in cls._uses:
        cls._uses[builder] = Declaration(builder, cls)
    return cls._uses[builder]


class Declared(Generic[V, F]):
    """A constructor as an instruction names it. mypy knows V and F, and a run reads them."""

    def __init__(self, builder: Builder[F, V]) -> None:
        try:
            self.declaration = declaration_of(builder)
        except AnnotationError as error:
            raise error.at(span_of(call_site())) from None
        self.cls = self.declaration.cls
        self.build: Builder[F, V] = get_origin(builder) or builder

    def owns(self, built: Tagged) -> TypeGuard[Constructor[V, F]]:
        """The refinement of a GADT's `match`: V and the constructor determine the fields."""
        return type(built) is self.cls
