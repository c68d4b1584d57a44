"""Builds machined airframe parts as STEP files, with truth files whose sizes are known by construction.

Each shape is written as SHAPE-plain-N.step and SHAPE-turned-N.step, each with a NAME.truth.json.
"""

import argparse
from pathlib import Path

import curved
import fittings
import frames
import panels
import spars
from export import write_part, write_step
from part import Sizes
from wing_rib import wing_rib

SHAPES = {
    build.__name__: build
    for build in (*curved.SHAPES, *panels.SHAPES, *spars.SHAPES, *frames.SHAPES, *fittings.SHAPES)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="shapes: " + ", ".join(SHAPES))
    parser.add_argument("folder", type=Path, metavar="OUT_DIR")
    parser.add_argument("shapes", nargs="*", metavar="SHAPE", help="all, if none is named")
    parser.add_argument("--seed", type=int, default=1, metavar="N")
    parser.add_argument("--example", action="store_true", help="write only wing_rib.step")
    args = parser.parse_intermixed_args()
    if unknown := [name for name in args.shapes if name not in SHAPES]:
        parser.error(f"no such shape: {', '.join(unknown)}")
    args.folder.mkdir(parents=True, exist_ok=True)
    if args.example:
        write_step(wing_rib(), args.folder / "wing_rib.step", "Wing rib", pcurves=False)
    else:
        for name in args.shapes or SHAPES:
            write_part(SHAPES[name](Sizes(name, args.seed)), args.folder, name, args.seed)


if __name__ == "__main__":
    main()
