//! Lines and arcs, and the surfaces that one sweeps along another.

use glam::DVec3;

use crate::math::Frame;

const TINY: f64 = 1e-7;

#[derive(Clone, Copy)]
pub(super) struct Curve {
    pub from: DVec3,
    /// A point of the arc, if it is no line.
    pub via: Option<DVec3>,
    pub to: DVec3,
}

impl Curve {
    /// An arc's radius, and the frame in which it starts on `x` and turns anticlockwise.
    pub fn circle(&self) -> Option<(Frame, f64)> {
        let (a, b) = (self.via? - self.from, self.to - self.from);
        let normal = a.cross(b);
        let arm =
            (b * a.length_squared() - a * b.length_squared()).cross(normal) / (2.0 * normal.length_squared());
        Some((Frame::new(self.from + arm, normal.normalize(), -arm), arm.length()))
    }

    pub fn tangent(&self, point: DVec3) -> DVec3 {
        self.circle()
            .map_or(self.to - self.from, |(frame, _)| frame.z.cross(point - frame.origin))
            .normalize()
    }

    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Carrier {
    /// The plane of the face's outline.
    Flat,
    Cylinder(Frame, f64),
    /// The radius at the frame, and half the angle by which it widens along `z`.
    Cone(Frame, f64, f64),
    Sphere(Frame, f64),
    Torus(Frame, f64, f64),
}

impl Carrier {
    /// Both curves start at one point, where they are square to each other.
    pub fn swept(rail: &Curve, profile: &Curve) -> Self {
        match (rail.circle(), profile.circle()) {
            (None, None) => Self::Flat,
            (None, Some((frame, radius))) => Self::Cylinder(frame, radius),
            (Some((frame, radius)), None) => {
                let direction = frame.local_vector((profile.to - profile.from).normalize());
                match (direction.x.abs() < TINY, direction.z.abs() < TINY) {
                    (_, true) => Self::Flat,
                    (true, _) => Self::Cylinder(frame, radius),
                    _ => {
                        let widening = frame.z * (direction.x * direction.z).signum();
                        Self::Cone(
                            Frame::new(frame.origin, widening, frame.x),
                            radius,
                            (direction.x / direction.z).abs().atan(),
                        )
                    }
                }
            }
            (Some((frame, _)), Some((tube, radius))) => {
                let level = Frame { origin: frame.axis().foot(tube.origin), ..frame };
                match level.origin.distance(tube.origin) {
                    major if major < TINY * radius.max(1.0) => Self::Sphere(level, radius),
                    major => Self::Torus(level, major, radius),
                }
            }
        }
    }

    /// Whether `outward` at a point of the surface agrees with the normal that STEP gives it.
    pub fn has_same_sense(&self, outward: DVec3, point: DVec3) -> bool {
        let core = match *self {
            Self::Flat => return true,
            Self::Cylinder(frame, _) | Self::Cone(frame, ..) => frame.axis().foot(point),
            Self::Sphere(frame, _) => frame.origin,
            Self::Torus(frame, major, _) => frame.lift(frame.flatten(point).normalize() * major),
        };
        outward.dot(point - core) > 0.0
    }
}
