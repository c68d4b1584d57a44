"""Small plain frames, trays and beams, in proportions that go well beyond the usual."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from borrowed import Sizes, X, Y
from cadquery import Vector
from design import DOWN, UP, Design
from plan import FREE_EDGE, Border, Wall, flange, middle, rectangle, rib, unnamed

Edges = tuple[bool, bool]  # whether there is a flange along the near edge, and along the far one
BOTH, NEAR, FAR, NEITHER = (True, True), (True, False), (False, True), (False, False)


@dataclass(frozen=True)
class Form:
    above: Edges
    below: Edges | None = None
    ends: bool = False
    bays: int = 1
    lanes: int = 1

    def sides(self) -> list[tuple[int, Edges]]:
        return [(UP, self.above), *([(DOWN, self.below)] if self.below else [])]

    def braced(self) -> bool:
        return self.ends or self.bays > 1


SECTIONS = {
    "i": Form(BOTH, BOTH),
    "c": Form(BOTH),
    "t": Form(NEAR, NEAR),
    "j": Form(BOTH, NEAR),
    "z": Form(NEAR, FAR),
    "l": Form(NEAR),
    "blade": Form(NEITHER, lanes=2),
}
TRAYS = ((1, 1), (2, 1), (3, 2), (4, 1))

# The ranges of a bay's length, its width and its depth.
PROPORTIONS = {
    "long": ((220, 420), (45, 70), (14, 24)),
    "deep": ((45, 80), (36, 55), (60, 100)),
    "wide": ((50, 90), (160, 280), (18, 35)),
    "shallow": ((110, 200), (90, 150), (7.5, 10)),
    "narrow": ((90, 170), (24, 30), (20, 36)),
    "short": ((32, 44), (55, 85), (15, 26)),
    "square": ((70, 110), (70, 110), (25, 45)),
}
EXTRAS = ("", "tab", "mousehole", "", "hole", "pad", "", "cross_hole", "")
EASINGS = ("filleted", "sharp", "filleted", "filleted", "cornered")


def forms() -> Iterator[tuple[str, Form]]:
    for name, form in SECTIONS.items():
        yield from [(f"{name}_open", form)] * 2
        yield f"{name}_ribbed", replace(form, bays=3)
        if name != "blade":
            yield f"{name}_ended", replace(form, ends=True)
            yield from [(f"{name}_ended_ribbed", replace(form, ends=True, bays=bays)) for bays in (2, 3)]
    for (bays, lanes), (name, below) in product(TRAYS, (("tray", None), ("frame", BOTH))):
        form = Form(BOTH, below, True, bays, lanes)
        yield from [(f"{name}_{bays}x{lanes}", form)] * (3 if bays < 3 else 2)


def rounds(draw: Sizes, easing: str, room: float, depth: float) -> tuple[float, float]:
    if easing == "sharp":
        return 0, 0
    corner = round(min(draw(4, 12), room / 5.5), 2)
    return corner, round(min(corner * draw(0.3, 0.65), depth / 4), 2) if easing == "filleted" else 0


def row(first: Wall, inner: list[Wall], last: Wall, present: Edges) -> list[Wall]:
    return [first if present[0] else FREE_EDGE, *inner, last if present[1] else FREE_EDGE]


def plain_part(draw: Sizes, form: Form, proportion: str, easing: str, extra: str) -> Design:
    bay, lane, depth = (draw(*span) for span in PROPORTIONS[proportion])
    length, width = bay * form.bays, lane * form.lanes
    # Thin enough that each wall is clearly higher and longer than it is thick.
    most = min(4.5, depth / 3.6, min(bay, lane) / 8)
    near, far, end, post, spine, web = (draw(most * 0.5, most) for _ in range(6))
    floor, back = (web / 2, -web / 2) if form.below else (web, 0)
    tops = {UP: floor + depth, DOWN: floor + round(depth * draw.random.choice((1, 1, 0.8)), 2)}
    z = (-tops[DOWN] if form.below else 0, tops[UP])
    design = Design(rectangle(0, length, 0, width), z, *rounds(draw, easing, min(bay, lane), depth))

    # Walls on all four sides settle which face is the floor. Otherwise only its being the larger does.
    boxed = form.braced() and all(edges == BOTH for _, edges in form.sides())
    clear = boxed or lane > 1.3 * (z[1] - z[0])
    cells: list[list[Border]] = []
    for hand, edges in form.sides():
        top = tops[hand]
        rims = [flange(t, top) if clear else unnamed(flange(t, top)) for t in (near, far, end)]
        blade = rib(spine, top) if clear else unnamed(rib(spine, top))
        along = row(rims[0], [blade] * (form.lanes - 1), rims[1], edges)
        cross = rib(post, top, slopes=not clear)
        across = row(rims[2], [cross] * (form.bays - 1), rims[2], (form.ends, form.ends))
        for i, j in product(range(form.bays), range(form.lanes)):
            walls = [along[j], across[i + 1], along[j + 1], across[i]]
            cells.append(rectangle(i * bay, (i + 1) * bay, j * lane, (j + 1) * lane, walls))
            design.mill(cells[-1], floor, hand, padded=extra == "pad" and len(cells) == 1)
    design.webs_named = clear
    # A bare angle or tee is as well milled along one leg as along the other.
    if not clear or (not form.braced() and form.above == NEAR and form.below != FAR):
        design.hands.clear()
    add_extra(design, extra, cells[0], (back, floor))
    return design


def add_extra(design: Design, extra: str, cell: list[Border], web: tuple[float, float]) -> None:
    """In or beside the first cell."""
    centre, near, end = middle(cell), cell[0].wall, cell[3].wall
    bay, lane, depth = 2 * centre.real, 2 * centre.imag, design.z[1] - web[1]
    room = min(bay, lane)
    if extra == "hole":
        design.pierce(centre, round(room * 0.35, 1), web)
    elif extra == "cross_hole":
        z, diameter = web[1] + depth * 0.62, round(min(depth * 0.4, room / 4, 12), 1)
        if end is not FREE_EDGE:
            design.drill(Vector(0, centre.imag, z), X, diameter, end.thickness)
        elif near is not FREE_EDGE:
            design.drill(Vector(centre.real, 0, z), Y, diameter, near.thickness)
        else:
            spine = cell[2].wall.thickness
            design.drill(Vector(centre.real, lane - spine / 2, z), Y, diameter, spine)
    elif extra == "pad":
        rise = round(min(depth / 10, 1.5), 2)
        design.pad(centre, round(bay * 0.42), round(lane * 0.42), (web[1], web[1] + rise))
    elif extra == "mousehole":
        width = round(min(bay / 5, lane / 4, 24), 1)
        design.mousehole(centre.real, 1j, width, near.thickness + design.root + width)
    elif extra == "tab":
        # On a free edge it can only carry the web on.
        z_tab = web if near is FREE_EDGE else (web[0], web[1] + 1)
        design.tab(centre.real, -1j, round(min(bay / 2.5, 30)), 20, z_tab)


def sweep(seed: int) -> Iterator[tuple[str, Design]]:
    # The lists have lengths with no common factor, so each combination differs from the last.
    for i, (name, form) in enumerate(forms()):
        proportion = list(PROPORTIONS)[(i + seed) % len(PROPORTIONS)]
        easing, extra = EASINGS[(i + 2 * seed) % len(EASINGS)], EXTRAS[(i + 4 * seed) % len(EXTRAS)]
        shape = "_".join(filter(None, (f"{i:02}", name, proportion, easing, extra)))
        yield shape, plain_part(Sizes(shape, seed), form, proportion, easing, extra)
