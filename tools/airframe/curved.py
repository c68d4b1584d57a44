"""Rings, and skins that are not flat."""

import math

import numpy as np
from cadquery import Solid, Vector
from part import Part, Sizes, Y, Z
from solids import bays, between_spokes, box, eased, edges_along, faces_at, mid, only, patch, polar, rod, spun


def spoke(part: Part, radius: float, degrees: float, z: float, thickness: float, height: float) -> None:
    across = polar(1, degrees + 90)
    part.wall("rib", polar(radius, degrees, z) - across * (thickness / 2), across, thickness, height=height)


def ring_frame(draw: Sizes) -> Part:
    inner, band, height, web = draw(170, 260), draw(60, 90), draw(24, 36), draw(1.8, 3)
    inside, outside, rib, corner, root = (
        draw(2.2, 3.5),
        draw(2.5, 4),
        draw(1.6, 2.8),
        draw(7, 10),
        draw(2.5, 4),
    )
    count, outer, middle = draw.random.choice((6, 8, 9, 10)), inner + band, inner + band / 2
    step = 360 / count
    ring = rod(outer - outside, (0, height + 1)).cut(rod(inner + inside, (-1, height + 2)))
    volume = between_spokes(ring, step, rib)
    cut = eased(volume, edges_along(volume, Z), corner, [polar(middle, step / 2)], root)
    stock = rod(outer, (-web, height)).cut(rod(inner, (-9, height + 1)))
    part = Part(stock.cut(*(spun(cut, i * step) for i in range(count))), radii=(corner, root))
    for i in range(count):
        bay = (i + 0.5) * step
        spoke(part, middle, i * step, height / 2, rib, height)
        part.wall("flange", polar(inner, bay, height / 2), polar(1, bay), inside, height=height)
        part.wall("flange", polar(outer, bay, height / 2), polar(-1, bay), outside, height=height)
        part.wall("web", polar(middle, bay), -Z, web)
    return part


def stiffened_barrel(draw: Sizes) -> Part:
    """A whole barrel for odd seeds, and a half for even ones."""
    radius, length, skin, height = draw(180, 260), draw(280, 360), draw(1.8, 3), draw(16, 24)
    stringer, corner, root, step = draw(1.6, 2.4), draw(6, 8), draw(2.5, 3.5), 45
    rings = [(length * share, draw(2.5, 3.5)) for share in (0.27, 0.7)]
    # The end bays run off the stock, so the skin has free edges.
    spans = bays(-20, length + 20, rings)
    stock = rod(radius + skin, (0, length)).cut(rod(radius - height, (-1, length + 1)))
    if not draw.odd:
        stock = stock.intersect(spun(box((-999, 999), (0, 999), (-1, length + 1)), step / 2))
    count = 8 if draw.odd else 5
    cuts = []
    for span in spans:
        ring = rod(radius, span).cut(rod(radius - height - 5, (-99, length + 99)))
        volume = between_spokes(ring, step, stringer)
        corners = edges_along(volume, polar(1, 0), polar(1, step))
        cut = eased(volume, corners, corner, [polar(radius, step / 2, mid(span))], root)
        cuts += [spun(cut, i * step) for i in range(count)]
    part, halfway = Part(stock.cut(*cuts), radii=(corner, root)), radius - height / 2
    for i in range(count):
        # The first and last bays of a half barrel are halves too.
        bay = (i + (0.7 if i == 0 else 0.3)) * step
        for z, thickness in rings:
            part.wall("rib", polar(halfway, bay, z - thickness / 2), Z, thickness, height=height)
        for z in map(mid, spans):
            part.wall("web", polar(radius, bay, z), polar(1, bay), skin)
            if draw.odd or i > 0:
                spoke(part, halfway, i * step, z, stringer, height)
    return part


