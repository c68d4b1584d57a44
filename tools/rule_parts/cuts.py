"""Pockets, slots and steps."""

from cadquery import Workplane
from solids import box, rod


def dog_bone() -> Workplane:
    """A pocket of 20 × 14 × 5, with a relief of Ø3 at each corner."""
    part = box((0, 30), (0, 24), (-15, 0)).cut(box((5, 25), (5, 19), (-5, 0)))
    for x in (5, 25):
        for y in (5, 19):
            part = part.cut(rod(x, y, 3, (-5, 0)))
    return part


def awkward_pockets() -> Workplane:
    """A pocket of 24 × 16 × 6 that is pierced beside a wall, and an open one of 30 × 8 × 8."""
    part = box((0, 80), (0, 45), (-15, 0))
    part = part.cut(box((40, 64), (5, 21), (-6, 0))).cut(box((48, 54), (5, 10), (-15, 0)))
    return part.cut(box((20, 50), (37, 45), (-8, 0)))


def notches() -> Workplane:
    """A U of 6 × 5, a chamfered blind slot of 8 × 7, a half round of Ø10 and a V of 12 × 4."""
    part = box((0, 90), (0, 30), (-15, 0))
    part = part.cut(Workplane("XZ").center(10, 0).slot2D(10, 6, 90).extrude(-30))
    mouth = [(26, -7), (34, -7), (34, -1), (35, 0), (25, 0), (26, -1)]
    part = part.cut(Workplane("XZ").polyline(mouth).close().extrude(-20))
    part = part.cut(Workplane("XZ").center(50, 0).circle(5).extrude(-30))
    return part.cut(Workplane("XZ").polyline([(66, 0), (72, -4), (78, 0)]).close().extrude(-30))


def eased_rebates() -> Workplane:
    """Two rebates of 12 × 5 with floors in one plane. One has a chamfered root and top."""
    outline = [(0, -15), (60, -15), (60, -5), (49, -5), (48, -4), (48, -1), (47, 0), (12, 0), (12, -5), (0, -5)]
    return Workplane("XZ").polyline(outline).close().extrude(30)


def clamp() -> Workplane:
    """A bore of Ø16, slit 2 wide."""
    return box((-15, 22), (-15, 15), (0, 10)).cut(rod(0, 0, 16, (0, 10))).cut(box((0, 22), (-1, 1), (0, 10)))


PARTS = [dog_bone, awkward_pockets, clamp, notches, eased_rebates]
