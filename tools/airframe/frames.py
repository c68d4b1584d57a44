"""Plates with pockets milled in them."""

import math
from collections.abc import Sequence
from itertools import pairwise, product

from cadquery import Shape, Solid, Vector
from part import Part, Sizes, X, Y, Z
from solids import Outline, Span, Via, along_x, along_y, along_z, bays, box, eased, edges_along, mid, pocket


def cross_walls(part: Part, spans: Sequence[Span], length: float, y: float, z: float, **sizes: float) -> None:
    """The ribs between pockets in a row along x, and the flange at each end."""
    part.wall("flange", (0, y, z), X, spans[0][0], **sizes)
    part.wall("flange", (length, y, z), -X, length - spans[-1][1], **sizes)
    for before, after in pairwise(spans):
        part.wall("rib", (before[1], y, z), X, after[0] - before[1], **sizes)


def two_sided_rib(draw: Sizes) -> Part:
    length, width, half = draw(330, 450), draw(100, 140), draw(22, 30)
    flange, end, corner, root = draw(2.5, 4), draw(3, 5), draw(7, 10), draw(2.5, 4)
    lane = (flange, width - flange)
    sides = []
    for hand, shares in ((1, (1 / 3, 2 / 3)), (-1, (0.2, 0.5, 0.82))):
        ribs = [(length * share, draw(1.6, 3)) for share in shares]
        spans = bays(end, length - end, ribs)
        sides.append((hand, ribs, [(span, hand * draw(0.7, 2.6)) for span in spans]))
    cuts = [pocket(x, lane, z, hand * (half + 1), corner, root) for hand, _, row in sides for x, z in row]
    part = Part(box((0, length), (0, width), (-half, half)).cut(*cuts), radii=(corner, root))
    for hand, ribs, row in sides:
        z = hand * half * 0.7
        # Flanges have no height: each runs past floors at several levels.
        part.wall("flange", (0, width / 2, z), X, end)
        part.wall("flange", (length, width / 2, z), -X, end)
        for span, _ in row:
            part.wall("flange", (mid(span), 0, z), Y, flange)
            part.wall("flange", (mid(span), width, z), -Y, flange)
        for (x, thickness), ((_, one), (_, other)) in zip(ribs, pairwise(row), strict=True):
            height = half - min(abs(one), abs(other))
            part.wall("rib", (x - thickness / 2, width / 2, z), X, thickness, height=height)
    for (upper, high), (lower, low) in product(sides[0][2], sides[1][2]):
        shared = (max(upper[0], lower[0]) + root, min(upper[1], lower[1]) - root)
        if shared[0] < shared[1]:
            part.wall("web", (mid(shared), width / 2, high), -Z, high - low)
    return part


def scalloped_flange(draw: Sizes) -> Part:
    bay, width, height, web = draw(145, 175), draw(90, 120), draw(26, 34), draw(1.8, 2.8)
    flange, end, corner, root = draw(2.2, 3.5), draw(3, 4), draw(7, 10), draw(2.5, 4)
    scallop, dip, mouse, length = draw(17, 21), draw(7, 10), draw(9, 12), 3 * bay
    spans = bays(end, length - end, [(bay, draw(1.6, 2.6)), (2 * bay, draw(1.6, 2.6))])
    shape = box((0, length), (0, width), (-web, height)).cut(
        *(pocket(x, (flange, width - flange), 0, height + 1, corner, root) for x in spans)
    )
    for x in map(mid, spans):
        # A stringer passes through the near flange and the edge of the web.
        notch: Outline = [
            (x - mouse, -1),
            (x - mouse, 20),
            Via(x, 20 + mouse),
            (x + mouse, 20),
            (x + mouse, -1),
        ]
        shape = shape.cut(along_z(notch, (-web - 1, height + 1)))
        for at in (x - 38, x + 38):
            shape = shape.cut(Solid.makeCylinder(scallop, width + 2, (at, -1, height + scallop - dip), Y))
    part = Part(shape, radii=(corner, root))
    cross_walls(part, spans, length, width / 2, height / 2, height=height)
    for x in map(mid, spans):
        part.wall("web", (x, width / 2, 0), -Z, web)
        part.wall("flange", (x, width, 10), -Y, flange, height=height)
        for at in (x - 20, x + 20):
            part.wall("flange", (at, 0, 10), Y, flange, height=height)
    return part


