"""Whole parts with straight outlines."""

import math
from dataclasses import replace
from itertools import pairwise, product

from borrowed import Sizes, X, Y, along_y, along_z
from cadquery import Vector
from design import DOWN, UP, Design, cutter_radii
from plan import FREE_EDGE, Wall, flange, loop, middle, rectangle, rib


def tapered_spar(draw: Sizes) -> Design:
    """An I whose caps close in, thin and narrow towards the tip, and stand above its ribs."""
    length, inboard, outboard = draw(900, 1100), draw(85, 100), draw(50, 60)
    high, low, ribs, thick, thin = draw(40, 46), draw(27, 30), draw(17, 21), draw(6.5, 8), draw(3, 4)
    outline = loop([-inboard * 1j, length - outboard * 1j, length + outboard * 1j, inboard * 1j])
    design = Design(outline, (-high, high), *cutter_radii(draw))
    outer, inner = (outboard - inboard) / length, (outboard - thin - inboard + thick) / length

    def inside(x: float) -> float:
        return float(inboard - thick + inner * x)

    cap = Wall("flange", thick, low, 0, True, thin, math.degrees(math.atan(inner) - math.atan(outer)))
    stations = [length * share for share in (0, 0.13, 0.28, 0.44, 0.61, 0.8, 1)]
    across = [
        flange(draw(5, 7), ribs),
        *(rib(draw(2, 3.2), ribs) for _ in range(5)),
        flange(draw(3, 4), ribs),
    ]
    for i, (a, b) in enumerate(pairwise(stations)):
        half_web = round(2.3 - 0.25 * i + draw(0, 0.1), 2)
        corners = [
            complex(a, -inside(a)),
            complex(b, -inside(b)),
            complex(b, inside(b)),
            complex(a, inside(a)),
        ]
        for hand in (UP, DOWN):
            design.mill(loop(corners, [cap, across[i + 1], cap, across[i]]), half_web, hand)
        if i in (1, 3, 4):
            design.pierce((a + b) / 2, round(inside(b)), (-half_web, half_web))
    lane = [(x, hand * inside(x)) for x, hand in ((-1, -1), (length + 1, -1), (length + 1, 1), (-1, 1))]
    for hand in (UP, DOWN):
        design.trim(along_z(lane, (hand * ribs, hand * (high + 1))))
        wedge = [(length / 5, hand * high), (length, hand * low), (length, hand * high)]
        design.trim(along_y(wedge, (-inboard, inboard)))
    # The room between the caps and above the ribs may be called a cut.
    design.complete -= {"slot"}
    return design


def bathtub_fitting(draw: Sizes) -> Design:
    """Two tubs behind a thick bolting face, with walls that run down to an open tail."""
    tub, width, top, base, face = draw(62, 75), draw(96, 116), draw(46, 56), draw(4.5, 6), draw(15, 19)
    stations = [0, tub + face, 2 * tub + face, 3 * tub + face, 3.8 * tub + face]
    length, tail = stations[-1], base + 15
    design = Design(rectangle(0, length, 0, width), (0, top), *cutter_radii(draw))
    design.trim(along_y([(stations[1] + 15, top), (length, tail), (length, top)], (-1, width + 1)))
    side, spine = flange(draw(4, 5.5), top), rib(draw(5.6, 7), top)
    across = [
        Wall(None, face, top, face),
        rib(draw(3.3, 3.9), top),
        *(rib(draw(2.5, 3.2), tail, slopes=True) for _ in range(2)),
        FREE_EDGE,
    ]
    for i, (a, b) in enumerate(pairwise(stations)):
        outer, inner = (replace(wall, top=tail, slopes=True) if i else wall for wall in (side, spine))
        for y, south, north in ((0, outer, inner), (width / 2, inner, outer)):
            design.mill(rectangle(a, b, y, y + width / 2, [south, across[i + 1], north, across[i]]), base)
            for share in (0.32, 0.68) if i else ():
                design.pierce(complex(a + (b - a) * share, y + width / 4), 6.35, (0, base))
    for y in (width / 4, 3 * width / 4):
        design.drill(Vector(0, y, (top + base) / 2), X, 15.9, face)
    return design


