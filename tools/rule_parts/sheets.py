"""Parts for the examples of the rules on sheets. Each is 2 thick."""

from math import atan, cos, pi, radians, sin

from cadquery import Workplane
from solids import Range, box, rod, section, turned

GAUGE = 2
THROUGH: Range = (0, GAUGE)


def flat(corners: list[Range]) -> Workplane:
    return Workplane().polyline(corners).close().extrude(GAUGE)


def bent(plane: str, base: float, radius: float, angle: float, flange: float) -> Workplane:
    """The section of a flat, a bend of this inner radius and angle, and a flange."""

    def point(reach: float, turn: float, onwards: float = 0) -> Range:
        s, c = sin(radians(turn)), cos(radians(turn))
        return base + reach * s + onwards * c, radius + GAUGE - reach * c + onwards * s

    outer = radius + GAUGE
    return (
        Workplane(plane)
        .lineTo(base, 0)
        .threePointArc(point(outer, angle / 2), point(outer, angle))
        .lineTo(*point(outer, angle, flange))
        .lineTo(*point(radius, angle, flange))
        .lineTo(*point(radius, angle))
        .threePointArc(point(radius, angle / 2), point(radius, 0))
        .lineTo(0, GAUGE)
        .close()
    )


def wave(thickness: float) -> Workplane:
    """A flat that runs on into a spline, where it has this thickness."""

    def point(step: int, offset: float) -> Range:
        phase = radians(30 * step)
        lean = atan(pi / 10 * sin(phase))
        return 60 + 5 * step - offset * sin(lean), 3 - 3 * cos(phase) + offset * cos(lean)

    half = thickness / 2
    lower, upper = ([point(step, offset) for step in range(7)] for offset in (-half, half))
    lower[0], upper[0] = (60, -1), (60, 1)
    outline = Workplane("YZ").moveTo(0, -1).lineTo(60, -1)
    outline = outline.spline(lower[1:], tangents=[(1, 0), (1, 0)], includeCurrent=True).lineTo(*upper[-1])
    outline = outline.spline(upper[-2::-1], tangents=[(-1, 0), (-1, 0)], includeCurrent=True)
    return outline.lineTo(0, 1).close().extrude(50)


def sheet_crease() -> Workplane:
    """An angle that is sharp on both sides."""
    return section([(0, 0), (50, 0), (50, 2), (2, 2), (2, 30), (0, 30)], 60)


def sheet_wave() -> Workplane:
    """The curved part is 1 % too thick, as the rough offset of a spline may be."""
    return wave(2.02)


def sheet_thick_wave() -> Workplane:
    """The curved part is 10 % too thick, so this is no sheet."""
    return wave(2.2)


def sheet_engraved() -> Workplane:
    """A flat plate with a groove 1 wide and 0.5 deep. It was machined, so it is no sheet."""
    return box((0, 60), (0, 40), THROUGH).cut(box((20, 40), (20, 21), (1.5, 2)))


def sheet_tube() -> Workplane:
    """A whole tube, which has no fold."""
    return turned([(20, 0), (22, 0), (22, 60), (20, 60)])


def sheet_emboss() -> Workplane:
    """A box of 30 by 26 outside, pressed 8 high."""
    part = box((0, 80), (0, 60), THROUGH).union(box((25, 55), (17, 43), (2, 10)))
    return part.cut(box((27, 53), (19, 41), (0, 8)))


def sheet_cutouts() -> Workplane:
    """A slot of 20 by 6, rectangles of 30 by 10 (rounded) and 16 by 12, and a trapezium of 24 by 8."""
    part = box((0, 90), (0, 60), THROUGH).cut(Workplane().center(20, 15).slot2D(20, 6).extrude(GAUGE))
    part = part.cut(box((50, 80), (10, 20), THROUGH).edges("|Z").fillet(2))
    part = part.cut(box((10, 22), (35, 51), THROUGH))
    return part.cut(flat([(50, 40), (74, 40), (70, 48), (54, 48)]))


def sheet_roll() -> Workplane:
    """A half turn of radius 20, which a window parts in two."""
    return bent("YZ", 50, 20, 180, 30).extrude(60).cut(box((20, 40), (45, 80), (0, 44)))


def sheet_dish() -> Workplane:
    """A disc whose rim is bent up by 60°, with an inner radius of 3."""
    return bent("XZ", 40, 3, 60, 12).revolve(360, (0, 0, 0), (0, 1, 0))


def sheet_cap() -> Workplane:
    """A disc whose rim is bent back by 120°, with an inner radius of 3."""
    return bent("XZ", 40, 3, 120, 12).revolve(360, (0, 0, 0), (0, 1, 0))


