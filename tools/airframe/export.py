"""Writes STEP files, and truth files keyed by their entity numbers."""

import json
import re
from pathlib import Path

from cadquery import Face, Location, Matrix, Shape, Vector, Vertex
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.Message import Message, Message_Gravity
from part import Feature, Part, Sizes
from solids import only

ON_FACE = 1e-4


def header(name: str) -> str:
    """Has no date, so that one seed always gives the same bytes."""
    return (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
        f"FILE_NAME('{name}','',(''),(''),'','','');\n"
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;"
    )


def write_step(solid: Shape, path: Path, product: str, pcurves: bool = True) -> list[int]:
    """Returns the entity number of each of `solid.Faces()`."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    solid.exportStep(str(path), write_pcurves=pcurves)
    data = path.read_text().split("DATA;", 1)[1]
    data = re.sub(r"= PRODUCT\('[^']*',\s*'[^']*'", f"= PRODUCT('{product}','{product}'", data)
    path.write_text(header(path.name) + data)
    # The writer lists a shell's faces in the order in which the shell holds them.
    (shell,) = re.findall(r"CLOSED_SHELL\('',\(([^)]*)\)", data)
    numbers = [int(n) for n in re.findall(r"\d+", shell)]
    if len(numbers) != len(solid.Faces()):
        raise ValueError(f"{path.name}: the writer split or dropped a face")
    return numbers


def blend_radius(face: Face) -> float:
    surface = BRepAdaptor_Surface(face.wrapped)
    if face.geomType() == "CYLINDER":
        return float(surface.Cylinder().Radius())
    return float(surface.Torus().MinorRadius()) if face.geomType() == "TORUS" else 0


def locate(part: Part, faces: list[Face]) -> list[tuple[Feature, list[int]]]:
    """Each feature once, with the places of its faces in `faces`."""
    boxes = [face.BoundingBox() for face in faces]

    def holder(point: Vector) -> int:
        x, y, z = point.toTuple()
        vertex = Vertex.makeVertex(x, y, z)
        held = [
            i
            for i, b in enumerate(boxes)
            if max(b.xmin - x, x - b.xmax, b.ymin - y, y - b.ymax, b.zmin - z, z - b.zmax) < ON_FACE
            and faces[i].distance(vertex) < ON_FACE
        ]
        if len(held) != 1:
            raise ValueError(f"{point} lies on {len(held)} faces")
        return held[0]

    found = {(f.kind, tuple(sorted(map(holder, f.points)))): f for f in part.features}
    located = [(feature, list(places)) for (_, places), feature in found.items()]
    for i, face in enumerate(faces):
        radius = round(blend_radius(face), 6)
        if radius in part.radii:
            located.append((Feature("fillet", [], {"radius": radius}), [i]))
    return located


def write_part(part: Part, folder: Path, shape: str, seed: int) -> None:
    solid = only(part.shape)
    faces = solid.Faces()
    located = locate(part, faces)
    areas = [round(face.Area(), 4) for face in faces]
    draw = Sizes(f"{shape} motion", seed)
    shift, axis = (Vector(draw(-900, 900), draw(-900, 900), draw(-900, 900)) for _ in range(2))
    motion = Location(shift, axis, draw(20, 160))
    turned = solid.transformShape(Matrix(motion.wrapped.Transformation()))
    for pose, body in (("plain", solid), ("turned", turned)):
        name = f"{shape}-{pose}-{seed}"
        numbers = write_step(body, folder / f"{name}.step", shape)
        features = [
            {"kind": f.kind, "faces": sorted(numbers[i] for i in places)}
            | {key: round(size, 5) for key, size in f.sizes.items()}
            for f, places in located
        ]
        truth = {
            "faces": {str(n): {"area": area} for n, area in zip(numbers, areas, strict=True)},
            "features": features,
            "complete": part.complete,
        }
        (folder / f"{name}.truth.json").write_text(json.dumps(truth) + "\n")
