"""Pockets, slots and steps."""

import itertools

from cadquery import Edge, Workplane
from solids import Range, box, rod, section, turned


def relieved(part: Workplane, x: Range, y: Range, depth: float) -> Workplane:
    """The part with a pocket that has a relief of Ø3 at each corner."""
    part = part.cut(box(x, y, (-depth, 0)))
    for corner in itertools.product(x, y):
        part = part.cut(rod(*corner, 3, (-depth, 0)))
    return part


def dog_bone() -> Workplane:
    """A relieved pocket of 20 × 14 × 5."""
    return relieved(box((0, 30), (0, 24), (-15, 0)), (5, 25), (5, 19), 5)


def awkward_pockets() -> Workplane:
    """A relieved pocket of 24 × 16 × 6 that is pierced beside a wall, and an open one of 30 × 8 × 8."""
    part = relieved(box((0, 80), (0, 45), (-15, 0)), (40, 64), (5, 21), 6)
    return part.cut(box((48, 54), (5, 10), (-15, 0))).cut(box((20, 50), (37, 45), (-8, 0)))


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


def level_crossing() -> Workplane:
    """Slots of 6 × 50 and 8 × 40 that cross at one depth, and a notch of 12 in a lug that is 3 thick."""
    part = box((0, 50), (0, 40), (-10, 0)).cut(box((0, 50), (17, 23), (-4, 0))).cut(box((21, 29), (0, 40), (-4, 0)))
    return part.union(box((50, 80), (0, 3), (-10, 0))).cut(box((60, 72), (0, 3), (-4, 0)))


def corner_steps() -> Workplane:
    """Three steps 4 deep, one at each of three corners: round with R8, conical, and triangular."""
    part = box((0, 60), (0, 40), (-12, 0)).cut(rod(0, 0, 16, (-4, 0)))
    part = part.cut(turned([(0, -4), (7, -4), (7.5, 0), (0, 0)]).translate((60, 0, 0)))
    return part.cut(Workplane().polyline([(0, 40), (0, 38), (40, 40)]).close().extrude(-4))


def slanted_steps() -> Workplane:
    """Two steps whose walls slant, 40 and 34 long. A lower corner has taken one end of the second."""
    part = box((0, 60), (0, 40), (-12, 0))
    for outline in ([(0, 0), (6, 0), (12, 40), (0, 40)], [(60, 0), (60, 40), (48, 40), (54, 0)]):
        part = part.cut(Workplane().polyline(outline).close().extrude(-4))
    return part.cut(Workplane().polyline([(60, 34), (60, 40), (20, 40), (45, 34)]).close().extrude(-12))


def keyed_bore() -> Workplane:
    """A bore of Ø20 with two keyways, and a window 20 long with one free-form wall."""
    part = box((-20, 60), (-20, 20), (0, 10)).cut(rod(0, 0, 20, (0, 10))).cut(box((-13, 13), (-3, 3), (0, 10)))
    window = Workplane().moveTo(30, 0).lineTo(30, -10).lineTo(50, -10).lineTo(50, 0)
    return part.cut(window.spline([(43, -2), (37, -1), (30, 0)], includeCurrent=True).close().extrude(10))


def chamfered_lid() -> Workplane:
    """A chamfer of 1 all round, and round corners of R1.2."""
    return box((0, 30), (0, 20), (0, 6)).edges("|Z").fillet(1.2).faces(">Z").edges().chamfer(1)


def socket_and_window() -> Workplane:
    """A hexagon socket 10 across with a drilled bottom, and a window of 30 × 16, R3, that a recess undercuts."""
    cone = turned([(0, 3), (6, 6), (6, 12), (0, 12)])
    socket = Workplane().polygon(6, 10, circumscribed=True).extrude(12).intersect(cone)
    part = box((-10, 60), (-15, 15), (0, 12)).cut(socket).cut(box((20, 50), (-8, 8), (0, 12)).edges("|Z").fillet(3))
    return part.cut(box((15, 55), (-8, 0), (0, 5)))