def padded_panel(draw: Sizes) -> Design:
    """A skin with a grid of stiffeners, a bare land along two edges, and pads where brackets bolt on."""
    pitch, lane, land, top = draw(125, 150), draw(88, 105), draw(34, 42), draw(22, 28)
    skin, rise = draw(1.8, 2.4), draw(1.2, 2.2)
    xs, ys = [i * pitch for i in range(5)], [-land, 0, lane, 2 * lane, 3 * lane, 3 * lane + land]
    design = Design(rectangle(0, xs[-1], ys[0], ys[-1]), (0, top), *cutter_radii(draw))
    end, frame, stringer = flange(draw(3.5, 4.5), top), rib(draw(2.6, 3.2), top), rib(draw(1.6, 2.4), top)
    across, along = [end, frame, frame, frame, end], [FREE_EDGE, *[stringer] * 4, FREE_EDGE]
    pads = {(0, 1): 0, (1, 2): 1, (2, 2): 0, (3, 3): 1}
    for i, j in product(range(4), range(1, 4)):
        cell = rectangle(
            xs[i], xs[i + 1], ys[j], ys[j + 1], [along[j], across[i + 1], along[j + 1], across[i]]
        )
        design.mill(cell, skin, padded=(i, j) in pads)
        if (i, j) in pads:
            oblong = pads[i, j]
            design.pad(middle(cell), 64 if oblong else 56, 36 * oblong, (skin, skin + rise))
            for offset in (-15, 15) if oblong else (0,):
                design.pierce(middle(cell) + offset, 6.35 if oblong else 19.05, (0, skin + rise))
    for j in (0, 4):
        design.mill(
            rectangle(0, xs[-1], ys[j], ys[j + 1], [along[j], FREE_EDGE, along[j + 1], FREE_EDGE]), skin
        )
        for k in range(12):
            design.pierce(complex((k + 0.5) * xs[-1] / 12, (ys[j] + ys[j + 1]) / 2), 4.8, (0, skin))
    return design


def tabbed_beam(draw: Sizes) -> Design:
    """A channel braced by diagonal ribs, still on its tooling tabs."""
    step, width, top, web = draw(90, 110), draw(125, 150), draw(30, 38), draw(1.8, 2.6)
    count = 8
    length = count * step
    design = Design(rectangle(0, length, 0, width), (0, top), *cutter_radii(draw))
    chords = [flange(draw(4.2, 5), top), flange(draw(3.2, 4), top)]
    end, brace = flange(draw(5.2, 6), top), rib(draw(2, 3), top)
    nodes = [complex(i * step, width * (i % 2)) for i in range(count + 1)]
    design.mill(loop([0, nodes[1], width * 1j], [brace, chords[1], end]), web)
    design.mill(loop([nodes[-1], length + width * 1j, nodes[-2]], [end, chords[1], brace]), web)
    for i in range(count - 1):
        first, apex, last = nodes[i : i + 3]
        cell = loop([last, first, apex] if i % 2 else [first, last, apex], [chords[i % 2], brace, brace])
        design.mill(cell, web)
        design.pierce(middle(cell), 38.1 if i % 2 else 44.45, (0, web))
    for i in range(count):
        mouth = Vector((i + 0.5) * step, 0, (top + web) / 2 + 1)
        design.drill(mouth, Y, 6.35, chords[0].thickness)
    tab = (0, draw(6, 8))
    for foot, way in ((width / 2 * 1j, -1), (length + width / 2 * 1j, 1), (length / 2 + width * 1j, 1j)):
        design.tab(foot, way, 40, 36, tab)
    return design
