"""A solid whose faces remember which tool left them."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, TypeVar

from borrowed import only
from cadquery import Face, Shape, Solid, Vector
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.TopTools import TopTools_ListOfShape
from plan import Wall

Size = float | bool | Vector


@dataclass(frozen=True)
class Side:
    """Of a wall, with the height that it has from this side if that is the same all along."""

    wall: Wall
    height: float | None


@dataclass(frozen=True)
class Level:
    """A face square to z."""

    z: float
    floor: bool


@dataclass(frozen=True)
class Blend:
    radius: float


@dataclass(eq=False)
class Claim:
    """A feature of the truth."""

    kind: str
    sizes: dict[str, Size] = field(default_factory=dict)
    exact: bool = True  # whether its list of faces is beyond argument


Mark = Side | Level | Blend | Claim
Wanted = TypeVar("Wanted", Side, Level, Blend, Claim)


@dataclass
class Body:
    solid: Solid
    marks: dict[Face, list[Mark]] = field(default_factory=dict)

    def marked(self, face: Face, sort: type[Wanted]) -> list[Wanted]:
        return [mark for mark in self.marks.get(face, []) if isinstance(mark, sort)]

    def cut(self, tools: list["Body"]) -> "Body":
        return self.combined(BRepAlgoAPI_Cut(), tools)

    def fused(self, tools: list["Body"]) -> "Body":
        return self.combined(BRepAlgoAPI_Fuse(), tools)

    def combined(self, operation: Any, tools: list["Body"]) -> "Body":
        if not tools:
            return self
        operation.SetArguments(listed([self]))
        operation.SetTools(listed(tools))
        operation.Build()
        marks = self.marks | {face: marks for tool in tools for face, marks in tool.marks.items()}
        return inherited(operation.Shape(), operation.History(), marks)

    def merged(self) -> "Body":
        """Joins neighbours on one surface, as a CAD system does."""
        unify = ShapeUpgrade_UnifySameDomain(self.solid.wrapped, True, True, True)
        unify.Build()
        body = inherited(unify.Shape(), unify.History(), self.marks)
        only(body.solid)
        return body


def listed(bodies: list[Body]) -> Any:
    shapes = TopTools_ListOfShape()
    for body in bodies:
        shapes.Append(body.solid.wrapped)
    return shapes


def inherited(result: Any, history: Any, marks: dict[Face, list[Mark]]) -> Body:
    """Hands the marks of each face to the faces that an operation made of it."""
    (solid,) = Shape.cast(result).Solids()
    passed: dict[Face, list[Mark]] = defaultdict(list)
    for face, its_marks in marks.items():
        changed = history.Modified(face.wrapped)
        for heir in [face] if changed.IsEmpty() else map(Face, changed):
            passed[heir] += its_marks
    return Body(solid, {face: passed[face] for face in solid.Faces()})
