"""Parts that are misread by anything that does not know which way is up."""

from cadquery import Shape, Workplane
from solids import Range, box, rod, turned


def bay(x: Range, y: Range, z: Range, corner: float) -> Workplane:
    """What an end mill takes out from above or below."""
    return box(x, y, z).edges("|Z").fillet(corner)


def within(edges: Workplane, x: Range, y: Range) -> Workplane:
    """Those whose middles lie in a rectangle."""
    return edges.filter(
        lambda edge: isinstance(edge, Shape) and x[0] < edge.Center().x < x[1] and y[0] < edge.Center().y < y[1]
    )


def two_sided_frame() -> Workplane:
    """Two bays from each side, 22 and 19 deep and narrower than the frame is high, and two tabs."""
    frame = box((0, 90), (0, 36), (0, 44))
    for x in ((3, 40), (42, 87)):
        frame = frame.cut(bay(x, (3, 33), (22, 44), 6)).cut(bay(x, (3, 33), (0, 19), 6))
    for x in ((10, 22), (60, 72)):
        frame = frame.union(box(x, (-15, 0), (18, 24)))
    return frame


def short_beam() -> Workplane:
    """An I-section with a pad on its web. It is wider than it is long, so one could see along it."""
    beam = box((0, 70), (0, 200), (0, 30))
    for z in ((16, 40), (-10, 14)):
        beam = beam.cut(box((0, 70), (3, 197), z).edges("|X").fillet(5))
    return beam.union(box((20, 50), (60, 140), (16, 17.5)))


def ribbed_barrel() -> Workplane:
    """A skin 2 thick, with a ring and four stringers inside it that are 3 thick and 10 high."""
    barrel = turned([(100, 0), (102, 0), (102, 120), (100, 120), (100, 61), (90, 61), (90, 58), (100, 58)])
    shell = turned([(90, 0), (101, 0), (101, 120), (90, 120)])
    cross = box((-110, 110), (-1.5, 1.5), (0, 120)).union(box((-1.5, 1.5), (-110, 110), (0, 120)))
    return barrel.union(shell.intersect(cross))


def banjo() -> Workplane:
    """A ring with a handle. The blends in its outline are no cut."""
    plate = rod(0, 0, 60, (0, 12)).union(box((0, 80), (-12, 12), (0, 12)))
    plate = within(plate.edges("|Z"), (20, 29), (-13, 13)).fillet(6)
    return plate.cut(rod(0, 0, 30, (0, 12)))


def three_sided_block() -> Workplane:
    """A pocket with a chamfered mouth in the top, a smaller one in the front, and a hole in an end."""
    block = box((0, 100), (0, 60), (0, 40))
    block = block.cut(Workplane().workplane(offset=28).center(50, 35).slot2D(70, 30).extrude(12))
    block = within(block.faces(">Z").edges(), (10, 90), (10, 55)).chamfer(1)
    block = block.cut(box((20, 60), (0, 6), (5, 21)).edges("|Y").fillet(4))
    return block.cut(Workplane("YZ").workplane(offset=85).center(30, 12).circle(4).extrude(15))


def three_sided_block_mirrored() -> Workplane:
    return three_sided_block().mirror("YZ")


PARTS = [two_sided_frame, short_beam, ribbed_barrel, banjo, three_sided_block, three_sided_block_mirrored]
