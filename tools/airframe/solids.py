"""Stock, sections and the volumes that a cutter sweeps."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from cadquery import Edge, Face, Shape, Solid, Vector, Vertex, Wire
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.Geom import Geom_BezierSurface
from OCP.GeomConvert import GeomConvert
from OCP.TColgp import TColgp_Array2OfPnt
from part import Point, X, Y, Z

Span = tuple[float, float]


class Via(NamedTuple):
    """In an outline, a point on the arc between its two neighbours."""

    u: float
    v: float


# A corner is (u, v), or (u, v, radius) if it is rounded.
Outline = Sequence[tuple[float, ...]]


def outline(corners: Outline, place: Callable[[float, float], Vector]) -> Wire:
    points = [place(c[0], c[1]) for c in corners]
    path: list[tuple[Vector, bool]] = []
    for i, (corner, point) in enumerate(zip(corners, points, strict=True)):
        if len(corner) == 2:
            path.append((point, isinstance(corner, Via)))
            continue
        back, on = ((points[j % len(points)] - point).normalized() for j in (i - 1, i + 1))
        half, radius = back.getAngle(on) / 2, corner[2]
        middle = point + (back + on).normalized() * (radius / math.sin(half) - radius)
        leg = radius / math.tan(half)
        path += [(point + back * leg, False), (middle, True), (point + on * leg, False)]
    edges = []
    for i, (point, on_arc) in enumerate(path):
        following, bends = path[(i + 1) % len(path)]
        if bends:
            edges.append(Edge.makeThreePointArc(point, following, path[(i + 2) % len(path)][0]))
        elif not on_arc:
            edges.append(Edge.makeLine(point, following))
    return Wire.assembleEdges(edges)


def along_x(corners: Outline, x: Span) -> Solid:
    """A section drawn in (y, z)."""
    return Solid.extrudeLinear(outline(corners, lambda u, v: Vector(x[0], u, v)), [], X * (x[1] - x[0]))


def along_y(corners: Outline, y: Span) -> Solid:
    """A section drawn in (x, z)."""
    return Solid.extrudeLinear(outline(corners, lambda u, v: Vector(u, y[0], v)), [], Y * (y[1] - y[0]))


def along_z(corners: Outline, z: Span) -> Solid:
    """A section drawn in (x, y)."""
    return Solid.extrudeLinear(outline(corners, lambda u, v: Vector(u, v, z[0])), [], Z * (z[1] - z[0]))


def box(x: Span, y: Span, z: Span) -> Solid:
    return Solid.makeBox(x[1] - x[0], y[1] - y[0], z[1] - z[0], (x[0], y[0], z[0]))


def rod(radius: float, z: Span, x: float = 0, y: float = 0) -> Solid:
    return Solid.makeCylinder(radius, z[1] - z[0], (x, y, z[0]))


def spun(shape: Shape, degrees: float) -> Shape:
    return shape.rotate((0, 0, 0), (0, 0, 1), degrees)


def polar(radius: float, degrees: float, z: float = 0) -> Vector:
    return Vector(radius * math.cos(math.radians(degrees)), radius * math.sin(math.radians(degrees)), z)


def only(shape: Shape) -> Solid:
    solids = shape.Solids()
    if len(solids) != 1 or not solids[0].isValid():
        raise ValueError(f"wanted one valid solid, got {len(solids)} solids or an invalid one")
    return solids[0]


def between_spokes(ring: Shape, degrees: float, thickness: float) -> Solid:
    """What is left of a ring between a rib along x and the next one round."""
    far, half = 5000, thickness / 2
    first = box((-far, far), (half, far), (-far, far))
    second = spun(box((-far, far), (-far, -half), (-far, far)), degrees)
    return only(ring.intersect(first).intersect(second))


def edges_along(shape: Shape, *directions: Vector) -> list[Edge]:
    def parallel(edge: Edge) -> bool:
        return any(edge.tangentAt(0.5).cross(d).Length < 1e-6 for d in directions)

    return [e for e in shape.Edges() if e.geomType() == "LINE" and parallel(e)]


def faces_at(shape: Shape, point: Point | Vector) -> list[Face]:
    vertex = Vertex.makeVertex(*Vector(point).toTuple())
    return [f for f in shape.Faces() if f.distance(vertex) < 1e-4]


def eased(
    volume: Solid, corners: Iterable[Edge], corner: float, floors: Iterable[Point | Vector], root: float
) -> Solid:
    """Rounds a pocket's corners, then the rim of its floor, which is the faces at `floors`."""
    volume = only(volume.fillet(corner, corners))
    faces = dict.fromkeys(face for point in floors for face in faces_at(volume, point))
    edges = [e for face in faces for e in face.Edges()]
    return only(volume.fillet(root, [e for e in edges if edges.count(e) == 1]))


def pocket(x: Span, y: Span, floor: float, mouth: float, corner: float, root: float) -> Solid:
    """Opens downwards if the mouth is below the floor."""
    volume = box(x, y, (min(floor, mouth), max(floor, mouth)))
    return eased(volume, edges_along(volume, Z), corner, [(mid(x), mid(y), floor)], root)


def mid(span: Span) -> float:
    return (span[0] + span[1]) / 2


def bays(start: float, end: float, ribs: Sequence[tuple[float, float]]) -> list[Span]:
    """The gaps between ribs, each given as its middle and thickness."""
    starts = [start] + [at + thickness / 2 for at, thickness in ribs]
    ends = [at - thickness / 2 for at, thickness in ribs] + [end]
    return list(zip(starts, ends, strict=True))


def patch(poles: Sequence[Sequence[Point]]) -> Face:
    """A spline face of one span, from its control points."""
    array = TColgp_Array2OfPnt(1, len(poles), 1, len(poles[0]))
    for i, row in enumerate(poles, 1):
        for j, pole in enumerate(row, 1):
            array.SetValue(i, j, Vector(pole).toPnt())
    surface = GeomConvert.SurfaceToBSplineSurface_s(Geom_BezierSurface(array))
    return Face(BRepBuilderAPI_MakeFace(surface, 1e-7).Face())
