"""Reads a STEP solid and lists its features with their sizes. Lengths are mm and angles degrees.

>>> report = read("frame.step", rules="aerospace")
>>> report.bodies[0].features[0].parameters["thickness"]
1.73
"""

from .errors import Error, OptionError, ReadError
from .graph import Graph
from .reader import Options, Recognizer, diff, read
from .report import Report
from .results import (
    Body,
    Change,
    Characteristic,
    Check,
    Datum,
    Diff,
    Face,
    Feature,
    Instance,
    OtherReading,
    Placement,
    ProbePoint,
    Probes,
    Setup,
    Stock,
)

__all__ = [
    "Body",
    "Change",
    "Characteristic",
    "Check",
    "Datum",
    "Diff",
    "Error",
    "Face",
    "Feature",
    "Graph",
    "Instance",
    "OptionError",
    "Options",
    "OtherReading",
    "Placement",
    "ProbePoint",
    "Probes",
    "ReadError",
    "Recognizer",
    "Report",
    "Setup",
    "Stock",
    "diff",
    "read",
]
