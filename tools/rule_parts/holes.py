"""Holes, their patterns, and fillets."""

from itertools import product
from math import radians, sqrt, tan

from cadquery import Shape, Workplane
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from solids import Range, box, rod, section, turned


def drilled_from_each_side(outline: list[Range]) -> Workplane:
    """A plate 20 thick with the same hole twice: once from the top and once from the bottom."""
    plate = box((-20, 50), (-20, 20), (0, 20))
    flipped = [(radius, 20 - height) for radius, height in outline]
    return plate.cut(turned(outline)).cut(turned(flipped).translate((30, 0, 0)))


def opposed_counterbores() -> Workplane:
    """Holes of 6 with counterbores of 12 that are 5 deep."""
    return drilled_from_each_side([(0, 0), (3, 0), (3, 15), (6, 15), (6, 20), (0, 20)])


def opposed_countersinks() -> Workplane:
    """Holes of 6 with countersinks of 12 at 90°."""
    return drilled_from_each_side([(0, 0), (3, 0), (3, 17), (6, 20), (0, 20)])


def ball_ended_hole() -> Workplane:
    """A hole of 8 whose cylinder is 10 deep and ends in half a ball."""
    tool = Workplane("XZ").moveTo(0, 6).radiusArc((4, 10), -4).lineTo(4, 20).lineTo(0, 20).close()
    return box((-15, 15), (-15, 15), (0, 20)).cut(tool.revolve(360, (0, 0, 0), (0, 1, 0)))


def drill(diameter: float, depth: float) -> Workplane:
    """A drill of 118° that goes down from z = 0, with its cylinder `depth` long."""
    radius = diameter / 2
    return turned([(0, 0), (radius, 0), (radius, -depth), (0, -depth - radius / tan(radians(59)))])


def rod_along_y(x: float, z: float, diameter: float) -> Workplane:
    return Workplane("XZ").center(x, z).circle(diameter / 2).extrude(50, both=True)


def two_ended_holes() -> Workplane:
    """Holes of 6 with counterbores of 14 and of 10, whose shoulders are countersunk to 9 and to 8."""
    far, near = [(5, 0), (5, 4), (4, 4), (3, 5)], [(3, 12.5), (4.5, 14), (7, 14), (7, 20)]
    return drilled_from_each_side([(0, 0), *far, *near, (0, 20)])


def coned_counterbores() -> Workplane:
    """Holes of 6 with counterbores of 14 that end in a cone of 90°, and countersinks of 10 opposite."""
    return drilled_from_each_side([(0, 0), (5, 0), (3, 2), (3, 10), (7, 14), (7, 20), (0, 20)])


def bearing_seats() -> Workplane:
    """Holes of 10 with counterbores of 20, 12 deep: with a groove, a relief and a chamfered corner."""
    outlines: list[list[Range]] = [
        [(5, 8), (10, 8), (10, 16), (11, 16), (11, 17.5), (10, 17.5)],
        [(5, 8), (10.5, 8), (10.5, 10), (10, 10)],
        [(5, 8), (9, 8), (10, 9)],
    ]
    plate = box((-15, 75), (-15, 15), (0, 20))
    for place, outline in enumerate(outlines):
        tool = turned([(0, 0), (5, 0), *outline, (10, 20), (0, 20)])
        plate = plate.cut(tool.translate((30 * place, 0, 0)))
    return plate


def broken_bottoms() -> Workplane:
    """Blind holes of 6, 12 deep. A slot takes the middle of one's point, and of another's flat bottom.

    The third only marks the far side of a slot, and the fourth goes on beyond one.
    """
    block = box((-10, 70), (-10, 10), (-25, 0)).cut(rod(20, 0, 6, (-12, 0)))
    for x in (0, 40, 60):
        block = block.cut(drill(6, 12).translate((x, 0, 0)))
    slots = [((-1, 1), (-25, -8)), ((19, 21), (-25, -8)), ((35, 45), (-13, -8)), ((55, 70), (-7, -5))]
    for across, down in slots:
        block = block.cut(box(across, (-10, 10), down))
    return block


def crossed_galleries() -> Workplane:
    """Holes of 8, 40 deep, that are opened to 9 for 12. Holes of 8 and of 14 cross those steps."""
    block = box((-15, 45), (-15, 15), (-50, 0))
    for x, z, diameter in [(0, -15, 8), (30, -12, 14)]:
        block = block.cut(drill(8, 40).union(drill(9, 12)).translate((x, 0, 0)))
        block = block.cut(rod_along_y(x, z, diameter))
    return block


def clipped_counterbore() -> Workplane:
    """A hole of 5 in a bar of 7, which cuts off both sides of a counterbore of 12."""
    return box((-15, 15), (-3.5, 3.5), (0, 15)).cut(rod(0, 0, 5, (0, 15))).cut(rod(0, 0, 12, (11, 15)))


