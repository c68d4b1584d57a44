"""A pin-fin heat sink, in which every pin is a thin wall. Written as text: booleans take too long."""

import math
from itertools import product
from pathlib import Path

from export import header
from part import Point

PIN, HEIGHT, PITCH, PLATE = 0.4, 12.0, 0.8, 2.0

PRODUCT = """
#1=APPLICATION_CONTEXT('core data for automotive mechanical design processes');
#2=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#1);
#3=PRODUCT_CONTEXT('',#1,'mechanical');
#4=PRODUCT('Heat sink','Heat sink','',(#3));
#5=PRODUCT_DEFINITION_FORMATION('','',#4);
#6=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#7=PRODUCT_DEFINITION('design','',#5,#6);
#8=PRODUCT_DEFINITION_SHAPE('','',#7);
#9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#10=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#11=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());
#12=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),#9,'distance_accuracy_value','');
#13=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#12))
GLOBAL_UNIT_ASSIGNED_CONTEXT((#9,#10,#11))REPRESENTATION_CONTEXT('',''));
"""


def triple(point: Point) -> str:
    return "({:.4f},{:.4f},{:.4f})".format(*point)


def heading(start: Point, end: Point) -> Point:
    x, y, z = ((b - a) / math.dist(start, end) for a, b in zip(start, end, strict=True))
    return x, y, z


class Entities:
    """Equal entities are written once, which is what joins faces at their edges."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        self.first = PRODUCT.count(";") + 1

    def add(self, text: str) -> str:
        return self.names.setdefault(text, f"#{self.first + len(self.names)}")

    def point(self, point: Point) -> str:
        return self.add(f"CARTESIAN_POINT('',{triple(point)})")

    def direction(self, direction: Point) -> str:
        return self.add(f"DIRECTION('',{triple(direction)})")

    def edge(self, start: Point, end: Point) -> str:
        low, high = sorted((start, end))
        first, second = self.point(low), self.point(high)
        vector = self.add(f"VECTOR('',{self.direction(heading(low, high))},1.)")
        line = self.add(f"LINE('',{first},{vector})")
        ends = ",".join(self.add(f"VERTEX_POINT('',{p})") for p in (first, second))
        curve = self.add(f"EDGE_CURVE('',{ends},{line},.T.)")
        return self.add(f"ORIENTED_EDGE('',*,*,{curve},{'.T.' if start == low else '.F.'})")

    def face(self, outer: list[Point], *holes: list[Point]) -> str:
        """The outer loop is a rectangle, anticlockwise from outside. Holes run the other way."""
        bounds: list[str] = []
        for corners in (outer, *holes):
            edges = ",".join(self.edge(corners[i - 1], corners[i]) for i in range(4))
            loop = self.add(f"EDGE_LOOP('',({edges}))")
            bounds.append(self.add(f"FACE_{'' if bounds else 'OUTER_'}BOUND('',{loop},.T.)"))
        u, v = heading(outer[0], outer[1]), heading(outer[1], outer[2])
        normal = (u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0])
        axes = f"{self.point(outer[0])},{self.direction(normal)},{self.direction(u)}"
        placement = self.add(f"AXIS2_PLACEMENT_3D('',{axes})")
        plane = self.add(f"PLANE('',{placement})")
        return self.add(f"ADVANCED_FACE('',({','.join(bounds)}),{plane},.T.)")

    def sides(self, low: list[Point], high: list[Point]) -> list[str]:
        return [self.face([low[i - 1], low[i], high[i], high[i - 1]]) for i in range(4)]


def square(x: float, y: float, size: float, z: float) -> list[Point]:
    return [(x, y, z), (x + size, y, z), (x + size, y + size, z), (x, y + size, z)]


def write_heat_sink(folder: Path, pins: int) -> None:
    rows, step = round(math.sqrt(pins)), Entities()
    under, over = (square(0, 0, rows * PITCH + PITCH - PIN, z) for z in (-PLATE, 0))
    faces, feet = [step.face(under[::-1]), *step.sides(under, over)], []
    for x, y in product([i * PITCH + PITCH - PIN for i in range(rows)], repeat=2):
        foot, tip = square(x, y, PIN, 0), square(x, y, PIN, HEIGHT)
        faces += [*step.sides(foot, tip), step.face(tip)]
        feet.append(foot[::-1])
    faces.append(step.face(over, *feet))
    shell = step.add(f"CLOSED_SHELL('',({','.join(faces)}))")
    solid = step.add(f"MANIFOLD_SOLID_BREP('',{shell})")
    shape = step.add(f"ADVANCED_BREP_SHAPE_REPRESENTATION('',({solid}),#13)")
    step.add(f"SHAPE_DEFINITION_REPRESENTATION(#8,{shape})")
    path = folder / f"heat_sink-{pins}.step"
    body = "".join(f"{name}={text};\n" for text, name in step.names.items())
    path.write_text(f"{header(path.name)}{PRODUCT}{body}ENDSEC;\nEND-ISO-10303-21;\n")
