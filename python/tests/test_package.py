"""The installed package. RECOGNIZE is the binary that it is held against."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import recognize

ROOT = Path(__file__).parents[2]
BINARY = Path(os.environ.get("RECOGNIZE", ROOT / "target/release/recognize")).resolve()
FRAME = ROOT / "examples/frame.step"
BLOCK = ROOT / "tests/parts/toleranced_block.step"


def output(*words, **options):
    return subprocess.run(words, capture_output=True, check=True, **options).stdout


def test_the_readme_example_runs_in_an_empty_folder(tmp_path):
    example = re.search("```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    shutil.copy(ROOT / "examples/wing_rib.step", tmp_path)
    assert output(sys.executable, "-c", example, cwd=tmp_path).split()[0] == b"2.5"
    assert zipfile.is_zipfile(tmp_path / "plan.xlsx")


def test_the_command_is_that_of_the_binary(tmp_path):
    command = Path(sys.executable).with_name("recognize")
    assert output(command, FRAME, "--format", "json", cwd=tmp_path) == output(BINARY, FRAME, "--format", "json")
    assert subprocess.run([command, "none.step"], capture_output=True, check=False).returncode == 1


@pytest.mark.parametrize("form", ["table", "json", "csv", "xlsx", "qif", "html"])
def test_each_format_is_that_of_the_binary(form):
    report = recognize.read(BLOCK, tolerance="ISO 2768-m", units="inch")
    assert report.render(form) == output(BINARY, BLOCK, "--tolerance", "iso2768-m", "--units", "inch", "--format", form)


def test_objects_have_every_field_of_the_json():
    def assert_same(own, value):
        if isinstance(value, dict) and not isinstance(own, dict):
            for key, inner in value.items():
                assert_same(getattr(own, "class_" if key == "class" else key), inner)
        elif isinstance(value, list):
            for pair in zip(own, value, strict=True):
                assert_same(*pair)
        else:
            assert own == value

    for report in recognize.read(BLOCK, probe_diameter=2), recognize.read(FRAME, datums="auto", probe_diameter="1/8 inch"):
        assert_same(report.bodies, json.loads(report.render("json"))["bodies"])


def test_stock_and_setups():
    body = recognize.read(FRAME).bodies[0]
    assert body.stock == recognize.Stock("block", body.size)
    pocket = next(own for own in body.features if own.kind == "pocket")
    setup = body.setups[pocket.setup]
    assert setup.direction == pytest.approx(pocket.parameters["normal"]) and not setup.turned
    shaft = recognize.read(ROOT / "tests/parts/shaft.step").bodies[0]
    assert shaft.stock.shape == "bar" and any(own.turned for own in shaft.setups)


def test_json_without_stock_and_setups_still_opens():
    [body] = json.loads(recognize.read(FRAME).render("json"))["bodies"]
    del body["stock"], body["setups"]
    for feature in body["features"]:
        feature.pop("setup", None)
    old = recognize.results.from_json(recognize.Body, {**body, "_graph": None})
    assert (old.stock, old.setups, {own.setup for own in old.features}) == (None, [], {None})


def test_options_and_bytes():
    report = recognize.read(FRAME.read_bytes(), name="a.step", rules="aerospace", only=["Ribs"], set={"max_wall": "2 mm"}, no_model=True)
    assert report.file == "a.step"
    assert {(row["kind"], row["status"]) for row in report.records()} == {("rib", "rule_only")}
    assert max(row["thickness"] for row in report.records()) <= 2
    assert [row["name"] for row in report.characteristic_records()[:2]] == ["thickness", "height"]
    assert recognize.read(BLOCK, no_pmi=True, datums={"A": 183, "B": 17}).bodies[0].datums[1].faces == [17]


def test_errors_name_the_file_and_the_cause(tmp_path):
    with pytest.raises(recognize.ReadError, match="none.step: the file does not exist") as raised:
        recognize.read("none.step")
    assert raised.value.file == "none.step"
    (tmp_path / "mine.ron").write_text("(version: 1, rules: [(kind: 3)])")
    with pytest.raises(recognize.OptionError, match="mine.ron"):
        recognize.read(FRAME, rules=tmp_path / "mine.ron")
    with pytest.raises(recognize.OptionError, match="cannot be negative"):
        recognize.read(FRAME, probe_diameter=-1)
    with pytest.raises(TypeError, match="no option 'rule'"):
        recognize.read(FRAME, rule="aerospace")
    with pytest.raises(recognize.OptionError, match="name of a part"):
        recognize.read(BLOCK).write(tmp_path / "a.step", "json")


def test_a_report_outlives_its_file_and_shows_as_a_page(tmp_path):
    part = tmp_path / "part.step"
    part.write_text(BLOCK.read_text().replace("toleranced block", '"><script>'))
    report = recognize.read(part)
    part.unlink()
    page = report._repr_html_()
    assert page.startswith("<iframe") and page.count("<") == 2 and "&lt;canvas" in page


def test_the_graph_is_as_pytorch_geometric_takes_it():
    body = recognize.read(BLOCK).bodies[0]
    graph = body.graph()
    assert (graph.x.dtype, graph.edge_index.dtype, graph.edge_index.shape) == (np.float32, np.int64, (2, len(graph.edge_attr)))
    assert sorted(face for faces in graph.faces for face in faces) == [face.id for face in body.faces]
    assert graph.x[:, :2].sum(axis=0).tolist() == [8, 3]
    touching = {tuple(pair) for pair in graph.edge_index.T[graph.edge_attr[:, :3].sum(axis=1) > 0].tolist()}
    hole = graph.faces.index([259])
    assert sorted(graph.faces[b][0] for a, b in touching if a == hole and (b, a) in touching) == [88, 183]


def test_diff():
    [change] = recognize.diff(BLOCK, BLOCK.read_bytes().replace(b"'H7'", b"'H8'")).changes
    assert (change.change, change.new, change.sizes) == ("resized", "HOLE_1 diameter", {"upper": [10.015, 10.022]})


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs a named pipe")
def test_other_threads_run_while_a_file_is_read(tmp_path):
    # The reading can only end if this thread gets to write the part meanwhile.
    os.mkfifo(pipe := tmp_path / "pipe")
    started = threading.Event()
    with ThreadPoolExecutor() as pool:
        report = pool.submit(lambda: started.set() or recognize.read(pipe))
        started.wait()
        pipe.write_bytes(BLOCK.read_bytes())
        assert report.result().bodies[0].size == [60, 40, 20]
