"""Builds small parts for the examples of the shipped rules, each to show one case.

It needs the packages of ../requirements.txt.
"""

import argparse
import gzip
import re
import tempfile
from pathlib import Path

import bosses
import cuts
import details
import holes
import setups
import shafts
import sheets
import walls
from cadquery import Shape

MODULES = (bosses, cuts, details, holes, setups, shafts, sheets, walls)
PARTS = {build.__name__: build for module in MODULES for build in module.PARTS}


def packed(solid: Shape, name: str) -> bytes:
    """Compressed STEP text with no date in it, so that a part always has the same bytes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "part.step"
        solid.exportStep(str(path), write_pcurves=False)
        data = path.read_text().split("DATA;", 1)[1]
    data = re.sub(r"= PRODUCT\('[^']*',\s*'[^']*'", f"= PRODUCT('{name}','{name}'", data)
    header = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;"
    return gzip.compress((header + data).encode(), mtime=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="parts: " + ", ".join(PARTS))
    parser.add_argument("folder", type=Path, metavar="OUT_DIR")
    parser.add_argument("parts", nargs="*", metavar="PART", help="all, if none is named")
    args = parser.parse_args()
    if unknown := [name for name in args.parts if name not in PARTS]:
        parser.error(f"no such part: {', '.join(unknown)}")
    for name in args.parts or PARTS:
        (solid,) = PARTS[name]().clean().solids().vals()
        assert isinstance(solid, Shape) and solid.isValid(), name
        (args.folder / f"{name}.stpz").write_bytes(packed(solid, name))


if __name__ == "__main__":
    main()
