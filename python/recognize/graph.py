"""A body's graph, as arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._native import Reading
from .errors import translated


@dataclass(frozen=True, eq=False)
class Graph:
    """What our network sees of a body, under the names that PyTorch Geometric uses.

    Faces that lie side by side on one surface are one node. Arcs join nodes that touch, and also those that
    are coplanar, coaxial or in sight of each other. No number depends on how the part lies, or on its scale.
    """

    x: NDArray[np.float32]
    """A row for each node. The first six columns say plane, cylinder, cone, sphere, torus or free form."""
    edge_index: NDArray[np.int64]
    """The source of each arc in the first row, and its target in the second. Each pair has one each way."""
    edge_attr: NDArray[np.float32]
    """A row for each arc. The first three columns are the shares of shared edge that are convex, concave and smooth."""
    faces: list[list[int]]
    """The entity numbers of each node's faces."""


def graph_of(reading: Reading, body: int) -> Graph:
    with translated():
        faces, (nodes, arcs, arc_rows), (node_width, arc_width) = reading.graph(body)
    return Graph(
        x=np.frombuffer(nodes, "<f4").reshape(-1, node_width).astype(np.float32),
        edge_index=np.ascontiguousarray(np.frombuffer(arcs, "<u4").reshape(-1, 2).T, dtype=np.int64),
        edge_attr=np.frombuffer(arc_rows, "<f4").reshape(-1, arc_width).astype(np.float32),
        faces=faces,
    )
