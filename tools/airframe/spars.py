"""Long sections whose web lies flat, with a flange along each edge."""

from part import WALLS, Part, Sizes, Y, Z
from solids import Outline, along_x, rod


def lipped_channel(draw: Sizes) -> Part:
    length, width, height = draw(300, 500), draw(90, 130), draw(32, 45)
    web, lip, reach, root = draw(1.8, 3), draw(1.8, 2.6), draw(11, 16), draw(2.5, 3.5)
    near, far, under = draw(2, 3.5), draw(2, 3.5), height - lip
    section: Outline = [
        *[(0, -web), (0, height), (reach, height), (reach, under), (near, under, root), (near, 0, root)],
        *[(width - far, 0, root), (width - far, under, root), (width - reach, under)],
        *[(width - reach, height), (width, height), (width, -web)],
    ]
    # A lip may be a flange of its own or belong to the one that carries it, so it is left out.
    part = Part(along_x(section, (0, length)), ("rib", "web"), (root,))
    part.wall("flange", (length / 2, 0, height / 2), Y, near, height=height)
    part.wall("flange", (length / 2, width, height / 2), -Y, far, height=height)
    part.wall("web", (length / 2, width / 2, 0), -Z, web)
    return part


def plain_spar(draw: Sizes) -> Part:
    """An I section for odd seeds, and a C for even ones."""
    bay, width, height, root = draw(170, 230), draw(110, 150), draw(26, 38), draw(3, 5)
    near, far, bore = draw(3, 5), draw(3, 5), draw(45, 65)
    webs = [draw(4, 4.8), draw(2.9, 3.5), draw(1.8, 2.4)]
    floors = [web / 2 if draw.odd else web for web in webs]

    def section(floor: float) -> Outline:
        upper: Outline = [
            *[(0, height), (near, height), (near, floor, root)],
            *[(width - far, floor, root), (width - far, height), (width, height)],
        ]
        lower = [(c[0], -c[1], *c[2:]) for c in reversed(upper)] if draw.odd else [(width, 0), (0, 0)]
        return [*upper, *lower]

    first, *rest = (along_x(section(floor), (i * bay, (i + 1) * bay)) for i, floor in enumerate(floors))
    holes = [rod(bore / 2, (-9, 9), (i + 0.5) * bay, width / 2) for i in range(3)]
    part = Part(first.fuse(*rest).clean().cut(*holes), (*WALLS, "hole"), (root,))
    # No heights: the floor steps along each flange.
    for z in (-15, 15) if draw.odd else (15,):
        part.wall("flange", (bay / 2, 0, z), Y, near)
        part.wall("flange", (bay / 2, width, z), -Y, far)
    for i, (web, floor) in enumerate(zip(webs, floors, strict=True)):
        part.wall("web", (i * bay + 10, width / 2, floor), -Z, web)
        part.add("hole", ((i + 0.5) * bay, (width + bore) / 2, floor - web / 2), diameter=bore, depth=web)
    return part


def z_spar(draw: Sizes) -> Part:
    length, width, web, root = draw(350, 550), draw(90, 140), draw(1.8, 3), draw(3, 5)
    up, down, near, far, heel = draw(24, 36), draw(24, 36), draw(3.1, 4.5), draw(3.1, 4.5), draw(1, 1.6)
    section: Outline = [
        *[(0, -web, heel), (0, up), (near, up), (near, 0, root), (width, 0, heel)],
        *[(width, -web - down), (width - far, -web - down), (width - far, -web, root)],
    ]
    part = Part(along_x(section, (0, length)), radii=(root, heel))
    part.wall("flange", (length / 2, 0, up / 2), Y, near, height=up)
    part.wall("flange", (length / 2, width, -web - down / 2), -Y, far, height=down)
    part.wall("web", (length / 2, width / 2, 0), -Z, web)
    return part


SHAPES = (lipped_channel, plain_spar, z_spar)
