"""All that was found in one file."""

import html
import json
import os
import tempfile
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, Literal

from ._native import Reading
from .errors import OptionError, translated
from .graph import graph_of
from .results import Body, Diff, from_json

Format = Literal["table", "list", "json", "csv", "xlsx", "qif", "html"]
Units = Literal["mm", "inch"]

FORMATS: dict[str, Format] = {
    ".txt": "table",
    ".json": "json",
    ".jsonl": "json",
    ".csv": "csv",
    ".xlsx": "xlsx",
    ".qif": "qif",
    ".html": "html",
    ".htm": "html",
}
INPUTS = {".step", ".stp", ".p21", ".stpz", ".ron", ".safetensors"}


class Report:
    """The bodies of one file. It prints as the command's table, and shows as the 3D page in a notebook."""

    file: str
    warnings: list[str]
    bodies: list[Body]

    def __init__(self, reading: Reading, units: Units) -> None:
        self._reading, self._units = reading, units
        own = json.loads(self.render("json"))
        self.file, self.warnings = own["file"], own["warnings"]
        self.bodies = [from_json(Body, {**body, "_graph": partial(graph_of, reading, place)}) for place, body in enumerate(own["bodies"])]

    @property
    def in_doubt(self) -> bool:
        """Whether the command would fail with `--strict`."""
        return self._reading.is_in_doubt()

    def render(self, format: Format, units: Units | None = None) -> bytes:
        """What the command would write. JSON is always in mm."""
        if (units := units or self._units) not in ("mm", "inch"):
            raise OptionError(f"there is no unit {units!r}; there are mm and inch")
        with translated():
            return self._reading.render(format, units == "inch")

    def write(self, path: str | os.PathLike[str], format: Format | None = None, units: Units | None = None) -> None:
        """Writes a file, in the format of its extension unless one is given. If that fails, an old file stays whole."""
        path = Path(path)
        if path.suffix.lower() in INPUTS:
            raise OptionError(f"{path}: that is the name of a part, rule file or model; choose another")
        if (format := format or FORMATS.get(path.suffix.lower())) is None:
            raise OptionError(f"{path}: give a format, or one of the extensions {', '.join(FORMATS)}")
        contents = self.render(format, units)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, path.name)
            draft.write_bytes(contents)
            draft.replace(path)

    def records(self) -> list[dict[str, Any]]:
        """A flat record for each feature, with its parameters, as `pandas.DataFrame` takes them."""
        return [
            {**self._about(body), "feature": own.name, "kind": own.kind, "summary": own.summary, "status": own.check.status, **own.parameters}
            for body in self.bodies
            for own in body.features
        ]

    def characteristic_records(self) -> list[dict[str, Any]]:
        """Likewise for each characteristic."""
        return [
            {**self._about(body), "feature": name, "kind": kind, **asdict(size)}
            for body in self.bodies
            for name, kind, sizes in [*((own.name, own.kind, own.characteristics) for own in body.features), ("OVERALL", "overall", body.characteristics)]
            for size in sizes
        ]

    def diff(self, new: "Report") -> Diff:
        """What differs in a new revision."""
        return from_json(Diff, json.loads(self._reading.diff(new._reading)))

    def _about(self, body: Body) -> dict[str, Any]:
        return {"file": self.file, "body": body.name, "body_id": body.id}

    def __repr__(self) -> str:
        return f"<Report of {self.file!r} with {sum(len(body.features) for body in self.bodies)} features>"

    def __str__(self) -> str:
        return self.render("table").decode()

    def _repr_html_(self) -> str:
        page = html.escape(self.render("html").decode())
        return f'<iframe srcdoc="{page}" sandbox="allow-scripts allow-modals" style="width: 100%; height: 600px; border: 0"></iframe>'
