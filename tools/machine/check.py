"""usage: check.py BINARY FOLDER...   Runs the QIF plan of each part on a machine whose part is perfect.

Each size must come out at its nominal. Then some flat faces are moved, one at a time: the lengths that
are taken on a face must change, and no size may that the JSON does not have on it.
"""

import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
from fits import Unfixed
from machine import Machine, text

AGREEMENT = 0.001
# Points are given to a millionth of a millimetre, which is this many degrees across a tenth of one.
ANGLE_AGREEMENT = 0.005
MOVE = 0.1
FACES_MOVED = 3
MOST_BY_HAND = 0.01


def attribute(node: Element, name: str) -> str:
    return next((own.attrib["value"] for own in node.iterfind(f"Attributes/*[@name='{name}']")), "")


def nominal_faults(machine: Machine, sizes: dict[str, Element], counts: Counter[str]) -> Iterator[str]:
    for number, size in list(sizes.items()):
        try:
            values = machine.measure(size)
        except Unfixed:
            del sizes[number]
            yield f"the points of {text(size, 'Name')} do not fix its features"
            continue
        counts["measured" if values else "out of reach"] += 1
        nominal = float(text(size, "TargetValue"))
        worst = max(values, key=lambda value: abs(value - nominal), default=nominal)
        if abs(worst - nominal) > (ANGLE_AGREEMENT if size.tag.startswith("Angle") else AGREEMENT):
            yield f"{text(size, 'Name')} is {nominal}, but measures {worst:.6f}"


def movement_faults(machine: Machine, sizes: dict[str, Element], faces: dict[int, set[str]], counts: Counter[str]) -> Iterator[str]:
    before = {number: machine.measure(size) for number, size in sizes.items()}
    faces_of = {key: set(attribute(machine.by_id[key], "faces").split()) for key in machine.points}
    flats = [key for key in machine.points if machine.by_id[key].tag.startswith(("Plane", "OppositeParallel"))]
    for flat in flats[:: max(1, len(flats) // FACES_MOVED)][:FACES_MOVED]:
        origin, normal, unmoved = machine.points[flat][0], machine.normals[flat][0], dict(machine.points)
        moved = set()
        for key in (key for key, own in faces_of.items() if own & faces_of[flat]):
            is_on_it = (abs((unmoved[key] - origin) @ normal) < AGREEMENT) & (machine.normals[key] @ normal > 0.99)
            if is_on_it.any():
                machine.points[key] = unmoved[key] + MOVE * np.outer(is_on_it, normal)
                machine.fitted.pop(key, None)
                moved.add(key)
        counts["faces moved"] += 1
        for number, size in sizes.items():
            has_changed = not np.allclose(machine.measure(size), before[number], rtol=0, atol=AGREEMENT / 10)
            own = machine.probed(size)
            must_change = own & moved and own <= set(unmoved) and not size.tag.startswith("Angle")
            may_change = faces[int(number.split(".")[0])] & set().union(*(faces_of[key] for key in moved))
            if (has_changed and not may_change) or (must_change and not has_changed):
                yield f"{text(size, 'Name')} {'changes' if has_changed else 'stays'} when {text(machine.by_id[flat], 'Name')} moves"
        machine.points = unmoved
        for key in moved:
            machine.fitted.pop(key, None)


def faults(plan: Path, counts: Counter[str]) -> Iterator[str]:
    machine, sizes = Machine(plan), {}
    for item in machine.root.iterfind("Characteristics/CharacteristicItems/*"):
        nominal = machine.by_id[text(item, "CharacteristicNominalId")]
        if nominal.find("TargetValue") is None:
            counts["geometric"] += 1
        elif attribute(item, "method") == "by hand":
            counts["on no face" if not machine.bases(nominal) else "by hand" if machine.probed(nominal) <= set(machine.points) else "out of reach"] += 1
        else:
            sizes[text(item, "CharacteristicDesignator/Designator")] = nominal
    yield from nominal_faults(machine, sizes, counts)
    bodies = json.loads(plan.with_suffix(".json").read_text())["bodies"]
    listed = (size for body in bodies for holder in [body, *body["features"]] for size in holder.get("characteristics", []))
    yield from movement_faults(machine, sizes, {size["number"]: {f"#{face}" for face in size["faces"]} for size in listed}, counts)


def main(binary: str, folders: list[str]) -> list[str]:
    found: list[str] = []
    for folder in folders:
        counts: Counter[str] = Counter()
        with tempfile.TemporaryDirectory() as out:
            for form in ("qif", "json"):
                subprocess.run([binary, folder, "--datums", "auto", "--format", form, "-o", f"{out}/"], check=True, capture_output=True)
            found += [f"{plan.stem}: {fault}" for plan in sorted(Path(out).rglob("*.qif")) for fault in faults(plan, counts)]
        print(f"{Path(folder).name}: {', '.join(f'{count} {name}' for name, count in counts.most_common())}")
        if counts["by hand"] > MOST_BY_HAND * counts["measured"] or not counts["faces moved"]:
            found.append(f"{folder}: too few sizes can be measured")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(main(sys.argv[1], sys.argv[2:])) or 0)