def d_cavity() -> Workplane:
    """A cavity of Ø30 with one flat, 8 deep, over a hole of Ø10."""
    cavity = rod(0, 0, 30, (4, 12)).cut(box((10, 20), (-20, 20), (0, 12)))
    return box((-25, 25), (-25, 25), (0, 12)).cut(cavity).cut(rod(0, 0, 10, (0, 12)))


def eased_wedge() -> Workplane:
    """A chamfer of 1 on an edge of 100°, and three chamfers that meet at a corner."""
    part = section([(0, 0), (40, 0), (40, 20), (0, 27.053)], 50).edges("|X").edges(">Y").edges(">Z").chamfer(1)
    at_origin = [e for e in part.edges().vals() if isinstance(e, Edge) and touches_origin(e)]
    return part.newObject(at_origin).chamfer(1)


def touches_origin(edge: Edge) -> bool:
    return min(edge.startPoint().Length, edge.endPoint().Length) < 1e-6


def broken_tray() -> Workplane:
    """A pocket of 60 × 40 × 8 with a gate down to its floor, and a step with a ramp at one end."""
    tray = box((0, 70), (0, 80), (0, 12)).cut(box((5, 65), (5, 45), (4, 12))).cut(box((30, 40), (0, 5), (4, 12)))
    ramp = Workplane("XZ").polyline([(0, 7), (40, 7), (55, 12), (0, 12)]).close().extrude(-15)
    return tray.cut(ramp.translate((0, 65, 0)))


def gated_tray() -> Workplane:
    """A pocket of 60 × 40 × 8 with a gate at each end, and a round scallop of R9 in one corner."""
    tray = box((0, 90), (0, 50), (0, 12)).cut(box((5, 65), (5, 45), (4, 12)))
    return tray.cut(box((30, 38), (0, 50), (4, 12))).cut(rod(90, 50, 18, (0, 12)))


def t_slot() -> Workplane:
    """A neck of 10 × 6 over a channel of 20 × 7."""
    block = box((0, 80), (0, 50), (0, 20))
    return block.cut(box((35, 45), (-1, 51), (14, 21))).cut(box((30, 50), (-1, 51), (7, 14)))


def parted_cuts() -> Workplane:
    """A deep slot of 6 parts a pocket of 40 × 20 × 5, and a step of 80 × 10 × 6."""
    part = box((0, 80), (0, 50), (0, 20)).cut(box((20, 60), (10, 30), (15, 21)))
    return part.cut(box((-1, 81), (40, 51), (14, 21))).cut(box((37, 43), (-1, 51), (10, 21)))


def nut_slot() -> Workplane:
    """A slot of 6 × 3 for a nut, 10 deep to the point of its V. A hole of Ø3.4 crosses it."""
    pocket = section([(7, 13), (7, 4), (10, 2), (13, 4), (13, 13)], 3).translate((4, 0, 0))
    hole = Workplane("YZ").center(10, 6).circle(1.7).extrude(11)
    return box((0, 11), (0, 20), (0, 12)).cut(pocket).cut(hole)


def flute() -> Workplane:
    """A ball-nosed cutter of R5 goes 2 deep and 20 along."""
    sweep = Workplane("YZ").workplane(offset=10).center(10, 13).circle(5).extrude(20)
    part = box((0, 40), (0, 20), (0, 10)).cut(sweep)
    for x in (10, 30):
        part = part.cut(Workplane().sphere(5).rotate((0, 0, 0), (0, 1, 0), 90).translate((x, 10, 13)))
    return part


PARTS = [
    gated_tray,
    socket_and_window,
    d_cavity,
    eased_wedge,
    broken_tray,
    dog_bone,
    awkward_pockets,
    clamp,
    notches,
    eased_rebates,
    level_crossing,
    corner_steps,
    slanted_steps,
    keyed_bore,
    chamfered_lid,
    t_slot,
    parted_cuts,
    nut_slot,
    flute,
]
