"""A part, and what its construction says about it."""

import random
from dataclasses import dataclass, field

from cadquery import Shape, Vector

Point = tuple[float, float, float]
X, Y, Z = Vector(1, 0, 0), Vector(0, 1, 0), Vector(0, 0, 1)
WALLS = ("rib", "flange", "web")


class Sizes:
    """Draws sizes to a hundredth of a millimetre, as a drawing gives them."""

    def __init__(self, shape: str, seed: int) -> None:
        self.random = random.Random(f"{shape} {seed}")
        # Shapes with two forms take turns, so that any two seeds in a row cover both.
        self.odd = seed % 2 == 1

    def __call__(self, low: float, high: float) -> float:
        return round(self.random.uniform(low, high), 2)


@dataclass
class Feature:
    kind: str
    points: list[Vector]  # one on each of its faces
    sizes: dict[str, float]


@dataclass
class Part:
    shape: Shape
    complete: tuple[str, ...] = WALLS
    radii: tuple[float, ...] = ()  # of the fillets that were cut
    features: list[Feature] = field(default_factory=list)

    def add(self, kind: str, *points: Point | Vector, **sizes: float) -> None:
        self.features.append(Feature(kind, [Vector(p) for p in points], sizes))

    def wall(
        self, kind: str, side: Point | Vector, inwards: Vector, thickness: float, **sizes: float
    ) -> None:
        """A wall of one thickness, from a point on one side and the way to the other."""
        start = Vector(side)
        self.add(kind, start, start + inwards.normalized() * thickness, thickness=thickness, **sizes)
