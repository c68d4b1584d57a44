"""The example part: a wing rib between the front and rear spars, in stock sizes."""

import math

from cadquery import Shape, Solid
from part import Z
from solids import bays, box, eased, edges_along, mid, only, rod

LENGTH, DEPTH, FLANGE, SPAR_FLANGE, CORNER, ROOT = 600, 30, 3, 4, 8, 3
FRONT_WEB, REAR_WEB = 2.5, 2
RIBS = [(120, 2.5), (240, 2.5), (360, 2), (480, 2)]
HOLES = [70, 70, 70, 50, 50]
# Each skin line as its radius, and the x and y of its crest. The upper one is the more curved.
UPPER, LOWER = (2400, 210, 90), (4200, 230, -70)


def profile(inset: float, z: tuple[float, float]) -> Shape:
    """Between the two skin lines."""
    upper, lower = (
        rod(radius - inset, z, x, y - math.copysign(radius, y)) for radius, x, y in (UPPER, LOWER)
    )
    return upper.intersect(lower)


def camber(x: float) -> float:
    lines = [y - math.copysign(r - math.sqrt(r * r - (x - crest) ** 2), y) for r, crest, y in (UPPER, LOWER)]
    return sum(lines) / 2


def wing_rib() -> Solid:
    wide, tall = (-200, 200), (-9, DEPTH + 9)
    shape = profile(0, (-FRONT_WEB, DEPTH)).intersect(box((0, LENGTH), wide, tall))
    # The web is thinned from the back, so that all pockets keep one depth.
    shape = shape.cut(box((RIBS[1][0], LENGTH + 1), wide, (-9, -REAR_WEB)))
    inside = profile(FLANGE, (0, DEPTH + 1))
    for span, hole in zip(bays(SPAR_FLANGE, LENGTH - SPAR_FLANGE, RIBS), HOLES, strict=True):
        x, volume = mid(span), only(inside.intersect(box(span, wide, tall)))
        shape = shape.cut(eased(volume, edges_along(volume, Z), CORNER, [(x, 0, 0)], ROOT))
        shape = shape.cut(rod(hole / 2, tall, x, round(camber(x))))
    return only(shape)
