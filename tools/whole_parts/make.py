"""Builds whole airframe parts in OUT/whole, and small frames and beams in OUT/sweep.

Each is a STEP file with a NAME.truth.json that is known by construction. check.py reads them back.
"""

import argparse
from pathlib import Path

from borrowed import Sizes
from contoured import arched_bulkhead, door_surround, frame_segment, wing_rib
from OCP.OSD import OSD_ThreadPool
from straight import bathtub_fitting, padded_panel, tabbed_beam, tapered_spar
from sweep import sweep
from truth import POSES, write

WHOLE = (
    arched_bulkhead,
    tapered_spar,
    frame_segment,
    wing_rib,
    bathtub_fitting,
    padded_panel,
    tabbed_beam,
    door_surround,
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="OUT")
    parser.add_argument("--seed", type=int, default=1, metavar="N")
    args = parser.parse_args()
    # One thread, so that a build beside this keeps the other cores.
    OSD_ThreadPool.DefaultPool_s(1)
    whole = ((build.__name__, build(Sizes(build.__name__, args.seed))) for build in WHOLE)
    for group, designs in (("whole", whole), ("sweep", sweep(args.seed))):
        folder = args.folder / group
        folder.mkdir(parents=True, exist_ok=True)
        for i, (shape, design) in enumerate(designs):
            try:
                write(design, folder, shape, POSES[(i + args.seed) % len(POSES)], args.seed)
            except ValueError as error:
                raise SystemExit(f"{shape}: {error}") from error


if __name__ == "__main__":
    main()
