"""Turned parts: shafts, flats, balls and threads."""

from cadquery import Wire, Workplane
from solids import Range, box, rod, turned


def spindle() -> Workplane:
    """A chamfered collar of Ø36 × 10 between two journals.

    That of Ø20 × 40 has an undercut, a groove and two flats. That of Ø12 × 25 has one flat.
    """
    collar = [(6, 0), (17, 0), (18, 1), (18, 9), (17, 10)]
    journal = [(9, 10), (9, 12), (10, 12), (10, 25), (8.5, 25), (8.5, 27), (10, 27), (10, 50)]
    part = turned([(0, -25), (5.5, -25), (6, -24.5), *collar, *journal, (0, 50)])
    for flat in ((8.5, 11), (-11, -8.5)):
        part = part.cut(box(flat, (-11, 11), (35, 45)))
    return part.cut(box((5, 7), (-7, 7), (-18, -8)))


def ball_stud() -> Workplane:
    """A hexagon of 19 across, a taper from Ø14 to Ø8, and a ball of Ø16."""
    hexagon = Workplane().polygon(6, 19, circumscribed=True).extrude(-6)
    neck = turned([(0, 0), (7, 0), (4, 12), (0, 12)]).union(rod(0, 0, 7, (12, 20)))
    return hexagon.union(neck).union(Workplane().sphere(8).translate((0, 0, 24)))


def pulley() -> Workplane:
    """A V of 6 × 5 in its rim, a V of 4 × 2 in its face, and a bore that tapers from Ø12 to Ø10."""
    rim = [(25, 0), (25, 5), (20, 8), (25, 11), (25, 16)]
    return turned([(5, 0), *rim, (16, 16), (14, 14), (12, 16), (6, 16)])


def wound(outline: list[Range], lead: float, turns: float, left_hand: bool) -> Workplane:
    """An outline of radii and heights, swept along a helix about z."""
    path = Wire.makeHelix(lead, lead * turns, outline[0][0], lefthand=left_hand)
    return Workplane("XZ").polyline(outline).close().sweep(Workplane(obj=path), isFrenet=True)


def threaded_stud() -> Workplane:
    """Two turns of M10 × 1.5, drawn from Ø8.25 to Ø9.85."""
    cutter = wound([(5.1, -0.68), (4.125, -0.12), (4.125, 0.12), (5.1, 0.68)], 1.5, 2, False)
    return rod(0, 0, 9.85, (-2, 5)).cut(cutter)


def two_start_nut() -> Workplane:
    """A left-handed inner thread from Ø20 to Ø23, with two starts and a lead of 6.6."""
    cutter = wound([(9.5, -1.2), (11.5, -0.5), (11.5, 0.5), (9.5, 1.2)], 6.6, 1.25, True)
    nut = box((-15, 15), (-15, 15), (-3, 12)).cut(rod(0, 0, 20, (-4, 13)))
    return nut.cut(cutter).cut(cutter.rotate((0, 0, 0), (0, 0, 1), 180))


def inch_stud() -> Workplane:
    """Two turns of 1/4-20."""
    cutter = wound([(3.3, -0.56), (2.5, -0.1), (2.5, 0.1), (3.3, 0.56)], 1.27, 2, False)
    return rod(0, 0, 6.3, (-2, 4.5)).cut(cutter)


def lettered_drum() -> Workplane:
    """A drum of Ø40 with a recess of 12 × 6 × 1 and a pad of 10 × 4 × 2, both of even depth."""
    recess = box((10, 25), (-3, 3), (9, 21)).cut(rod(0, 0, 38, (0, 30)))
    pad = box((-25, -10), (-2, 2), (10, 20)).intersect(rod(0, 0, 44, (0, 30)))
    return rod(0, 0, 40, (0, 30)).cut(recess).union(pad)


def keyed_shaft() -> Workplane:
    """A shaft of Ø20 with a keyway of 24 × 6, 3 deep from its crest."""
    keyway = Workplane("YZ").workplane(offset=7).center(0, 25).slot2D(24, 6, 90).extrude(5)
    return rod(0, 0, 20, (0, 50)).cut(keyway)


def gear() -> Workplane:
    """A disc of Ø40 × 8 with five gaps, each 3 wide at its bottom."""
    gap = Workplane().polyline([(15, -1.5), (21, -4), (21, 4), (15, 1.5)]).close().extrude(8)
    part = rod(0, 0, 40, (0, 8))
    for tooth in range(5):
        part = part.cut(gap.rotate((0, 0, 0), (0, 0, 1), 72 * tooth))
    return part


def spool() -> Workplane:
    """A square waist of 12 × 12 × 10 between two discs."""
    return rod(0, 0, 30, (0, 2)).union(box((-6, 6), (-6, 6), (2, 12))).union(rod(0, 0, 30, (12, 14)))


def twice_keyed() -> Workplane:
    """Two keyways part a collar of Ø30 × 10, a journal of Ø20 × 30 and a groove of 3 in that."""
    part = turned([(0, 0), (15, 0), (15, 10), (10, 10), (10, 20), (9, 20), (9, 23), (10, 23), (10, 40), (0, 40)])
    return part.cut(box((6, 20), (-3, 3), (-1, 41))).cut(box((-20, -6), (-3, 3), (-1, 41)))


def sheave() -> Workplane:
    """A wheel of Ø40 × 24 with two round grooves: R3 down to Ø36, and a U of R1.5 down to Ø32."""
    part = rod(0, 0, 40, (0, 24)).cut(turned([(17.5, 16.5), (21, 16.5), (21, 19.5), (17.5, 19.5)]))
    for centre, radius in (((21, 7), 3), ((17.5, 18), 1.5)):
        part = part.cut(Workplane("XZ").moveTo(*centre).circle(radius).revolve(360, (0, 0, 0), (0, 1, 0)))
    return part


def undermined_keyway() -> Workplane:
    """A closed keyway of 16 × 4 × 4. A blind hole along the shaft takes half of its floor."""
    keyway = Workplane("YZ").workplane(offset=6).center(0, 18).slot2D(16, 4, 90).extrude(8)
    return rod(0, 0, 20, (0, 50)).cut(keyway).cut(rod(0, 0, 13, (-1, 18)))


PARTS = [
    spindle,
    ball_stud,
    pulley,
    threaded_stud,
    two_start_nut,
    inch_stud,
    lettered_drum,
    keyed_shaft,
    gear,
    spool,
    twice_keyed,
    sheave,
    undermined_keyway,
]
