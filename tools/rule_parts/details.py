"""Teeth and pads, and shapes that look like them."""

import math

from cadquery import Workplane
from solids import box, rod


def round_axis(shape: Workplane, count: int) -> list[Workplane]:
    return [shape.rotate((0, 0, 0), (0, 0, 1), 360 * i / count) for i in range(count)]


def drilled_sprocket() -> Workplane:
    """Nine gaps between Ø36 and Ø46, 5 long. A hole for a grub screw goes through one."""
    part = rod(0, 0, 46, (0, 5))
    for gap in round_axis(rod(22, 0, 8, (-1, 6)), 9):
        part = part.cut(gap)
    return part.cut(Workplane("YZ").center(0, 2.5).circle(1.5).extrude(30))


def inner_ratchet() -> Workplane:
    """Twelve lopsided teeth between Ø32 and Ø40, in a plate of 6."""
    turns = [2 * math.pi * i / 12 for i in range(12)]
    corners = [(radius * math.cos(turn), radius * math.sin(turn)) for turn in turns for radius in (20, 16)]
    return box((-30, 40), (-30, 30), (0, 6)).cut(Workplane().polyline(corners).close().extrude(6))


def castle_octagon() -> Workplane:
    """An octagonal nut with eight slots in its face. Neither its flats nor its slots are teeth."""
    part = Workplane().polygon(8, 40, circumscribed=True).extrude(20).cut(rod(0, 0, 28, (-1, 21)))
    for slot in round_axis(box((0, 30), (-2, 2), (15, 21)), 8):
        part = part.cut(slot)
    return part


def edge_blocks() -> Workplane:
    """A boss of 12 × 8 × 6 is flush with one side of a plate. A pad of 10 × 7 × 5 leans on a wall."""
    part = box((0, 60), (0, 70), (0, 20)).union(box((0, 60), (55, 70), (20, 40)))
    return part.union(box((10, 22), (0, 8), (20, 26))).union(box((40, 50), (48, 55), (20, 25)))


PARTS = [drilled_sprocket, inner_ratchet, castle_octagon, edge_blocks]
