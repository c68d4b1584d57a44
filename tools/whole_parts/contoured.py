"""Whole parts whose outlines follow a skin."""

import math
from itertools import pairwise, product

from borrowed import Sizes, Y, along_z
from cadquery import Vector
from design import DOWN, UP, Design, at, cutter_radii
from plan import FREE_EDGE, Border, drawn, flange, loop, middle, polar, rectangle, rib, unit, unnamed


def on_arc(x: float, centre: complex, radius: float) -> complex:
    """On the half of the circle that is nearer to y = 0."""
    rise = math.sqrt(radius**2 - (x - centre.real) ** 2)
    return complex(x, centre.imag - math.copysign(rise, centre.imag))


def arched_bulkhead(draw: Sizes) -> Design:
    """Pocketed from both sides, with the cross ribs of each side in different places."""
    half, crown, radius = draw(230, 270), draw(380, 430), draw(520, 620)
    front, back, centre = draw(30, 38), draw(20, 26), (crown - radius) * 1j
    outline = loop(
        [-half, half, on_arc(half, centre, radius), on_arc(-half, centre, radius)],
        (),
        [None, None, centre, None],
    )
    design = Design(outline, (-back, front), *cutter_radii(draw))
    xs = [-half, -0.36 * half, 0.36 * half, half]
    sill, post, skin = draw(5, 6), draw(4, 4.8), draw(3.2, 3.9)
    floors = [draw(1.6, 2), draw(2.3, 2.9), draw(1.1, 1.5)]
    for hand, top, shares in ((UP, front, (0, 0.28, 0.58)), (DOWN, back, (0, 0.43))):
        ys = [crown * share for share in shares]
        upright = [flange(post, top), *[rib(draw(2.6, 3.1), top)] * 2, flange(post, top)]
        level = [flange(sill, top), *(rib(draw(1.8, 2.5), top) for _ in ys[1:]), flange(skin, top)]
        for i, j in product(range(3), range(len(ys))):
            a, b = xs[i : i + 2]
            walls = [level[j], upright[i + 1], level[j + 1], upright[i]]
            if j + 1 < len(ys):
                cell = rectangle(a, b, ys[j], ys[j + 1], walls)
            else:
                arch = [on_arc(b, centre, radius), on_arc(a, centre, radius)]
                cell = loop([complex(a, ys[j]), complex(b, ys[j]), *arch], walls, [None, None, centre, None])
            design.mill(cell, floors[j] if hand == UP else 1, hand)
    design.pierce(0.78 * crown * 1j, 76.2, (-1, floors[2]))
    for x in (-0.68 * half, 0, 0.68 * half):
        design.pierce(complex(x, 0.14 * crown), 31.75, (-1, floors[0]))
        for offset in (-40, 0, 40):
            design.drill(Vector(x + offset, 0, front / 2 + 3), Y, 6.35, sill)
    return design


def frame_segment(draw: Sizes) -> Design:
    """A curved channel with radial ribs, whose ends are open for the splice plates."""
    outer, band, top, web, step = draw(1300, 1800), draw(90, 115), draw(28, 34), draw(1.8, 2.4), draw(5, 6)
    inner, count = outer - band, 8
    angles = [90 + step * (i - count / 2) for i in range(count + 1)]

    def sector(a: float, b: float) -> list[complex]:
        return [polar(inner, a), polar(outer, a), polar(outer, b), polar(inner, b)]

    centres = [None, 0j, None, 0j]
    design = Design(loop(sector(angles[0], angles[-1]), (), centres), (0, top), *cutter_radii(draw))
    skin, chord = flange(draw(2.6, 3.3), top), flange(draw(4, 5.5), top)
    spokes = [FREE_EDGE, *(rib(draw(1.8, 2.5), top) for _ in range(count - 1)), FREE_EDGE]
    for i, (a, b) in enumerate(pairwise(angles)):
        splice, angle = i in (0, count - 1), (a + b) / 2
        floor = web + 1.5 * splice
        design.mill(loop(sector(a, b), [spokes[i], skin, spokes[i + 1], chord], centres), floor)
        if splice:
            for share, turn in product((0.35, 0.65), (-0.25, 0, 0.25)):
                design.pierce(polar(inner + band * share, angle + step * turn), 4.8, (0, floor))
            continue
        if i % 2:
            design.mousehole(polar(outer, angle), polar(-1, angle), 28, 32, corner=6)
        else:
            design.pierce(polar(inner + band / 2, angle), 44.45, (0, floor))
        for turn in (-0.28, 0.28):
            way = polar(-1, angle + step * turn)
            design.drill(at(-way * outer, top / 2 + 3), at(way), 4.1, None, reach=skin.thickness)
    return design


