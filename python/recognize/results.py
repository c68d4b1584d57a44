"""The results as objects. Their fields are those of the JSON, which docs/command.md describes."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

from .graph import Graph

T = TypeVar("T")


@dataclass(frozen=True)
class OtherReading:
    """Another way to read the faces of a feature."""

    summary: str
    faces: list[int]


@dataclass(frozen=True)
class Check:
    """What the network says of a feature."""

    status: Literal["confirmed", "disputed", "rule_only", "model_only"]
    link: float | None = None
    faces: list[int] = field(default_factory=list)
    model_class: str | None = None
    other_reading: OtherReading | None = None
    advised: bool = False


@dataclass(frozen=True)
class Characteristic:
    """One size or geometric tolerance that is inspected."""

    number: int
    name: str
    nominal: float
    unit: Literal["mm", "deg"]
    faces: list[int]
    lower: float | None = None
    upper: float | None = None
    limits_from: Literal["file", "rules", "general"] | None = None
    pmi: int | None = None
    changed: bool = False


@dataclass(frozen=True)
class ProbePoint:
    face: int
    point: list[float]
    normal: list[float]


@dataclass(frozen=True)
class Probes:
    """Where a ball touches a feature."""

    ball: float
    reach: Literal["full", "partial", "none"]
    points: list[ProbePoint]
    pairs: list[list[int]] = field(default_factory=list)
    nominals: list[float] = field(default_factory=list)
    unreached: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Feature:
    """One rib, hole, fillet, or whatever else a rule describes."""

    name: str
    kind: str
    summary: str
    faces: list[int]
    roles: dict[str, list[int]]
    parameters: dict[str, Any]
    check: Check
    class_: str | None = None
    flags: list[str] = field(default_factory=list)
    characteristics: list[Characteristic] = field(default_factory=list)
    probes: Probes | None = None
    setup: int | None = None
    """Its place in the body's `setups`, from 0, if one of them makes it."""


@dataclass(frozen=True)
class Face:
    id: int
    surface: Literal["plane", "cylinder", "cone", "sphere", "torus", "freeform"]
    area: float
    class_: str | None = None
    confidence: float | None = None
    bottom: bool | None = None


@dataclass(frozen=True)
class Instance:
    """One instance of a model's class, as the published data sets count them."""

    class_: str
    faces: list[int]
    check: Check


@dataclass(frozen=True)
class Placement:
    origin: list[float]
    x: list[float]
    y: list[float]
    z: list[float]


@dataclass(frozen=True)
class Datum:
    label: str
    source: Literal["file", "user", "proposed"]
    faces: list[int]
    probes: Probes | None = None


@dataclass(frozen=True)
class Setup:
    """One way from which a tool comes. `direction` points from the part to the tool, along the axis if it is `turned`."""

    direction: list[float]
    faces: list[int] = field(repr=False)
    turned: bool = False


@dataclass(frozen=True)
class Stock:
    """The least block or bar that holds a body. A bar's `size` is its length, and its diameter twice."""

    shape: Literal["block", "bar"]
    size: list[float]


@dataclass(frozen=True)
class Body:
    """One solid. Positions are in its own coordinates."""

    id: int
    name: str
    rules: list[str]
    solid: bool
    placements: list[Placement] = field(repr=False)
    faces: list[Face] = field(repr=False)
    features: list[Feature] = field(repr=False)
    instances: list[Instance] = field(repr=False)
    characteristics: list[Characteristic] = field(repr=False)
    unexplained: list[int]
    _graph: Callable[[], Graph] = field(repr=False, compare=False)
    file: str | None = None
    size: list[float] | None = None
    probes: Probes | None = field(default=None, repr=False)
    pmi: dict[str, list[dict[str, Any]]] | None = field(default=None, repr=False)
    datums: list[Datum] = field(default_factory=list, repr=False)
    datum_frame: Placement | None = field(default=None, repr=False)
    stock: Stock | None = None
    setups: list[Setup] = field(default_factory=list, repr=False)

    def graph(self) -> Graph:
        """Its graph with the network's inputs, as NumPy arrays."""
        return self._graph()


@dataclass(frozen=True)
class Change:
    """One difference between two revisions."""

    change: Literal["added", "removed", "resized", "moved"]
    kind: str
    old: str | None
    new: str | None
    sizes: dict[str, list[Any]]
    body: str
    shift: list[float] | None = None


@dataclass(frozen=True)
class Diff:
    """What differs between two revisions."""

    old: str
    new: str
    changes: list[Change]
    movements: list[dict[str, Any]]
    notes: list[str]


def from_json(of: type[T], value: dict[str, Any]) -> T:
    known: Any = of
    return of(**{name: convert(value[key]) for name, key, convert in _readers(known) if key in value})


@cache
def _readers(of: Any) -> list[tuple[str, str, Callable[[Any], Any]]]:
    """For each field: its name, its key in the JSON, and what makes its value. Python reserves the word `class`."""
    hints = get_type_hints(of)
    return [(own.name, own.name.removesuffix("_"), _converter(hints[own.name])) for own in fields(of)]


def _converter(hint: Any) -> Callable[[Any], Any]:
    inner = next((own for own in (hint, *get_args(hint)) if isinstance(own, type) and is_dataclass(own)), None)
    if inner is None or get_origin(hint) not in (None, list, type(int | None)):
        return lambda value: value
    if get_origin(hint) is list:
        return lambda values: [from_json(inner, value) for value in values]
    return lambda value: from_json(inner, value)
