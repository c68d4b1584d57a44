"""A measuring machine: it reads a QIF plan, touches its points, and works out each size as the schema defines it."""

import math
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import fits
import numpy as np
from fits import Array, Fitted, unit


class OutOfReach(Exception):
    """The plan gives a feature no points."""


def text(node: Element, path: str) -> str:
    found = node.findtext(path)
    if found is None:
        raise KeyError(f"{node.tag} has no {path}")
    return found


def vector(node: Element, path: str) -> Array:
    return np.array(text(node, path).split(), dtype=np.float64)


class Machine:
    def __init__(self, path: Path) -> None:
        self.root = ElementTree.fromstring(path.read_text().replace(' xmlns="http://qifstandards.org/xsd/qif3"', "", 1))
        self.by_id = {node.attrib["id"]: node for node in self.root.iter() if "id" in node.attrib}
        self.points: dict[str, Array] = {}
        self.normals: dict[str, Array] = {}
        for feature in self.root.iterfind("Features/FeatureNominals/*[PointList]"):
            touches = self.by_id[text(feature, "PointList/WholePointSetId")]
            self.points[feature.attrib["id"]] = np.array([vector(touch, "Point") for touch in touches])
            self.normals[feature.attrib["id"]] = np.array([vector(touch, "Normal") for touch in touches])
        self.fitted: dict[str, Fitted] = {}

    def bases(self, node: Element) -> list[str]:
        """The features that a characteristic is taken on, or that a feature is constructed from."""
        paths = ["FeatureNominalIds/Id", "FeatureNominalPairs/FeaturePair/*", "Constructed/*/*/FeatureId"]
        return [own.text or "" for path in paths for own in node.iterfind(path)]

    def probed(self, node: Element) -> set[str]:
        """Likewise, through all constructions."""
        return {own for base in self.bases(node) for own in self.probed(self.by_id[base]) or {base}}

    def feature(self, key: str) -> Fitted:
        node = self.by_id[key]
        if (how := node.find("Constructed/*")) is not None:
            return construct(how.tag, [self.feature(base) for base in self.bases(node)])
        if key not in self.points:
            raise OutOfReach
        if key not in self.fitted:
            self.fitted[key] = fit(node, self.by_id[text(node, "FeatureDefinitionId")], self.points[key], self.normals[key])
        return self.fitted[key]

    def measure(self, characteristic: Element) -> list[float]:
        """Its value on each feature, or each pair, that the ball reaches."""
        name = characteristic.tag.removesuffix("CharacteristicNominal")
        bases = self.bases(characteristic)
        kinds = {self.by_id[base].tag for base in bases}
        is_of_pairs = name.endswith("Between") or (name in ("Thickness", "Height", "Depth") and not any("Opposite" in kind for kind in kinds))
        values = []
        for group in zip(bases[::2], bases[1::2], strict=True) if is_of_pairs else zip(bases):
            try:
                values.append(value(name, characteristic, [self.feature(base) for base in group]))
            except OutOfReach:
                continue
        return values


def fit(node: Element, definition: Element, points: Array, normals: Array) -> Fitted:
    def axis(size: float) -> Fitted:
        return Fitted("", vector(node, "Axis/AxisPoint"), vector(node, "Axis/Direction"), size)

    match node.tag.removesuffix("FeatureNominal"):
        case "Point":
            return Fitted("point", points[0], normals[0])
        case "Plane":
            return fits.plane(points, normals[0])
        case "OppositeParallelPlanes" | "OppositeAngledPlanes":
            return fits.opposite_planes(points, normals, vector(node, "CenterPlane/Point"), vector(node, "CenterPlane/Normal"))
        case "Cylinder" | "CylindricalSegment":
            return fits.cylinder(points, axis(float(text(definition, "Diameter")) / 2))
        case "Cone" | "ConicalSegment":
            return fits.cone(points, axis(math.radians(float(text(definition, "HalfAngle")))))
        case "ToroidalSegment":
            minor, major = (float(text(definition, name)) / 2 for name in ("MinorDiameter", "MajorDiameter"))
            return fits.torus(points, Fitted("", vector(node, "Location"), vector(node, "AxisVector"), minor), major)
        case "Sphere":
            return fits.sphere(points)
        case "CircularArc":
            return fits.circle(points, unit(np.cross(points[1] - points[0], points[2] - points[0])))
    raise fits.Unfixed


def construct(how: str, bases: list[Fitted]) -> Fitted:
    if how == "Cast":
        return Fitted("point", bases[0].origin, bases[0].direction)
    if how == "BestFit":
        return fits.circle(np.array([base.origin for base in bases]), bases[0].direction)
    a, b = sorted(bases, key=lambda base: base.form)
    if a.form == "plane":
        direction = unit(np.cross(a.direction, b.direction))
        levels = [a.origin @ a.direction, b.origin @ b.direction, a.origin @ direction]
        return Fitted("line", np.linalg.solve([a.direction, b.direction, direction], levels), direction)
    height = float((b.origin - a.origin) @ b.direction / (a.direction @ b.direction))
    if b.form == "cylinder":
        height = b.size / math.tan(a.size)
    elif b.form == "cone":
        slope = math.copysign(math.tan(b.size), a.direction @ b.direction)
        height *= slope / (slope - math.tan(a.size))
    return Fitted("circle", a.origin + a.direction * height, a.direction, height * math.tan(a.size))


def value(name: str, characteristic: Element, features: list[Fitted]) -> float:
    match name, features:
        case "Diameter" | "SphericalDiameter", [own]:
            return 2 * own.size
        case "Radius" | "SphericalRadius" | "Width" | "Thickness", [own]:
            return own.size
        case "Angle", [own]:
            return math.degrees(2 * own.size)
        case "AngleBetween", [a, b]:
            return math.degrees(math.atan2(np.linalg.norm(np.cross(a.direction, b.direction)), a.direction @ b.direction))
        case "Thickness" | "Height" | "Depth", [a, b]:
            return distance(a, b, a.direction if a.form == "plane" else None, "MINIMUM")
        case "DistanceBetween", [a, b]:
            along = vector(characteristic, "AnalysisVector") if text(characteristic, "AnalysisMode") == "ONEDIMENSIONAL" else None
            return distance(a, b, along, characteristic.findtext("MeasurementDirective/*"))
    raise KeyError(f"a machine cannot work out {name} on {len(features)} features")


def distance(a: Fitted, b: Fitted, along: Array | None, directive: str | None) -> float:
    offset = b.origin - a.origin
    if along is not None:
        # A plane is where it was touched, so the other feature is measured square to it.
        flat = next((own for own in (a, b) if own.form == "plane"), None)
        centres = abs(float(offset @ (along if flat is None else flat.direction)))
    else:
        centres = float(np.linalg.norm(offset if a.form in ("point", "sphere") else np.cross(offset, a.direction)))
    radii = [own.size if own.form in ("circle", "cylinder") else 0.0 for own in (a, b)]
    if directive == "MINIMUM":
        is_inside = along is None and centres < abs(radii[0] - radii[1])
        return abs(radii[0] - radii[1]) - centres if is_inside else centres - sum(radii)
    return centres + sum(radii) if directive == "MAXIMUM" else centres
