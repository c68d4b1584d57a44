"""Small parts with one hard wall or pocket."""

import math

from cadquery import Shell, Solid
from part import WALLS, Part, Sizes, X, Y, Z
from solids import along_x, bays, box, mid, patch, pocket, rod


def gusseted_angle(draw: Sizes) -> Part:
    length, reach, height = draw(170, 230), draw(75, 95), draw(42, 55)
    base, upright, corner, root, bore = draw(4, 6), draw(3, 5), draw(6, 8), draw(2.5, 3.5), draw(6, 9)
    section = [(0, -base), (0, height), (upright + corner + 2, height), (reach, root + 2), (reach, -base)]
    gussets = [(length * share, draw(2.2, 3.8)) for share in (0.2, 0.5, 0.8)]
    # The pockets run off the stock at the toe and at both ends.
    spans = bays(-30, length + 30, gussets)
    middles = [mid((max(a, 0), min(b, length))) for a, b in spans]
    cuts = [pocket(x, (upright, reach + 30), 0, height + 1, corner, root) for x in spans]
    holes = [rod(bore / 2, (-base - 1, 1), x, reach * 0.6) for x in middles]
    part = Part(along_x(section, (0, length)).cut(*cuts).cut(*holes), (*WALLS, "hole"), (corner, root))
    for x, thickness in gussets:
        part.wall("rib", (x - thickness / 2, reach / 3, 12), X, thickness)
    for x in middles:
        part.wall("flange", (x, 0, height / 2), Y, upright, height=height)
        part.wall("web", (x, reach / 3, 0), -Z, base)
        part.add("hole", (x, reach * 0.6 + bore / 2, -base / 2), diameter=bore, depth=base)
    return part


def deep_pocket(draw: Sizes) -> Part:
    length, width, depth = draw(100, 140), draw(36, 48), draw(60, 80)
    wall, web, pad, corner, root = draw(3.5, 5.5), draw(2.5, 4), draw(1.5, 3), draw(8, 10), draw(2.5, 4)
    step, around = length * draw(0.55, 0.7), (-wall, width + wall)
    deep, shallow = (pocket((0, length), (0, width), z, depth + 1, corner, root) for z in (0, pad))
    before, after = (box(x, around, (-1, depth + 2)) for x in ((-1, step), (step, length + 1)))
    cut = deep.intersect(before).fuse(shallow.intersect(after)).clean()
    # The walls are larger than the floor, so which stands on which is open to dispute; none is a rib.
    part = Part(box((-wall, length + wall), around, (-web, depth)).cut(cut), ("rib",), (corner, root))
    part.add("pocket", length=length, width=width, depth=depth)
    part.wall("web", (step - 10, width / 2, 0), -Z, web)
    part.wall("web", (step + 10, width / 2, pad), -Z, web + pad)
    for x, y, outwards in ((0, width / 2, -X), (length, width / 2, X), (step, 0, -Y), (step, width, Y)):
        part.wall("flange", (x, y, depth / 2), outwards, wall)
    return part


def cubic(first: float, second: float, t: float) -> float:
    """The Bezier cubic with the control values 0, first, second, 0."""
    return 3 * t * (1 - t) * (first * (1 - t) + second * t)


def turning_points(first: float, second: float) -> list[float]:
    a, b, c = 3 * (first - second), 2 * second - 4 * first, first
    roots = [(-b + sign * math.sqrt(b * b - 4 * a * c)) / (2 * a) for sign in (-1, 1)]
    return [t for t in roots if 0 < t < 1]


def bulged_flange(draw: Sizes) -> Part:
    length, width, height, web = draw(180, 260), draw(80, 110), draw(34, 44), draw(2, 3)
    gauge, other, corner, root = draw(3.5, 4.5), draw(2.5, 3.4), draw(7, 9), draw(2.5, 3.5)
    # The outside strays from a plane by one cubic along it times another up it. So it has one bulge
    # and one hollow, both well inside the face and known in closed form.
    along, upward = (draw(3.5, 5), -draw(3, 4.5)), (draw(0.4, 0.7), draw(1.3, 1.6))
    poles = [
        [(length * i / 3, -a * b, (height + web) * j / 3 - web) for j, b in enumerate((0, *upward, 0))]
        for i, a in enumerate((0, *along, 0))
    ]
    flat = [f for f in box((0, length), (0, width), (-web, height)).Faces() if f.Center().y > 1]
    shell = Shell.makeShell([*flat, patch(poles)])
    cut = pocket((other, length - other), (gauge, width - other), 0, height + 1, corner, root)
    part = Part(Solid.makeSolid(shell).cut(cut), radii=(corner, root))
    (v,) = turning_points(*upward)
    (least, u), (most, _) = sorted(
        (gauge + cubic(*along, t) * cubic(*upward, v), t) for t in turning_points(*along)
    )
    x, z = length * u, (height + web) * v - web
    sides = (x, gauge, z), (x, gauge - least, z)
    part.add("flange", *sides, min_thickness=least, max_thickness=most, height=height)
    for side, inwards in (((0, width / 2, z), X), ((length, width / 2, z), -X), ((x, width, z), -Y)):
        part.wall("flange", side, inwards, other, height=height)
    part.wall("web", (length / 2, width / 2, 0), -Z, web)
    return part


SHAPES = (gusseted_angle, deep_pocket, bulged_flange)
