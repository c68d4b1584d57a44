"""The operations that make a part. Each marks the faces that it leaves with what they are."""

from collections.abc import Sequence

from body import Blend, Body, Claim, Level, Mark, Side, Size
from borrowed import WALLS, Sizes, Via, Z, along_z, blend_radius, eased, edges_along, only
from cadquery import Face, Solid, Vector
from plan import FREE_EDGE, Border, between_walls, drawn, middle, rectangle_sides, unit

NEAR = 1e-5
UP, DOWN = 1, -1


def at(point: complex, z: float = 0) -> Vector:
    return Vector(point.real, point.imag, z)


def level_of(face: Face) -> float | None:
    heights = [vertex.Z for vertex in face.Vertices()]
    return heights[0] if face.geomType() == "PLANE" and max(heights) - min(heights) < NEAR else None


def marked(
    solid: Solid, levels: Sequence[Level] = (), radii: Sequence[float] = (), claim: Claim | None = None
) -> Body:
    marks: dict[Face, list[Mark]] = {}
    for face in solid.Faces():
        z, radius = level_of(face), blend_radius(face)
        marks[face] = [level for level in levels if z is not None and abs(level.z - z) < NEAR]
        marks[face] += [Blend(r) for r in radii if r and abs(r - radius) < NEAR]
        marks[face] += [claim] if claim else []
    return Body(solid, marks)


def pocket_sizes(hollow: Sequence[Border], floor: float, corner: float, root: float) -> dict[str, Size]:
    sizes: dict[str, Size] = dict(zip(("length", "width"), rectangle_sides(hollow), strict=False))
    lowest = min((border.wall for border in hollow), key=lambda wall: (wall.top, not wall.slopes))
    if not lowest.slopes:
        sizes["depth"] = lowest.top - floor
    return sizes | {name: r for name, r in (("corner_radius", corner), ("fillet_radius", root)) if r}


class Design:
    """Stock that is milled along z, with a corner round and a floor round. Either may be 0."""

    def __init__(self, outline: Sequence[Border], z: tuple[float, float], corner: float, root: float) -> None:
        self.z, self.corner, self.root = z, corner, root
        self.stock = marked(along_z(drawn(outline), z), [Level(end, False) for end in z])
        self.pockets: list[Body] = []
        self.additions: list[Body] = []
        self.trims: list[Body] = []
        self.last_cuts: list[Body] = []
        self.claims: list[Claim] = []
        self.hands: set[int] = set()  # the signs of z from which it is milled
        self.webs_named = True
        self.complete = {*WALLS, "pocket", "slot", "hole", "fillet"}

    def claim(self, kind: str, sizes: dict[str, Size]) -> Claim:
        self.claims.append(Claim(kind, sizes))
        return self.claims[-1]

    def mill(self, cell: Sequence[Border], floor: float, hand: int = UP, padded: bool = False) -> None:
        """`floor` is measured from z = 0 towards the tool."""
        hollow, claim = between_walls(cell), None
        if any(border.wall is FREE_EDGE for border in cell):
            # An open bay may be called an open pocket, a slot, a step or nothing.
            self.complete -= {"pocket", "slot"}
        else:
            claim = self.claim("pocket", pocket_sizes(hollow, floor, self.corner, self.root))
            claim.exact = not padded
        volume = self.swept(hollow, hand * floor, hand)
        cutter = marked(volume, [Level(hand * floor, True)], (self.corner, self.root), claim)
        for face, marks in cutter.marks.items():
            points = [complex(vertex.X, vertex.Y) for vertex in face.Vertices()]
            for border in cell:
                if all(abs(border.clearance(point)) < NEAR for point in points):
                    wall = border.wall
                    marks.append(Side(wall, None if wall.slopes else wall.top - floor))
        self.pockets.append(cutter)
        self.hands.add(hand)

    def swept(self, hollow: Sequence[Border], floor: float, hand: int) -> Solid:
        span = (floor, self.z[1] + 1) if hand == UP else (self.z[0] - 1, floor)
        volume: Solid = along_z(drawn(hollow), span)
        corners = edges_along(volume, Z)
        if self.root:
            volume = eased(volume, corners, self.corner, [at(middle(hollow), floor)], self.root)
        elif self.corner:
            volume = only(volume.fillet(self.corner, corners))
        return volume

    def trim(self, solid: Solid) -> None:
        """Takes material off the tops of walls or the outline."""
        self.trims.append(Body(solid))

    def drill(
        self, mouth: Vector, way: Vector, diameter: float, depth: float | None, reach: float = 0
    ) -> None:
        """Right through. Where a mouth is curved there is no `depth`, and the drill goes `reach` deep."""
        sizes: dict[str, Size] = {"diameter": diameter, "through": True, "axis": way, "axis_point": mouth}
        claim = self.claim("hole", sizes | ({"depth": depth} if depth else {}))
        drill = Solid.makeCylinder(diameter / 2, (depth or reach) + 1, mouth - way * 0.5, way)
        self.last_cuts.append(marked(drill, claim=claim))

    def pierce(self, point: complex, diameter: float, z: tuple[float, float]) -> None:
        self.drill(at(point, z[1]), -Z, diameter, z[1] - z[0])

    def mousehole(self, mouth: complex, way: complex, width: float, reach: float, corner: float = 0) -> None:
        """Where a stringer passes through a flange and the edge of the web. Round-ended unless `corner`."""
        half = width / 2

        def place(along: float, across: float) -> tuple[float, float]:
            point = mouth + unit(way) * complex(along, across)
            return point.real, point.imag

        end: list[tuple[float, ...]]
        if corner:
            end = [(*place(reach, -half), corner), (*place(reach, half), corner)]
        else:
            end = [place(reach - half, -half), Via(*place(reach, 0)), place(reach - half, half)]
        volume = along_z([place(-5, -half), *end, place(-5, half)], (self.z[0] - 1, self.z[1] + 1))
        self.last_cuts.append(marked(volume, (), [corner or half], self.claim("slot", {"width": width})))

    def pad(self, point: complex, length: float, width: float, z: tuple[float, float]) -> None:
        """On a floor that is milled from above. Round if `width` is 0."""
        radius = round(min(length, width) / 4, 2)
        if width:
            corners = [
                point + complex(u * length, v * width) / 2 for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))
            ]
            solid = along_z([(c.real, c.imag, radius) for c in corners], z)
        else:
            solid = Solid.makeCylinder(length / 2, z[1] - z[0], at(point, z[0]))
        self.additions.append(marked(solid, [Level(z[1], True)], [radius]))

    def tab(self, foot: complex, way: complex, width: float, reach: float, z: tuple[float, float]) -> None:
        """A tooling tab with its hole, on a flat stretch of the outline."""
        half, radius = width / 2, round(width / 5, 2)
        local = [complex(0, -half), complex(reach, -half), complex(reach, half), complex(0, half)]
        a, b, c, d = ((p.real, p.imag) for p in (foot + way * point for point in local))
        self.additions.append(marked(along_z([a, (*b, radius), (*c, radius), d], z), (), [radius]))
        self.pierce(foot + way * reach * 0.6, round(min(width, reach) / 3, 1), z)
        # The tab itself may be called a web, a flange or nothing.
        self.complete -= {"web", "flange"}

    def build(self) -> Body:
        milled = self.stock.cut(self.pockets).cut(self.trims)
        return milled.fused(self.additions).cut(self.last_cuts).merged()


def cutter_radii(draw: Sizes) -> tuple[float, float]:
    """A corner round and a smaller floor round."""
    return draw(6.5, 10), draw(2, 4)
