"""Holes, their patterns, and fillets."""

from math import sqrt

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
    two_grids,
    ball_corner,
    sloping_round,
    twin_discs,
    low_shoulder,
    drafted_corners,
    tapering_round,
]
