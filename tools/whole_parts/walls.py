"""Finds which faces are back to back, and holds each pair to the wall that was designed there."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from body import Blend, Body, Level, Side, Size
from borrowed import WALLS, Z
from cadquery import Face, Vector
from OCP.BRepGProp import BRepGProp_Face
from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
from OCP.gp import gp_Lin, gp_Pnt, gp_Pnt2d, gp_Vec
from OCP.IntCurvesFace import IntCurvesFace_ShapeIntersector
from OCP.TopAbs import TopAbs_State

NEAR = 1e-5
PARALLEL = 0.91


@dataclass
class Pair:
    kind: str
    faces: tuple[Face, Face]
    sizes: dict[str, Size]


def samples(face: Face, count: int) -> Iterator[tuple[Vector, Vector]]:
    """Points of a grid that are on the face, each with the way out of the material."""
    surface, inside = BRepGProp_Face(face.wrapped), BRepTopAdaptor_FClass2d(face.wrapped, NEAR)
    u0, u1, v0, v1 = face.uvBounds()
    for s, t in product([(i + 0.5) / count for i in range(count)], repeat=2):
        u, v = u0 + s * (u1 - u0), v0 + t * (v1 - v0)
        if inside.Perform(gp_Pnt2d(u, v)) == TopAbs_State.TopAbs_IN:
            point, normal = gp_Pnt(), gp_Vec()
            surface.Normal(u, v, point, normal)
            yield Vector(point), Vector(normal).normalized()


def soundings(body: Body, limit: float) -> dict[tuple[Face, Face], list[float]]:
    """The gaps from each side and floor to the faces behind it."""
    rays = IntCurvesFace_ShapeIntersector()
    rays.Load(body.solid.wrapped, NEAR)
    gaps: dict[tuple[Face, Face], list[float]] = defaultdict(list)
    for face in body.marks:
        floor = any(level.floor for level in body.marked(face, Level))
        if not floor and not body.marked(face, Side):
            continue
        for point, normal in samples(face, 7 if floor else 4):
            rays.Perform(gp_Lin(point.toPnt(), (-normal).toDir()), 0.01, limit)
            if not rays.NbPnt():
                continue
            first = min(range(1, rays.NbPnt() + 1), key=rays.WParameter)
            other = Face(rays.Face(first))
            facing = other.normalAt(Vector(rays.Pnt(first))).dot(normal) < -PARALLEL
            if facing and not body.marked(other, Blend):
                gaps[(other, face) if (other, face) in gaps else (face, other)].append(rays.WParameter(first))
    return gaps


def expect(gaps: list[float], least: float, most: float) -> None:
    if min(gaps) < least - NEAR or max(gaps) > most + NEAR:
        raise ValueError(f"a wall designed as {least} to {most} measures {min(gaps)} to {max(gaps)}")


def web(body: Body, faces: tuple[Face, Face], gaps: list[float]) -> Pair:
    one, other = (body.marked(face, Level)[0].z for face in faces)
    thickness = abs(one - other)
    expect(gaps, thickness, thickness)
    return Pair("web", faces, {"thickness": thickness, "normal": Z})


def standing(sides: list[Side], faces: tuple[Face, Face], gaps: list[float]) -> Pair | None:
    wall = sides[0].wall
    if wall.kind is None:
        return None
    if wall.thins_to is not None:
        # No thickness: it would depend on just where the sides are said to stop facing.
        expect(gaps, wall.thins_to - 0.05, wall.thickness + 0.05)
        angle = math.degrees(faces[0].normalAt().getAngle(-faces[1].normalAt()))
        expect([angle], wall.taper_angle, wall.taper_angle)
        return Pair(wall.kind, faces, {"taper_angle": wall.taper_angle})
    expect(gaps, wall.thickness, wall.thickness)
    sizes: dict[str, Size] = {"thickness": wall.thickness}
    if all(face.geomType() == "PLANE" for face in faces):
        sizes["normal"] = faces[0].normalAt()
    heights = [side.height for side in sides if side.height is not None]
    # A side that runs past several cells is marked by each, and their floors may differ.
    if len(heights) == len(sides) and (len(sides) <= 2 or len(set(heights)) == 1):
        sizes["height"] = max(heights)
    return Pair(wall.kind, faces, sizes)


def drop_doubtful_heights(pairs: list[Pair]) -> None:
    """Stretches may be joined into one wall, so a height stays only if all of them agree on it."""

    def agrees(pair: Pair, other: Pair) -> bool:
        alike = pair.kind == other.kind and pair.sizes.get("thickness") == other.sizes.get("thickness")
        joinable = alike or not set(pair.faces).isdisjoint(other.faces)
        return not joinable or pair.sizes.get("height") == other.sizes.get("height")

    for doubtful in [pair for pair in pairs if not all(agrees(pair, other) for other in pairs)]:
        doubtful.sizes.pop("height", None)


def wall_pairs(body: Body, length: float, webs_named: bool) -> tuple[list[Pair], set[str]]:
    """Also gives the kinds of which there may be others."""
    pairs: list[Pair] = []
    open_kinds: set[str] = set()
    gaps = soundings(body, max(12, length / 50))
    for faces, measured in gaps.items():
        sides = [side for face in faces for side in body.marked(face, Side)]
        if pair := standing(sides, faces, measured) if sides else None:
            pairs.append(pair)
        elif not webs_named:
            open_kinds |= set(WALLS)
        elif sides:
            open_kinds |= {"rib", "flange"}
        elif all(body.marked(face, Level) for face in faces):
            pairs.append(web(body, faces, measured))
        else:
            # A floor may run on under a tab.
            open_kinds.add("web")
    paired = {face for faces in gaps for face in faces}
    for face in body.marks.keys() - paired:
        if any(side.wall.kind for side in body.marked(face, Side)):
            raise ValueError(f"nothing faces the side at {face.Center()}")
    drop_doubtful_heights(pairs)
    return pairs, open_kinds
