"""Bosses and ridges, for the tests of `rules learn` and of the vocabulary."""

import math

from cadquery import Wire, Workplane
from cadquery.selectors import BoxSelector
from solids import box, rod, turned


def eased_bosses() -> Workplane:
    """A boss 20 × 14 × 10 with fillets everywhere, one 24 × 16 × 12 with a chamfered top, and a sharp one."""
    filleted = box((10, 30), (10, 24), (0, 10)).edges("|Z").fillet(3).faces(">Z").edges().fillet(1)
    part = box((0, 130), (0, 40), (-8, 0)).union(filleted)
    root = BoxSelector((9, 9, -1), (31, 25, 1), boundingbox=True)  # type: ignore[no-untyped-call]
    part = part.edges(root).fillet(2)
    chamfered = box((45, 69), (10, 26), (0, 12)).faces(">Z").edges().chamfer(1)
    return part.union(chamfered).union(box((85, 115), (10, 28), (0, 15)))


def star_bosses() -> Workplane:
    """Two stars of eight points, 6 and 9 high, and a square boss."""
    part = box((0, 110), (0, 40), (-8, 0)).union(box((85, 100), (12, 27), (0, 7)))
    for centre, height in ((20, 6), (58, 9)):
        spokes = [(9 if i % 2 else 15, i * math.pi / 8) for i in range(16)]
        outline = [(centre + r * math.cos(turn), 20 + r * math.sin(turn)) for r, turn in spokes]
        part = part.union(Workplane().polyline(outline).close().extrude(height))
    return part


def odd_bosses() -> Workplane:
    """A plate with a boss of 20 × 14 × 10 on a chamfered root, and a ridge of 16 × 8 × 5 with no top."""
    root = Workplane().center(20, 17).rect(24, 18).extrude(2, taper=45)
    ridge = Workplane("YZ").polyline([(10, 0), (18, 0), (14, 5)]).close().extrude(16).translate((45, 0, 0))
    return box((0, 80), (0, 40), (-8, 0)).union(root).union(box((10, 30), (10, 24), (0, 10))).union(ridge)


def cone_on_plate() -> Workplane:
    """A plate that is far larger than the conical stud on it."""
    return box((-40, 40), (-20, 20), (-6, 0)).union(turned([(0, 0), (9, 0), (3, 16), (0, 16)]))


def left_hand_worm() -> Workplane:
    """A core of Ø12 with one and a half turns of a left-handed ridge, whose lead is 4."""
    path = Workplane(obj=Wire.makeHelix(4, 6, 6, lefthand=True))
    ridge = Workplane("XZ").polyline([(5.5, -1), (7.5, -0.4), (7.5, 0.4), (5.5, 1)]).close()
    return rod(0, 0, 12, (-4, 10)).union(ridge.sweep(path, isFrenet=True))


def leaning_pin() -> Workplane:
    """A pin of Ø8 leans by 20°. Its axis stands 12 out of the plate."""
    pin = rod(0, 0, 8, (-3, 12)).rotate((0, 0, 0), (1, 0, 0), 20)
    return box((-20, 20), (-20, 20), (-10, 0)).union(pin)


PARTS = [eased_bosses, star_bosses, odd_bosses, cone_on_plate, left_hand_worm, leaning_pin]
