"""The helpers of the airframe generator, which lies beside this one and is no package."""

import sys
from pathlib import Path

# Last on the path, as both folders have a make.py.
sys.path.append(str(Path(__file__).resolve().parent.parent / "airframe"))

from export import blend_radius, write_step
from part import WALLS, Sizes, X, Y, Z
from solids import Via, along_y, along_z, box, eased, edges_along, only

__all__ = [
    "WALLS",
    "Sizes",
    "Via",
    "X",
    "Y",
    "Z",
    "along_y",
    "along_z",
    "blend_radius",
    "box",
    "eased",
    "edges_along",
    "only",
    "write_step",
]