def domed_bulkhead(draw: Sizes) -> Part:
    sphere, outer, hub, skin = draw(550, 750), draw(220, 280), draw(50, 65), draw(1.8, 3)
    height, rim, rib, corner, root = draw(18, 26), draw(3, 4.5), draw(1.8, 2.8), draw(7, 9), draw(2.5, 3.5)
    count, middle = draw.random.choice((6, 8)), (hub + outer) / 2
    step = 360 / count

    def ball(radius: float) -> Solid:
        return only(Solid.makeSphere(radius, angleDegrees1=-90, angleDegrees2=0))

    def below(radius: float, out: float) -> float:
        return -math.sqrt(radius**2 - out**2)

    z = (-sphere - 9, -sphere / 2)
    ring = rod(outer - rim, z).cut(rod(hub, (-999, 0))).intersect(ball(sphere))
    volume = between_spokes(ring, step, rib)
    cut = eased(
        volume, edges_along(volume, Z), corner, [polar(middle, step / 2, below(sphere, middle))], root
    )
    stock = rod(outer, z).cut(rod(15, (-999, 0))).intersect(ball(sphere + skin)).cut(ball(sphere - height))
    part = Part(stock.cut(*(spun(cut, i * step) for i in range(count))), radii=(corner, root))
    for i in range(count):
        bay = (i + 0.5) * step
        floor = polar(middle, bay, below(sphere, middle))
        spoke(part, middle, i * step, below(sphere - height / 2, middle), rib, height)
        part.wall("web", floor, floor, skin)
        # No height: the rim is not square to the skin.
        part.wall("flange", polar(outer, bay, below(sphere - height / 2, outer)), polar(-1, bay), rim)
    return part


def lofted_skin(draw: Sizes) -> Part:
    half_x, half_y, skin, height = draw(150, 200), draw(110, 140), draw(2, 3), draw(20, 28)
    bend_x, bend_y, twist, root = (
        1 / draw(1500, 2500),
        1 / draw(600, 900),
        1 / draw(5000, 9000),
        draw(2.5, 3.5),
    )

    def at(x: float, y: float, offset: float) -> Vector:
        normal = Vector(-bend_x * x - twist * y, -bend_y * y - twist * x, 1).normalized()
        return Vector(x, y, (bend_x * x * x + bend_y * y * y) / 2 + twist * x * y) + normal * offset

    def above(offset: float) -> Solid:
        """At this degree the spline is within a millionth of a millimetre of the true offset."""
        degree, stops = 8, [(1 - math.cos(math.pi * i / 8)) / 2 for i in range(9)]
        basis = [[math.comb(degree, k) * t**k * (1 - t) ** (degree - k) for k in range(9)] for t in stops]
        xs, ys = ([(2 * t - 1) * (half + 40) for t in stops] for half in (half_x, half_y))
        points = [[at(x, y, offset).toTuple() for y in ys] for x in xs]
        inverse = np.linalg.inv(basis)
        poles = np.einsum("ia,jb,abk->ijk", inverse, inverse, points).tolist()
        return Solid.extrudeLinear(patch([[tuple(p) for p in row] for row in poles]), Z * 300)

    blades = [(half_y * share, draw(1.8, 2.8)) for share in (-0.6, 0.05, 0.62)]
    lanes, inside = bays(-half_y - 15, half_y + 15, blades), above(0)
    shape = box((-half_x, half_x), (-half_y, half_y), (-50, 150)).intersect(above(-skin)).cut(above(height))
    for lane in lanes:
        volume = only(box((-half_x - 15, half_x + 15), lane, (-50, 150)).intersect(inside))
        (floor,) = faces_at(volume, at(0, mid(lane), 0))
        roots = [e for e in floor.Edges() if abs(e.startPoint().x - e.endPoint().x) > half_x]
        shape = shape.cut(volume.fillet(root, roots))
    part = Part(shape)
    for y, thickness in blades:
        # No height: the blades are parallel, and so lean on the skin by an angle that varies.
        part.wall("rib", (0, y - thickness / 2, at(0, y, 0).z + height / 2), Y, thickness)
    for y in map(mid, lanes):
        part.add("web", at(0, y, 0), at(0, y, -skin), thickness=skin)
    return part


SHAPES = (ring_frame, stiffened_barrel, domed_bulkhead, lofted_skin)
