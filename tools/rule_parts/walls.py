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


def dome() -> Workplane:
    """Half a hollow ball, with radii of 80 and 82."""
    outline = Workplane("XZ").moveTo(80, 0).lineTo(82, 0).radiusArc((0, 82), -82).lineTo(0, 80)
    return outline.radiusArc((80, 0), 80).close().revolve(360, (0, 0, 0), (0, 1, 0))


def eccentric_shell() -> Workplane:
    """Half a tube with radii of 30 and 33, whose axes are 0.5 apart."""
    tube = rod(0, 0, 66, (0, 40)).cut(rod(0.5, 0, 60, (0, 40)))
    return tube.intersect(box((-40, 0), (-40, 40), (0, 40)))


def staggered_arc() -> Workplane:
    """A flat and an arc of radius 400, each 60 long, that are back to back for only 20."""
    outline = Workplane("YZ").polyline([(0, 0), (60, 0), (60, -30), (100, -30), (100, 3)])
    return outline.radiusArc((40, 3), -400).lineTo(40, 33).lineTo(0, 33).close().extrude(50)


def pocket_and_window() -> Workplane:
    """A frame 20 high with walls 2 thick, round a window and a pocket 17 deep that opens downwards."""
    frame = box((0, 126), (0, 54), (0, 20))
    return frame.cut(box((2, 62), (2, 52), (0, 17))).cut(box((64, 124), (2, 52), (0, 20)))


def boxed_tee() -> Workplane:
    """A rib 2 thick and 20 high with its cap, between higher walls: its sides have no free edge."""
    tray = box((0, 124), (-40, 40), (-3, 24)).cut(box((2, 122), (-40, 40), (0, 24)))
    return tray.union(box((2, 122), (-1, 1), (0, 18))).union(box((2, 122), (-7, 7), (18, 20)))


def rib_over_pad() -> Workplane:
    """A rib that is 22 high, though most of it stands on a pad 2 high."""
    floor = box((0, 100), (-30, 30), (-2, 0)).union(box((0, 70), (-30, 30), (0, 2)))
    return floor.union(box((0, 100), (-1, 1), (0, 22)))


def kinked_strip() -> Workplane:
    """A strip 2 thick with a kink of 14°, which is rounded on both sides."""
    strip = section([(-50, 0), (0, 0), (48, 12), (48, 14), (0, 2), (-50, 2)], 40)
    return strip.edges("|X").edges(">>Y[1]").fillet(20)


def deep_joggle() -> Workplane:
    """A plate 2 thick that is set off by 5, which is too far for its levels to be one side."""
    return section([(-40, 0), (2, 0), (2, 5), (40, 5), (40, 7), (0, 7), (0, 2), (-40, 2)], 60)


def chamfered_pocket() -> Workplane:
    """A pocket of 60 by 40 by 20, chamfered at its floor and mouth, with a drain through one wall."""
    tool = box((0, 60), (0, 40), (0, 20)).faces("<Z").chamfer(2)
    block = box((-15, 75), (-15, 55), (-15, 20)).cut(tool)
    block = block.newObject(block.faces(">Z").wires().vals()[1:]).edges().chamfer(1)
    return block.cut(box((25, 35), (-15, 0), (2, 6)))


def rounded_ledge() -> Workplane:
    """A pocket 20 deep. Halfway up one wall, a cutter with a corner of 3 has left a ledge of 0.3."""
    block = box((-15, 75), (-15, 55), (-15, 20)).cut(box((0, 60), (0, 40), (0, 20)))
    return block.cut(box((0, 60), (-0.3, 20), (8, 20)).edges("<Y and <Z").fillet(3))


def lipped_tray() -> Workplane:
    """Flanges 2 thick and 20 high, with a lip 6 wide all round their tops."""
    tray = box((0, 120), (0, 80), (0, 23)).cut(box((2, 118), (2, 78), (3, 21)))
    return tray.cut(box((8, 112), (8, 72), (3, 23)))


def close_holes() -> Workplane:
    """A tray with a floor 4 thick. Holes pass 0.3 from each other and 0.5 from a window's corner, and two
    small ones are 0.8 apart."""
    tray = box((0, 120), (0, 80), (0, 24)).cut(box((3, 117), (3, 77), (4, 24)))
    tray = tray.cut(rod(20, 20, 16, (0, 4))).cut(rod(20 + 0.6 * 10.3, 20 + 0.8 * 10.3, 4, (0, 4)))
    tray = tray.cut(box((50, 70), (20, 40), (0, 4))).cut(rod(70 + 0.8 * 4.5, 40 + 0.6 * 4.5, 8, (0, 4)))
    return tray.cut(rod(100, 60, 1, (0, 4))).cut(rod(101.8, 60, 1, (0, 4)))


def near_misses() -> Workplane:
    """Two long drillings cross 0.4 apart, and a drill's point stops 0.6 short of the bottom."""
    block = box((0, 120), (0, 80), (0, 30))
    block = block.cut(Workplane("XZ").center(37, 12).circle(2).extrude(-80))
    block = block.cut(Workplane("YZ").center(57, 16.4).circle(2).extrude(120))
    return block.cut(turned([(0, 0.6), (5, 3.6), (5, 30), (0, 30)]).translate((85, 25, 0)))


def drilled_sleeve() -> Workplane:
    """A sleeve on a plate, whose bore is 1 off centre and leaves 0.7. A hole crosses its thick side."""
    part = box((-40, 40), (-40, 40), (0, 3)).union(rod(0, 0, 30, (3, 23))).cut(rod(0.6, 0.8, 26.6, (0, 23)))
    return part.cut(Workplane("XZ").center(0, 13).circle(4).extrude(20))


PARTS = [
    close_holes,
    near_misses,
    drilled_sleeve,
    lipped_tray,
    elliptic_root,
    sharp_wedge,
    flatless_rib,
    narrow_channel,
    brimmed_channel,
    ribbed_tube,
    thin_cup,
    dome,
    eccentric_shell,
    staggered_arc,
    pocket_and_window,
    boxed_tee,
    rib_over_pad,
    kinked_strip,
    deep_joggle,
    chamfered_pocket,
    rounded_ledge,
]
