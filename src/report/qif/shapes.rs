//! Our shapes as QIF's feature types.

use std::f64::consts::TAU;

use glam::DVec3;

use super::locus::{Form, Locus};
use super::xml::Xml;
use crate::inspect::{Lean, Shape};
use crate::math::{Axis, Frame, Interval, LengthUnit, rounded};

/// QIF takes a cylinder that wraps further for a feature of size, and one that does not for a segment.
const SEGMENT: f64 = 0.52 * TAU;

/// The name of a feature type, and what its definition and its nominal hold of their own.
pub(super) struct Typed {
    pub name: &'static str,
    pub definition: Vec<Xml>,
    pub nominal: Vec<Xml>,
}

pub(super) struct Geometry(pub LengthUnit);

impl Geometry {
    pub fn point(&self, name: &str, point: DVec3) -> Xml {
        Xml::numbers(name, &point.to_array().map(|c| self.0.exact(c)))
    }

    pub fn length(&self, name: &str, length: f64) -> Xml {
        Xml::text(name, self.0.exact(length))
    }

    /// An axis, and how far the surface goes round it unless that is all the way.
    fn swept(&self, frame: &Frame, sweep: f64) -> Vec<Xml> {
        let axis = [self.point("AxisPoint", frame.origin), Xml::direction("Direction", frame.z)];
        let part = (sweep < TAU - 1e-6).then(|| sweep_of(frame, sweep));
        [Xml::new("Axis", axis)].into_iter().chain(part).collect()
    }

    pub fn typed(&self, shape: &Shape) -> Typed {
        let (name, definition, nominal) = match *shape {
            Shape::Plane(frame) => (
                "Plane",
                vec![],
                vec![self.point("Location", frame.origin), Xml::direction("Normal", frame.z)],
            ),
            Shape::Planes { frame, width, extents, hollow, lean } => {
                return self.planes(&frame, [extents.x, extents.y, width], hollow, lean);
            }
            Shape::Cylinder { frame, radius, length, sweep, hollow, closed_ends } => {
                let ends = ["THROUGH", "BLIND", "UNDEFINED"][closed_ends];
                let bottom = hollow.then(|| Xml::new("Bottom", [Xml::text("BottomEnum", ends)]));
                let own =
                    [side(hollow), self.length("Diameter", 2.0 * radius), self.length("Length", length)];
                (
                    if sweep < SEGMENT { "CylindricalSegment" } else { "Cylinder" },
                    own.into_iter().chain(bottom).collect(),
                    self.swept(&frame, sweep),
                )
            }
            Shape::Cone { frame, half_angle, heights, sweep, hollow } => (
                if sweep < SEGMENT { "ConicalSegment" } else { "Cone" },
                vec![
                    side(hollow),
                    self.length("Diameter", 0.0),
                    Xml::text("HalfAngle", degrees(half_angle)),
                    self.length("LargeEndDistance", heights.hi),
                    self.length("SmallEndDistance", heights.lo),
                ],
                self.swept(&frame, sweep),
            ),
            Shape::Torus { frame, major, minor, sweep, latitudes, hollow } => {
                let part = [
                    Xml::direction("DirMeridianPrime", frame.x),
                    angles("DomainLatitude", latitudes),
                    angles("DomainLongitude", Interval::new(0.0, sweep)),
                ];
                (
                    "ToroidalSegment",
                    vec![
                        side(hollow),
                        self.length("MinorDiameter", 2.0 * minor),
                        self.length("MajorDiameter", 2.0 * major),
                    ],
                    vec![
                        self.point("Location", frame.origin),
                        Xml::direction("AxisVector", frame.z),
                        Xml::new("LatitudeLongitudeSweep", part),
                    ],
                )
            }
            Shape::Sphere { centre, radius, hollow } => (
                "Sphere",
                vec![side(hollow), self.length("Diameter", 2.0 * radius)],
                vec![self.point("Location", centre)],
            ),
            Shape::Arc { frame, radius, sweep, hollow } => (
                "CircularArc",
                vec![side(hollow), self.length("Radius", radius)],
                vec![
                    self.point("Location", frame.origin),
                    sweep_of(&frame, sweep),
                    Xml::direction("Normal", frame.z),
                ],
            ),
            Shape::Point(spot) => (
                "Point",
                vec![],
                vec![self.point("Location", spot.origin), Xml::direction("Normal", spot.direction)],
            ),
            Shape::Other => ("OtherSurface", vec![], vec![]),
        };
        Typed { name, definition, nominal }
    }

    /// A line, circle or point that is constructed. A surface never is.
    pub fn constructed(&self, locus: &Locus) -> Typed {
        let Axis { origin, direction } = locus.axis;
        let location = self.point("Location", origin);
        let (name, definition, nominal) = match locus.form {
            Form::Circle(radius) => (
                "Circle",
                vec![Xml::text("InternalExternal", "NOT_APPLICABLE"), self.length("Diameter", 2.0 * radius)],
                vec![location, Xml::direction("Normal", direction)],
            ),
            Form::Line => ("Line", vec![], vec![location, Xml::direction("Direction", direction)]),
            _ => ("Point", vec![], vec![location]),
        };
        Typed { name, definition, nominal }
    }

    /// Planes that part along their length have a taper, and others a draft, whose direction is given.
    fn planes(
        &self,
        frame: &Frame,
        [length, depth, width]: [f64; 3],
        hollow: bool,
        lean: Option<Lean>,
    ) -> Typed {
        let mut definition = vec![
            side(hollow),
            self.length("Width", width),
            self.length("Length", length),
            Xml::new("EndType", [Xml::text("SlotEndEnum", "UNDEFINED")]),
            self.length("Depth", depth),
        ];
        let centre =
            Xml::new("CenterPlane", [self.point("Point", frame.origin), Xml::direction("Normal", frame.z)]);
        let mut nominal = vec![centre, Xml::direction("LengthVector", frame.x)];
        let Some(Lean { angle, opening }) = lean else {
            return Typed { name: "OppositeParallelPlanes", definition, nominal };
        };
        if opening.cross(frame.x).length() < 1e-6 {
            definition.push(Xml::text("TaperAngle", degrees(angle.copysign(opening.dot(frame.x)))));
        } else {
            // The way out of a slot is where it widens, and out of a rib where it narrows.
            let sign = if hollow { 1.0 } else { -1.0 };
            definition.push(Xml::text("DraftAngle", degrees(sign * angle)));
            nominal.push(Xml::direction("DepthVector", frame.y * (sign * opening).dot(frame.y).signum()));
            nominal.push(Xml::direction("DraftVector", sign * opening));
        }
        Typed { name: "OppositeAngledPlanes", definition, nominal }
    }
}

fn sweep_of(frame: &Frame, sweep: f64) -> Xml {
    Xml::new("Sweep", [Xml::direction("DirBeg", frame.x), angles("DomainAngle", Interval::new(0.0, sweep))])
}

fn side(hollow: bool) -> Xml {
    Xml::text("InternalExternal", if hollow { "INTERNAL" } else { "EXTERNAL" })
}

fn degrees(angle: f64) -> f64 {
    rounded(angle.to_degrees(), 6)
}

/// The range begins within the first turn.
fn angles(name: &str, range: Interval) -> Xml {
    let start = rounded(range.lo.to_degrees(), 5).rem_euclid(360.0);
    Xml::numbers(name, &[start, start + range.length().to_degrees()].map(|angle| rounded(angle, 5)))
}