def sheet_relief() -> Workplane:
    """A flange on part of an edge, beside a relief 3 wide with a round end."""
    part = bent("YZ", 40, 2, 90, 20).extrude(40).union(box((40, 70), (0, 44), THROUGH))
    return part.cut(box((40, 43), (36, 44), THROUGH)).cut(rod(41.5, 36, 3, THROUGH))


def sheet_round_tab() -> Workplane:
    """A tab 10 wide with a round end. It runs on for 15 from fillets of radius 3 at its root."""
    part = box((0, 60), (0, 43), THROUGH).union(box((25, 35), (43, 53), THROUGH))
    part = part.union(rod(30, 53, 10, THROUGH))
    for start, centre in ((0, 22), (38, 38)):
        part = part.cut(box((start, start + 22), (40, 43), THROUGH)).cut(rod(centre, 43, 6, THROUGH))
    return part


def sheet_chamfers() -> Workplane:
    """Chamfers of 4 and 6 at the two ends of one edge, and a taper of 14° that is no chamfer."""
    return flat([(0, 0), (56, 0), (60, 4), (60, 34), (54, 40), (20, 40), (0, 35)])


def sheet_uneven() -> Workplane:
    """A bracket with a counterbore, whose flange is 1 % too thick."""
    outer = box((0, 60), (0, 40), (0, 30)).edges("|X").edges("<Y").edges("<Z").fillet(5)
    inner = box((0, 60), (2.02, 50), (2, 40)).edges("|X").edges("<Y").edges("<Z").fillet(3)
    return outer.cut(inner).cut(rod(30, 25, 4, THROUGH)).cut(rod(30, 25, 12, (1, 2)))


def sheet_with_lug() -> Workplane:
    """A bracket with a narrow bar on it, which no press makes."""
    return bent("YZ", 40, 3, 90, 20).extrude(60).union(box((10, 50), (10, 13), (2, 5)))


def sheet_recess() -> Workplane:
    """A bent sheet with a mark 6 by 3 that is 0.5 deep."""
    return bent("YZ", 40, 3, 90, 20).extrude(60).cut(box((20, 26), (10, 13), (1.5, 2)))


def washer() -> Workplane:
    return rod(0, 0, 40, THROUGH).cut(rod(0, 0, 10, THROUGH))


def eased_plate() -> Workplane:
    return box((0, 60), (0, 40), THROUGH).faces(">Z").edges().chamfer(0.5)


def shut_hem() -> Workplane:
    """A flat whose hem is fused with it, and has a row of holes through both layers."""
    nose = Workplane("YZ").center(0, GAUGE).circle(GAUGE).extrude(60)
    part = box((0, 60), (0, 40), THROUGH).union(box((0, 60), (0, 14), (2, 4))).union(nose)
    for x in (10, 30, 50):
        part = part.cut(rod(x, 7, 6, (0, 4)))
    return part


def two_flanges(reach: float) -> Workplane:
    """A flange 24 high at y = 60, and one 34 high at x = 44 that reaches to y = `reach`."""
    first = bent("YZ", 56, 2, 90, 20).extrude(36)
    second = bent("XZ", 40, 2, 90, 30).extrude(-52)
    return first.union(second).union(box((42, 44), (52, reach), (6, 34)))


def butted_flanges() -> Workplane:
    """Flanges of unlike heights, fused in the corner."""
    return two_flanges(60).union(box((36, 44), (58, 60), (6, 24)))


def abutting_flange() -> Workplane:
    """One flange ends against the inside of the other, and is fused with it."""
    return two_flanges(58).union(box((36, 56), (58, 60), (6, 24)))


def square_tube(rounded: str | None) -> Workplane:
    outer, inner = box((0, 80), (0, 40), (0, 30)), box((0, 80), (2, 38), (2, 28))
    if rounded:
        outer, inner = outer.edges(rounded).fillet(4), inner.edges(rounded).fillet(2)
    return outer.cut(inner)


def sharp_tube() -> Workplane:
    """A window takes away some of one corner."""
    return square_tube(None).cut(box((30, 50), (30, 40), (20, 30)))


def seamed_tube() -> Workplane:
    """Three bends, and a seam in the fourth corner."""
    return square_tube("|X and (<Y or <Z)")


def even_tee() -> Workplane:
    """A section of one thickness that no press makes."""
    return box((0, 80), (0, 60), THROUGH).union(box((0, 80), (29, 31), (2, 30)))


PARTS = [
    shut_hem,
    butted_flanges,
    abutting_flange,
    sharp_tube,
    seamed_tube,
    even_tee,
    sheet_uneven,
    sheet_with_lug,
    washer,
    eased_plate,
    sheet_crease,
    sheet_wave,
    sheet_thick_wave,
    sheet_engraved,
    sheet_recess,
    sheet_tube,
    sheet_emboss,
    sheet_cutouts,
    sheet_roll,
    sheet_dish,
    sheet_cap,
    sheet_relief,
    sheet_round_tab,
    sheet_chamfers,
]