def twice_slit_bush() -> Workplane:
    """A bore of 16 in a boss, which a slit of 2 parts down to the counterbore of 24 below it."""
    bush = rod(0, 0, 50, (0, 10)).union(rod(0, 0, 28, (10, 30)))
    bush = bush.cut(rod(0, 0, 16, (0, 30))).cut(rod(0, 0, 24, (0, 14)))
    return bush.cut(box((-1, 1), (-20, 20), (12, 30)))


def nozzle() -> Workplane:
    """A hole of 8 whose point of 90° comes out on the far side."""
    return box((-10, 10), (-10, 10), (0, 12)).cut(turned([(0, -1), (4, 3), (4, 12), (0, 12)]))


def four_bolt_flanges() -> Workplane:
    """Holes of 5 on a square of 20, and holes of 4 on an oblong of 20 by 30, each round a bore."""
    plate = box((-20, 70), (-20, 20), (0, 5)).cut(rod(0, 0, 12, (0, 5))).cut(rod(50, 0, 12, (0, 5)))
    for x, y in product((-1, 1), repeat=2):
        plate = plate.cut(rod(10 * x, 10 * y, 5, (0, 5))).cut(rod(50 + 10 * x, 15 * y, 4, (0, 5)))
    return plate


def open_drilling() -> Workplane:
    """A drilling of 10, 12 deep, so near the side of a block that it breaks out along its length."""
    return box((-15, 2), (-15, 15), (-25, 0)).cut(drill(10, 12))


def two_grids() -> Workplane:
    """Holes of 4 on a square of 20, and holes of 5 in three rows of three, 10 and 15 apart."""
    plate = box((-10, 70), (-10, 40), (0, 5))
    square = [(x, y, 4) for x in (0, 20) for y in (0, 20)]
    rows = [(x, y, 5) for x in (40, 50, 60) for y in (0, 15, 30)]
    for x, y, diameter in square + rows:
        plate = plate.cut(rod(x, y, diameter, (0, 5)))
    return plate


def ball_corner() -> Workplane:
    """Three rounds of 4 that meet in a ball."""
    return box((0, 30), (0, 30), (0, 30)).edges("(>X and >Y) or (>X and >Z) or (>Y and >Z)").fillet(4)


def sloping_round() -> Workplane:
    """A round of 2 that follows a sloping top past a corner of 8, where it is a spline."""
    block = section([(0, 0), (30, 0), (30, 20), (0, 26)], 30)
    block = block.intersect(box((0, 30), (0, 30), (0, 30)).edges(">X and >Y").fillet(8))
    return block.faces(">Z").edges(">Y").fillet(2)


def twin_discs() -> Workplane:
    """Two discs of radius 60 that overlap, with a fillet of 5 in each notch between them."""
    discs = rod(0, -40, 120, (0, 20)).rotate((0, -40, 0), (0, -40, 1), -90)
    discs = discs.union(discs.mirror("XZ"))
    return discs.edges("|Z").edges("<X or >X").fillet(5)


def low_shoulder() -> Workplane:
    """A shaft whose radius steps from 30 to 31, which cuts off a fillet of 4."""
    outline = Workplane("XZ").polyline([(0, 0), (30, 0), (30, 20)]).radiusArc((31, 20 + sqrt(7)), 4)
    return outline.lineTo(31, 50).lineTo(0, 50).close().revolve(360, (0, 0, 0), (0, 1, 0))


def drafted_corners() -> Workplane:
    """A block 20 high with 5° of draft, whose corners are cones from a radius of 6 down to 4.25."""
    outline: Workplane = Workplane().sketch().rect(50, 40).vertices().fillet(6).finalize()
    return outline.extrude(20, taper=5)


def tapering_round() -> Workplane:
    """A round that grows from 2 to 4, between the flat of a bar and its cylinder of radius 60."""
    bar = rod(0, 0, 120, (0, 40)).intersect(box((-70, 0), (0, 70), (0, 40)))
    solid, edge = bar.val(), bar.edges("|Z").edges(">Y").val()
    assert isinstance(solid, Shape) and isinstance(edge, Shape)
    blend = BRepFilletAPI_MakeFillet(solid.wrapped)
    blend.Add(2.0, 4.0, edge.wrapped)
    return Workplane(obj=Shape.cast(blend.Shape()))


PARTS = [
    opposed_counterbores,
    opposed_countersinks,
    ball_ended_hole,
    two_ended_holes,
    coned_counterbores,
    bearing_seats,
    broken_bottoms,
    crossed_galleries,
    clipped_counterbore,
    twice_slit_bush,
    nozzle,
    four_bolt_flanges,
    open_drilling,
    two_grids,
    ball_corner,
    sloping_round,
    twin_discs,
    low_shoulder,
    drafted_corners,
    tapering_round,
]
