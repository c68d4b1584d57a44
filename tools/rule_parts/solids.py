"""Plain solids from their corners."""

from cadquery import Workplane

Range = tuple[float, float]


def box(x: Range, y: Range, z: Range) -> Workplane:
    sizes = [end - start for start, end in (x, y, z)]
    return Workplane().box(sizes[0], sizes[1], sizes[2], centered=False).translate((x[0], y[0], z[0]))


def section(corners: list[Range], length: float) -> Workplane:
    """An outline in y and z, drawn out along x."""
    return Workplane("YZ").polyline(corners).close().extrude(length)


def turned(corners: list[Range]) -> Workplane:
    """An outline of radii and heights, turned about z."""
    return Workplane("XZ").polyline(corners).close().revolve(360, (0, 0, 0), (0, 1, 0))


def rod(x: float, y: float, diameter: float, z: Range) -> Workplane:
    return Workplane().workplane(offset=z[0]).center(x, y).circle(diameter / 2).extrude(z[1] - z[0])
