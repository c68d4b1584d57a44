//! Copies of curves and surfaces in another place, and perhaps of another size.

use glam::DAffine3;

use super::Surface;
use super::curve::Curve;
use crate::math::{Axis, Frame};

impl Surface {
    /// With whether its natural normal is that of the moved parameters, which a mirror turns round.
    pub(super) fn moved(self, motion: DAffine3) -> (Self, bool) {
        let scale = motion.x_axis.length();
        let place = |frame: Frame| {
            Frame::new(
                motion.transform_point3(frame.origin),
                motion.matrix3 * frame.z / scale,
                motion.matrix3 * frame.x,
            )
        };
        let surface = match self {
            Self::Plane(frame) => Self::Plane(place(frame)),
            Self::Cylinder { frame, radius } => {
                Self::Cylinder { frame: place(frame), radius: radius * scale }
            }
            Self::Cone { frame, half_angle } => Self::Cone { frame: place(frame), half_angle },
            Self::Sphere { frame, radius } => Self::Sphere { frame: place(frame), radius: radius * scale },
            Self::Torus { frame, major, minor } => {
                Self::Torus { frame: place(frame), major: major * scale, minor: minor * scale }
            }
            Self::Freeform(freeform) => return (Self::Freeform(Box::new(freeform.moved(motion))), true),
        };
        (surface, motion.matrix3.determinant() > 0.0)
    }
}

impl Curve {
    /// Only a line or an ellipse can be moved exactly.
    pub(super) fn moved(&self, motion: DAffine3) -> Option<Self> {
        let scale = motion.x_axis.length();
        match *self {
            Self::Line(line) => Some(Self::Line(Axis {
                origin: motion.transform_point3(line.origin),
                direction: motion.matrix3 * line.direction / scale,
            })),
            Self::Ellipse { frame, x_radius, y_radius } => {
                let [x, y] = [frame.x, frame.y].map(|axis| motion.matrix3 * axis / scale);
                let frame = Frame::new(motion.transform_point3(frame.origin), x.cross(y), x);
                Some(Self::Ellipse { frame, x_radius: x_radius * scale, y_radius: y_radius * scale })
            }
            _ => None,
        }
    }
}
