"""Places a part, and writes it with its truth."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from body import Blend, Body, Claim, Size
from borrowed import Sizes, Z, only, write_step
from cadquery import Face, Location, Shape, Vector
from design import Design
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf
from walls import wall_pairs

POSES = ("plain", "turned", "mirrored", "turned_mirrored")
Entry = tuple[str, Iterable[Face], dict[str, Size]]


def placement(pose: str, draw: Sizes) -> Any:
    motion = gp_Trsf()
    if "mirrored" in pose:
        motion.SetMirror(gp_Ax2(gp_Pnt(), gp_Dir(1, 0, 0)))
    if "turned" in pose:
        shift, axis = (Vector(draw(-900, 900), draw(-900, 900), draw(-900, 900)) for _ in range(2))
        motion.PreMultiply(Location(shift, axis, draw(20, 160)).wrapped.Transformation())
    return motion


def placed(name: str, size: Size, motion: Any) -> float | list[float]:
    if not isinstance(size, Vector):
        return round(size, 5) if isinstance(size, float) else size
    moved = (size.toPnt() if name == "axis_point" else size.wrapped).Transformed(motion)
    return [round(value, 9) + 0.0 for value in Vector(moved).toTuple()]


def cuts_and_fillets(design: Design, body: Body) -> list[Entry]:
    entries: list[Entry] = []
    # Those with faces come first, or the scorer could give their match to a like one with none.
    for claim in sorted(design.claims, key=lambda claim: not claim.exact):
        faces = [face for face in body.marks if claim in body.marked(face, Claim)]
        if not faces:
            raise ValueError(f"a {claim.kind} left no face")
        entries.append((claim.kind, faces if claim.exact else [], claim.sizes))
    for face in body.marks:
        if blends := body.marked(face, Blend):
            entries.append(("fillet", [face], {"radius": blends[0].radius}))
    return entries


def write(design: Design, folder: Path, shape: str, pose: str, seed: int) -> None:
    body = design.build()
    box = body.solid.BoundingBox()
    size = sorted((round(length, 4) for length in (box.xlen, box.ylen, box.zlen)), reverse=True)
    pairs, open_kinds = wall_pairs(body, size[0], design.webs_named)
    entries: list[Entry] = [(pair.kind, pair.faces, pair.sizes) for pair in pairs]
    entries += cuts_and_fillets(design, body)

    name, motion = f"{shape}-{pose}-{seed}", placement(pose, Sizes(f"{shape} motion", seed))
    move = BRepBuilderAPI_Transform(body.solid.wrapped, motion, True)
    solid = only(Shape.cast(move.Shape()))
    written = dict(zip(solid.Faces(), write_step(solid, folder / f"{name}.step", shape), strict=True))
    number = {face: written[Face(move.ModifiedShape(face.wrapped))] for face in body.marks}

    truth = {
        "faces": {str(n): {"area": round(face.Area(), 4)} for face, n in number.items()},
        "size": size,
        "features": [
            {"kind": kind, "faces": sorted(number[face] for face in faces)}
            | {key: placed(key, value, motion) for key, value in sizes.items()}
            for kind, faces, sizes in entries
        ],
        "complete": sorted(design.complete - open_kinds),
    }
    if design.hands:
        truth["setups"] = [placed("setup", Z * hand, motion) for hand in sorted(design.hands, reverse=True)]
    (folder / f"{name}.truth.json").write_text(json.dumps(truth) + "\n")
