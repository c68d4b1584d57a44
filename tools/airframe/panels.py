"""Flat skins with stiffeners along x."""

import math

from cadquery import Vector
from part import Part, Sizes, Y, Z
from solids import Outline, Via, along_x, bays, mid, pocket


def panel(width: float, skin: float, stiffeners: Outline) -> Outline:
    return [(0, -skin), (0, 0), *stiffeners, (width, 0), (width, -skin)]


def blade(y: float, thickness: float, root: float, upper: Outline) -> Outline:
    """`upper` is the left half above the root, measured from the middle; the right mirrors it."""
    left: Outline = [(-thickness / 2, 0, root), *upper]

    def placed(corner: tuple[float, ...], hand: int) -> tuple[float, ...]:
        at = y + hand * corner[0]
        return Via(at, corner[1]) if isinstance(corner, Via) else (at, *corner[1:])

    return [placed(c, 1) for c in left] + [placed(c, -1) for c in reversed(left)]


def hat_stiffened(draw: Sizes) -> Part:
    length, pitch, skin, root = draw(250, 400), draw(110, 140), draw(1.8, 3), draw(2, 3)
    height, foot, leg, crown = draw(26, 36), draw(23, 28), draw(1.5, 2.4), draw(2.5, 3.5)
    lean = math.radians(draw(12, 20))
    slope, across = math.tan(lean), leg / math.cos(lean)
    middles = [pitch / 2, pitch * 1.5]
    hats = [c for y in middles for c in blade(y, 2 * foot, root, [(height * slope - foot, height)])]
    inside = height - crown
    tunnels = [
        blade(y, 2 * (foot - across), root, [(inside * slope - foot + across, inside)]) for y in middles
    ]
    stock = along_x(panel(2 * pitch, skin, hats), (0, length))
    # A crown may be called a web or a flange, so it is left out.
    part = Part(stock.cut(*(along_x(t, (-1, length + 1)) for t in tunnels)), ("rib",), (root,))
    for y in middles:
        for hand in (-1, 1):
            side = (length / 2, y + hand * (foot - slope * height / 2), height / 2)
            part.wall("rib", side, Vector(0, -hand, -slope), leg)
    for y in (5, *middles, pitch, 2 * pitch - 5):
        part.wall("web", (length / 2, y, 0), -Z, skin)
    return part


def bulb_stiffened(draw: Sizes) -> Part:
    length, pitch, skin, root = draw(250, 400), draw(70, 100), draw(1.8, 3), draw(2, 3.2)
    ribs = [(pitch * (i + 0.5), draw(1.6, 2.6), draw(26, 40)) for i in range(3)]
    corners: list[tuple[float, ...]] = []
    for i, (y, thickness, height) in enumerate(ribs):
        bead, left, right = draw(3.5, 5), y - thickness / 2, y + thickness / 2
        # The last bead is all on one side, flush with the other, as on a bulb angle.
        centre = left + bead if i == 2 else y
        necks = [(s, height - bead - math.sqrt(max(0, bead**2 - (s - centre) ** 2))) for s in (left, right)]
        if i == 2:
            necks[0] = (left, height - bead)
        corners += [(left, 0, root), necks[0], Via(centre, height), necks[1], (right, 0, root)]
    part = Part(along_x(panel(3 * pitch, skin, corners), (0, length)), radii=(root,))
    for y, thickness, height in ribs:
        part.wall("rib", (length / 2, y - thickness / 2, 10), Y, thickness, height=height)
    for y in (5, pitch, 2 * pitch, 3 * pitch - 5):
        part.wall("web", (length / 2, y, 0), -Z, skin)
    return part


def stepped_ribs(draw: Sizes) -> Part:
    length, pitch, skin, root = draw(200, 320), draw(60, 85), draw(2, 3), draw(2.5, 3.5)
    height, step, cutter = draw(36, 48), draw(15, 20), draw(3.6, 4.5)
    gauges = [(draw(4, 5.5), draw(1.5, 2.4)) for _ in range(3)]
    (a, b), (c, d), (e, f) = ((low / 2, high / 2) for low, high in gauges)
    # The cutter's radius is more than the ledge is wide, so it is tangent to the thin part only.
    sweep = math.acos(1 - (c - d) / cutter)
    tangent = step + cutter * math.sin(sweep)
    arc = Via(-d - cutter * (1 - math.cos(sweep / 2)), tangent - cutter * math.sin(sweep / 2))
    uppers: list[Outline] = [
        [(-a, step), (-b, step), (-b, height)],
        [(-c, step), arc, (-d, tangent), (-d, height)],
        [(-e, step), (-f, height)],
    ]
    middles = [pitch * (i + 0.5) for i in range(3)]
    corners = [p for i in range(3) for p in blade(middles[i], gauges[i][0], root, uppers[i])]
    part, x = Part(along_x(panel(3 * pitch, skin, corners), (0, length)), radii=(root,)), length / 2
    # No heights: that of each level could be its own or the whole rib's.
    for i, (y, (low, high)) in enumerate(zip(middles, gauges, strict=True)):
        part.wall("rib", (x, y - low / 2, step - 3), Y, low)
        if i < 2:
            part.wall("rib", (x, y - high / 2, height - 3), Y, high)
        else:
            sides = [(x, y + hand * (low + high) / 4, (step + height) / 2) for hand in (-1, 1)]
            part.add("rib", *sides, min_thickness=high, max_thickness=low)
    for y in (5, pitch, 2 * pitch, 3 * pitch - 5):
        part.wall("web", (x, y, 0), -Z, skin)
    return part


def chem_milled(draw: Sizes) -> Part:
    length, pitch, skin, root = draw(300, 400), draw(90, 120), draw(2.8, 3.6), draw(2, 3)
    thickness, height, land, edge = draw(1.6, 2.5), draw(18, 28), draw(10, 14), draw(3.5, 5)
    ribs = [(pitch, thickness), (2 * pitch, thickness)]
    corners = [c for y, _ in ribs for c in blade(y, thickness, root, [(-thickness / 2, height)])]
    lanes = bays(0, 3 * pitch, ribs)
    recesses = [
        (x, (y[0] + land, y[1] - land), draw(0.6, 1.6))
        for y in lanes
        for x in bays(land, length - land, [(length / 2, 2 * land)])
    ]
    stock = along_x(panel(3 * pitch, skin, corners), (0, length))
    cuts = [pocket(x, y, -depth, 10, 12, edge) for x, y, depth in recesses]
    part = Part(stock.cut(*cuts), radii=(root, edge))
    for y, _ in ribs:
        part.wall("rib", (length / 2, y - thickness / 2, height / 2), Y, thickness, height=height)
    for lane in lanes:
        part.wall("web", (length / 2, mid(lane), 0), -Z, skin)
    for along, across, depth in recesses:
        part.wall("web", (mid(along), mid(across), -depth), -Z, skin - depth)
    return part


SHAPES = (hat_stiffened, bulb_stiffened, stepped_ribs, chem_milled)
