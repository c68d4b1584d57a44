"""Reads back each STEP file under a folder, and measures on it what its truth file claims."""

import argparse
import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from borrowed import WALLS, blend_radius, only
from cadquery import Edge, Face, Vector, importers
from OCP.BRepAdaptor import BRepAdaptor_Surface

Feature = dict[str, Any]
Measures = Iterator[tuple[str, float, float]]  # what, as claimed, as measured


def radius(face: Face) -> float:
    # A torus with no hole is written as a spline arc that is revolved.
    if face.geomType() == "REVOLUTION":
        arc = BRepAdaptor_Surface(face.wrapped).BasisCurve()
        first, last = arc.FirstParameter(), arc.LastParameter()
        points = (Vector(arc.Value(t)) for t in (first, (first + last) / 2, last))
        return float(Edge.makeThreePointArc(*points).radius())
    return float(blend_radius(face))


def wall(feature: Feature, faces: list[Face]) -> Measures:
    if "thickness" in feature:
        yield "thickness", feature["thickness"], faces[0].distance(faces[1])
    for face in faces if "normal" in feature else []:
        yield "normal", 0, face.normalAt().cross(Vector(*feature["normal"])).Length


def hole(feature: Feature, faces: list[Face]) -> Measures:
    for face in faces:
        axis = BRepAdaptor_Surface(face.wrapped).Cylinder().Axis()
        way, offset = Vector(axis.Direction()), Vector(axis.Location()) - Vector(*feature["axis_point"])
        yield "diameter", feature["diameter"], 2 * radius(face)
        yield "axis", 0, way.cross(Vector(*feature["axis"])).Length + way.cross(offset).Length
    if "depth" in feature:
        yield "depth", feature["depth"], sum(face.Area() for face in faces) / math.pi / feature["diameter"]


def slot(feature: Feature, faces: list[Face]) -> Measures:
    flats = [face for face in faces if face.geomType() == "PLANE"]
    widths = [a.distance(b) for a in flats for b in flats if a.normalAt().dot(b.normalAt()) < -0.999]
    yield "width", feature["width"], min(widths)


def pocket(feature: Feature, faces: list[Face]) -> Measures:
    flats = [face for face in faces if face.geomType() == "PLANE"]
    # The floor is square to every other flat face. If a wall is too, it has fewer edges.
    square = [a for a in flats if sum(abs(a.normalAt().dot(b.normalAt())) > 1e-6 for b in flats) == 1]
    floor = max(square, key=lambda face: len(face.Edges()))
    up, origin = floor.normalAt(), floor.Center()
    if "depth" in feature:
        tops = [max((v.Center() - origin).dot(up) for v in face.Vertices()) for face in faces]
        yield "depth", feature["depth"], min(t for t in tops if t > feature.get("fillet_radius", 0) + 0.01)
    if "length" in feature:
        gaps = [
            (b.Center() - a.Center()).dot(a.normalAt())
            for a in flats
            for b in flats
            if a.normalAt().dot(b.normalAt()) < -0.999
        ]
        yield "length", feature["length"], max(gaps)
        yield "width", feature["width"], min(gaps)
    for name in feature.keys() & {"corner_radius", "fillet_radius"}:
        yield name, 0, min(abs(radius(face) - feature[name]) for face in faces)


def measures(step: Path, truth: dict[str, Any]) -> Measures:
    (shape,) = importers.importStep(str(step)).solids()
    solid = only(shape)
    # The reader keeps the order of the shell's list, which the areas confirm.
    (shell,) = re.findall(r"CLOSED_SHELL\('',\(([^)]*)\)", step.read_text())
    numbered = dict(zip(map(int, re.findall(r"\d+", shell)), solid.Faces(), strict=True))
    yield "faces", len(truth["faces"]), len(numbered)
    yield "right way out", True, solid.Volume() > 0
    for number, face in numbered.items():
        area = truth["faces"][str(number)]["area"]
        yield f"area of #{number}", 0, (face.Area() - area) / (area + 1)
    for feature in truth["features"]:
        kind, faces = feature["kind"], [numbered[number] for number in feature["faces"]]
        if kind in WALLS:
            yield from wall(feature, faces)
        elif kind == "hole":
            yield from hole(feature, faces)
        elif kind == "slot":
            yield from slot(feature, faces)
        elif kind == "fillet":
            yield "radius", feature["radius"], radius(faces[0])
        elif faces:
            yield from pocket(feature, faces)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="OUT")
    count = wrong = 0
    for step in sorted(parser.parse_args().folder.rglob("*.step")):
        for what, claimed, measured in measures(
            step, json.loads(step.with_suffix(".truth.json").read_text())
        ):
            count += 1
            if abs(claimed - measured) > 2e-4:
                wrong += 1
                print(f"{step.stem}: {what} is {measured}, not {claimed}")
    print(f"{count} measures, {wrong} wrong")
    raise SystemExit(wrong > 0 or count == 0)


if __name__ == "__main__":
    main()