def wing_rib(draw: Sizes) -> Design:
    """Pocketed from both sides, with a mousehole for each stringer and a lightening hole in each bay."""
    length, top, count = draw(700, 820), draw(20, 26), 5
    upper_radius, lower_radius = draw(2300, 2800), draw(4200, 5200)
    upper = complex(0.36 * length, draw(115, 130) - upper_radius)
    lower = complex(0.42 * length, lower_radius - draw(85, 100))

    def bay(a: float, b: float) -> list[complex]:
        below, above = (
            [on_arc(x, *skin) for x in (a, b)] for skin in ((lower, lower_radius), (upper, upper_radius))
        )
        return [*below, *reversed(above)]

    centres = [lower, None, upper, None]
    design = Design(loop(bay(0, length), (), centres), (-top, top), *cutter_radii(draw))
    under, over, spar = flange(draw(2.6, 3), top), flange(draw(3.1, 3.7), top), flange(draw(4, 5), top)
    posts = [spar, *(rib(draw(1.7, 2.5), top) for _ in range(count - 1)), spar]
    half_web, width = draw(0.9, 1.4), draw(20, 26)
    for i, (a, b) in enumerate(pairwise(length * k / count for k in range(count + 1))):
        cell = loop(bay(a, b), [under, posts[i + 1], over, posts[i]], centres)
        for hand in (UP, DOWN):
            design.mill(cell, half_web, hand)
        for centre, radius in ((upper, upper_radius), (lower, lower_radius)):
            mouth = on_arc((a + b) / 2, centre, radius)
            design.mousehole(mouth, unit(centre - mouth), width, 30)
        design.pierce(middle(cell), round(0.36 * abs(cell[1].end - cell[1].start)), (-half_web, half_web))
    return design


def door_surround(draw: Sizes) -> Design:
    """A closed frame round an opening with large corner radii."""
    x, y, inner, band = draw(130, 160), draw(270, 320), draw(85, 110), draw(70, 85)
    top, web, outer = draw(34, 42), draw(2.2, 3), inner + band
    hubs = [complex(x, y), complex(-x, y), complex(-x, -y), complex(x, -y)]

    def ring(radius: float) -> list[Border]:
        corners = [hub + radius * 1j ** (k + turn) for k, hub in enumerate(hubs) for turn in (0, 1)]
        return loop(corners, (), [centre for hub in hubs for centre in (hub, None)])

    design = Design(ring(outer), (0, top), *cutter_radii(draw))
    design.trim(along_z(drawn(ring(inner)), (-1, top + 1)))
    # A wall that lines a window is a rib to some and a flange to others.
    rim, jamb, spoke = flange(draw(3, 3.8), top), unnamed(flange(draw(4.5, 6), top)), rib(draw(2, 2.8), top)
    for far, near in zip(ring(outer), ring(inner), strict=True):
        count = 1 if far.centre is not None else round(abs(far.end - far.start) / 170)
        for s, t in pairwise(k / count for k in range(count + 1)):
            stops = ((near, s), (far, s), (far, t), (near, t))
            corners = [border.start + (border.end - border.start) * share for border, share in stops]
            cell = loop(corners, [spoke, rim, spoke, jamb], [None, far.centre, None, far.centre])
            design.mill(cell, web)
            if far.centre is None:
                mouth = (corners[0] + corners[3]) / 2
                design.drill(at(mouth, top / 2 + 3), at(unit(corners[1] - corners[0])), 9.5, jamb.thickness)
                design.pierce(middle(cell), 25.4, (0, web))
    return design
