"""STEP text of parts of any size, for timing how the job grows."""

Point = tuple[float, float, float]
# Of the sides of a box, in the order of the corners that end them.
SIDE_NORMALS: list[Point] = [(-1.0, 0.0, 0.0), (0.0, -1.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0)]


def listed(items: list[str]) -> str:
    return f"({','.join(items)})"


class Solid:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.faces: list[str] = []

    def add(self, kind: str, *arguments: object) -> str:
        self.lines.append(f"#{len(self.lines) + 1} = {kind}('',{','.join(map(str, arguments))});")
        return f"#{len(self.lines)}"

    def point(self, *place: float) -> str:
        return self.add("CARTESIAN_POINT", tuple(map(float, place)))

    def placement(self, x: float, y: float, z: float, axis: Point = (0.0, 0.0, 1.0)) -> str:
        return self.add("AXIS2_PLACEMENT_3D", self.point(x, y, z), self.add("DIRECTION", axis), "$")

    def rim(self, edge: str, sense: str) -> str:
        ring = self.add("EDGE_LOOP", listed([self.add("ORIENTED_EDGE", "*", "*", edge, ".T.")]))
        return self.add("FACE_BOUND", ring, sense)

    def polygon(self, corners: list[str], kind: str = "FACE_OUTER_BOUND") -> str:
        return self.add(kind, self.add("POLY_LOOP", listed(corners)), ".T.")

    def face(self, bounds: list[str], surface: str, sense: str = ".T.") -> None:
        self.faces.append(self.add("ADVANCED_FACE", listed(bounds), surface, sense))

    def level(self, bounds: list[str], z: float, sense: str = ".T.") -> None:
        self.face(bounds, self.add("PLANE", self.placement(0, 0, z)), sense)

    def sides(self, start: Point, end: Point) -> tuple[list[str], list[str]]:
        """Adds the four sides of a box, and gives its lower and upper corners."""
        places = [(start[0], start[1]), (end[0], start[1]), (end[0], end[1]), (start[0], end[1])]
        low, high = ([self.point(x, y, z) for x, y in places] for z in (start[2], end[2]))
        for side, normal in enumerate(SIDE_NORMALS):
            outline = self.polygon([low[side - 1], low[side], high[side], high[side - 1]])
            self.face([outline], self.add("PLANE", self.placement(*places[side], 0, normal)))
        return low, high

    def text(self) -> str:
        self.add("MANIFOLD_SOLID_BREP", self.add("CLOSED_SHELL", listed(self.faces)))
        return "\n".join(["ISO-10303-21;", "HEADER;", "ENDSEC;", "DATA;", *self.lines, "ENDSEC;", "END-ISO-10303-21;"])


def plate(columns: int, rows: int) -> str:
    """A thick plate with a grid of holes."""
    solid, height = Solid(), 15
    low, high = solid.sides((0, 0, 0), (10 * columns + 10, 10 * rows + 10, height))
    bottom, top = [solid.polygon(low[::-1])], [solid.polygon(high)]
    for hole in range(columns * rows):
        x, y, edges = 10 + 10 * (hole % columns), 10 + 10 * (hole // columns), []
        for z in (0, height):
            vertex = solid.add("VERTEX_POINT", solid.point(x + 2.5, y, z))
            circle = solid.add("CIRCLE", solid.placement(x, y, z), 2.5)
            edges.append(solid.add("EDGE_CURVE", vertex, vertex, circle, ".T."))
        bore = solid.add("CYLINDRICAL_SURFACE", solid.placement(x, y, 0), 2.5)
        solid.face([solid.rim(edges[0], ".F."), solid.rim(edges[1], ".T.")], bore, ".F.")
        bottom.append(solid.rim(edges[0], ".T."))
        top.append(solid.rim(edges[1], ".F."))
    solid.level(bottom, 0, ".F.")
    solid.level(top, height)
    return solid.text()


def heat_sink(columns: int, rows: int) -> str:
    """A thin plate with a grid of square pins, so close that hundreds are within a wall's reach of each."""
    solid, base, pin, pitch = Solid(), 2, 0.4, 0.8
    low, high = solid.sides((0, 0, 0), (pitch * columns + pin, pitch * rows + pin, base))
    top = [solid.polygon(high)]
    for place in range(columns * rows):
        x, y = pin + pitch * (place % columns), pin + pitch * (place // columns)
        root, tip = solid.sides((x, y, base), (x + pin, y + pin, base + 8))
        solid.level([solid.polygon(tip)], base + 8)
        top.append(solid.polygon(root[::-1], "FACE_BOUND"))
    solid.level([solid.polygon(low[::-1])], 0, ".F.")
    solid.level(top, base)
    return solid.text()
