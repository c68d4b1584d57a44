"""Walls, and thin material that is no wall."""

from cadquery import Workplane
from solids import Range, box, rod, section, turned


def sharp_wedge() -> Workplane:
    """A plate 4 thick that runs out to a knife edge: at 30° on one side and at 6° on the other."""
    plate = section([(0, 0), (60, 0), (60, 4), (0, 4)], 80)
    return plate.union(section([(60, 0), (66.93, 0), (60, 4)], 80)).union(
        section([(-40, 0), (0, 0), (0, 4), (-2, 4)], 80)
    )


def flatless_rib() -> Workplane:
    """Two pockets with round ends, 2 apart, so that the rib between them has no flat."""
    frame = box((0, 126), (0, 26), (0, 20))
    for centre in (32, 94):
        frame = frame.cut(Workplane().workplane(offset=2).center(centre, 13).slot2D(60, 20).extrude(20))
    return frame


def narrow_channel() -> Workplane:
    """Flanges 3 thick and 40 high on a web 4 thick that is narrower than they are high."""
    return box((0, 120), (0, 30), (0, 44)).cut(box((0, 120), (3, 27), (4, 44)))


def brimmed_channel() -> Workplane:
    """Each flange is 2 thick and 12 high, and carries a brim that is wider than that."""
    half: list[Range] = [(40, 0), (40, 12.5), (58, 12.5), (58, 15), (38, 15), (38, 3)]
    return section(half + [(-y, z) for y, z in reversed(half)], 100)


def ribbed_tube() -> Workplane:
    """A skin 2 thick with a ring 3 thick and 15 high all round its inside."""
    return turned([(100, 0), (102, 0), (102, 120), (100, 120), (100, 61), (85, 61), (85, 58), (100, 58)])


def thin_cup() -> Workplane:
    """A wall 2 thick and 40 high on a floor 3 thick with a hole in it, and a bush that is no wall."""
    cup = turned([(4, 0), (32, 0), (32, 43), (30, 43), (30, 3), (4, 3)])
    return cup.union(rod(17, 0, 12, (3, 15))).cut(rod(17, 0, 8, (0, 15)))


def elliptic_root() -> Workplane:
    """A rib 2 thick and 25 high, whose roots are quarters of ellipses."""
    part = box((0, 80), (-30, 30), (-3, 0)).union(box((0, 80), (-1, 1), (0, 25)))
    part = part.union(box((0, 80), (-5, 5), (0, 6)))
    for y in (-5, 5):
        part = part.cut(Workplane("YZ").center(y, 6).ellipse(4, 6).extrude(80))
    return part


PARTS = [elliptic_root, sharp_wedge, flatless_rib, narrow_channel, brimmed_channel, ribbed_tube, thin_cup]