def closed_angle(draw: Sizes) -> Part:
    length, width, height, web = draw(280, 380), draw(100, 130), draw(26, 36), draw(1.8, 3)
    leaning, upright, end, root, chamfer = (
        draw(2.2, 3.5),
        draw(2.2, 3.5),
        draw(3, 4),
        draw(2.5, 4),
        draw(1.5, 2.4),
    )
    lean = math.radians(draw(10, 25))
    slope, inside, top = math.tan(lean), leaning / math.cos(lean), height + 1
    stock = along_x(
        [(-web * slope, -web), (height * slope, height), (width, height), (width, -web)], (0, length)
    )
    far = width - upright
    lane = along_x([(inside, 0, root), (inside + top * slope, top), (far, top), (far, 0, root)], (0, length))
    spans = bays(end, length - end, [(length * share, draw(1.6, 3)) for share in (0.32, 0.66)])
    sections = [
        [(a, top), (a, chamfer), (a + chamfer + 1, -1), (b - chamfer - 1, -1), (b, chamfer), (b, top)]
        for a, b in spans
    ]
    part = Part(stock.cut(*(lane.intersect(along_y(s, (-9, width))) for s in sections)), radii=(root,))
    cross_walls(part, spans, length, width / 2, height / 2, height=height)
    for x in map(mid, spans):
        part.wall("web", (x, width / 2, 0), -Z, web)
        part.wall("flange", (x, 15 * slope, 15), Vector(0, 1, -slope), leaning, height=height)
        part.wall("flange", (x, width, 15), -Y, upright, height=height)
    return part


def kinked_web(draw: Sizes) -> Part:
    arm, width, height, web = draw(170, 220), draw(130, 170), draw(22, 30), draw(1.8, 3)
    flange, end, corner, root = draw(2.5, 3.5), draw(3, 4), draw(7, 9), draw(2.5, 3.5)
    spine, rib, tilt = draw(1.6, 2.6), draw(1.6, 2.6), math.radians(draw(11, 13)) / 2

    def up(hand: float) -> Vector:
        return Vector(-math.copysign(math.sin(tilt), hand), 0, math.cos(tilt))

    def at(s: float, y: float, h: float) -> Vector:
        """`s` along the floor from the kink, and `h` above it."""
        if s == 0:
            return Vector(0, y, h / math.cos(tilt))
        return Vector(s * math.cos(tilt), y, abs(s) * math.sin(tilt)) + up(s) * h

    def slab(s: Span, y: Span, h: Span) -> Solid:
        stops = [s[0], 0, s[1]] if s[0] < 0 < s[1] else list(s)
        points = [at(t, 0, h[0]) for t in stops] + [at(t, 0, h[1]) for t in reversed(stops)]
        return along_y([(p.x, p.z) for p in points], y)

    spans = bays(end - arm, arm - end, [(-0.4 * arm, rib), (0.35 * arm, rib)])
    lanes = bays(flange, width - flange, [(width / 2, spine)])
    shape: Shape = slab((-arm, arm), (0, width), (-web, height))
    for span, lane in product(spans, lanes):
        volume = slab(span, lane, (0, height + 2))
        floors = [at(s, mid(lane), 0) for s in (span[0] + 20, span[1] - 20)]
        shape = shape.cut(eased(volume, edges_along(volume, up(-1), up(1)), corner, floors, root))
    part, h = Part(shape, radii=(corner, root)), height / 2
    for s in (t for span in spans for t in (span[0] + 20, span[1] - 20)):
        part.wall("flange", at(s, 0, h), Y, flange, height=height)
        part.wall("flange", at(s, width, h), -Y, flange, height=height)
        part.wall("rib", at(s, lanes[0][1], h), Y, spine, height=height)
        for y in map(mid, lanes):
            part.wall("web", at(s, y, 0), -up(s), web)
    across = [
        ("flange", -arm, end),
        ("rib", spans[0][1], rib),
        ("rib", spans[1][1], rib),
        ("flange", arm - end, end),
    ]
    for (kind, s, thickness), y in product(across, map(mid, lanes)):
        part.add(kind, at(s, y, h), at(s + thickness, y, h), thickness=thickness, height=height)
    return part


SHAPES = (two_sided_rib, scalloped_flange, closed_angle, kinked_web)
