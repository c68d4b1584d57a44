"""A part seen from the spindle: cells, and the walls along their borders. A point is x + yj."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from borrowed import Via

# How far a cutter runs past a free edge, so that its corners miss the stock.
OVERRUN = 30


def dot(a: complex, b: complex) -> float:
    return (a * b.conjugate()).real


def unit(a: complex) -> complex:
    return a / abs(a)


def polar(radius: float, degrees: float) -> complex:
    return cmath.rect(radius, math.radians(degrees))


@dataclass(frozen=True)
class Wall:
    kind: str | None  # None if its name could be argued
    thickness: float
    top: float  # from z = 0 towards the tool; the least, if it slopes
    inset: float  # from the border of the cell to the side of the wall
    slopes: bool = False
    thins_to: float | None = None  # at the far end of a tapered wall
    taper_angle: float = 0


FREE_EDGE = Wall(None, 0, 0, -OVERRUN)


def rib(thickness: float, top: float, slopes: bool = False) -> Wall:
    """Astride the border between two cells."""
    return Wall("rib", thickness, top, thickness / 2, slopes)


def flange(thickness: float, top: float, slopes: bool = False) -> Wall:
    """Just inside the outline."""
    return Wall("flange", thickness, top, thickness, slopes)


def unnamed(wall: Wall) -> Wall:
    return replace(wall, kind=None)


@dataclass(frozen=True)
class Border:
    """A line, or an arc of under half a turn, with its cell on the left."""

    start: complex
    end: complex
    wall: Wall = FREE_EDGE
    centre: complex | None = None

    def inwards(self, point: complex) -> complex:
        left = unit(self.end - self.start) * 1j
        if self.centre is None:
            return left
        return unit(self.centre - point) * math.copysign(1, dot(self.centre - self.start, left))

    def distance(self, point: complex) -> float:
        """Positive inside the cell."""
        if self.centre is None:
            return dot(point - self.start, self.inwards(point))
        foot = self.centre + unit(point - self.centre) * abs(self.start - self.centre)
        return dot(point - foot, self.inwards(point))

    def clearance(self, point: complex) -> float:
        return self.distance(point) - self.wall.inset


def loop(
    corners: Sequence[complex], walls: Sequence[Wall] = (), centres: Sequence[complex | None] = ()
) -> list[Border]:
    """Anticlockwise. Each wall and centre is that of the border which starts at the like corner."""
    count = len(corners)
    rows = zip(
        corners,
        [*corners[1:], corners[0]],
        walls or [FREE_EDGE] * count,
        centres or [None] * count,
        strict=True,
    )
    return [Border(*row) for row in rows]


def rectangle(x0: float, x1: float, y0: float, y1: float, walls: Sequence[Wall] = ()) -> list[Border]:
    """The walls are in the order south, east, north, west."""
    return loop([complex(x0, y0), complex(x1, y0), complex(x1, y1), complex(x0, y1)], walls)


def meeting(before: Border, after: Border) -> complex:
    """Where the sides of two walls cross. Newton's method serves lines and arcs alike."""
    point = after.start
    for _ in range(12):
        a, b = before.inwards(point), after.inwards(point)
        step = (b * before.clearance(point) - a * after.clearance(point)) * 1j
        point -= step / dot(a, b * 1j)
    return point


def between_walls(cell: Sequence[Border]) -> list[Border]:
    corners = [meeting(cell[i - 1], border) for i, border in enumerate(cell)]
    return loop(corners, [b.wall for b in cell], [b.centre for b in cell])


def drawn(borders: Sequence[Border]) -> list[tuple[float, ...]]:
    """As an outline to extrude."""
    points: list[tuple[float, ...]] = []
    for border in borders:
        points.append((border.start.real, border.start.imag))
        if border.centre is not None:
            outwards = unit((border.start + border.end) / 2 - border.centre)
            crest = border.centre + outwards * abs(border.start - border.centre)
            points.append(Via(crest.real, crest.imag))
    return points


def middle(borders: Sequence[Border]) -> complex:
    points = drawn(borders)
    return sum(complex(*point) for point in points) / len(points)


def rectangle_sides(borders: Sequence[Border]) -> list[float]:
    """Length and width, or nothing if the borders are no rectangle."""
    runs = [b.end - b.start for b in borders]
    square = all(abs(dot(runs[i - 1], run)) < 1e-6 for i, run in enumerate(runs))
    if len(runs) != 4 or not square or any(b.centre is not None for b in borders):
        return []
    return sorted(map(abs, runs[:2]), reverse=True)
