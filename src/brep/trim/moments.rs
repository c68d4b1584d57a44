//! Area and first moment of the strip of surface below a segment, as `(point * area, area)`.
//!
//! A strip reaches from its segment down to a common floor in `v`, and its sign is that of the segment's
//! direction. Over a closed boundary, all that is outside the face cancels. On a plane a strip is a
//! trapezium. On a surface of revolution the integral along `v` has a closed form, and that along `u` is
//! by Gauss quadrature. A free-form surface uses a [`MomentGrid`].

use glam::{DVec2, DVec3, DVec4};

use super::Segment;
use super::moment_grid::MomentGrid;
use crate::brep::Surface;
use crate::math::{Frame, Interval, integrate};

/// Strips reach down to some `v`, their floor.
pub(super) enum Strips<'a> {
    Flat {
        frame: &'a Frame,
        floor: f64,
    },
    /// With the profile's integrals at the floor.
    Round {
        surface: &'a Surface,
        frame: &'a Frame,
        at_floor: DVec3,
    },
    Free(MomentGrid),
}

impl<'a> Strips<'a> {
    /// For segments within `reach`, whose least `v` is the floor.
    pub fn new(surface: &'a Surface, reach: [Interval; 2]) -> Self {
        match surface {
            Surface::Plane(frame) => Self::Flat { frame, floor: reach[1].lo },
            Surface::Freeform(free) => Self::Free(MomentGrid::new(free, reach)),
            Surface::Cylinder { frame, .. }
            | Surface::Cone { frame, .. }
            | Surface::Sphere { frame, .. }
            | Surface::Torus { frame, .. } => {
                Self::Round { surface, frame, at_floor: profile_integrals(surface, reach[1].lo) }
            }
        }
    }

    /// Positive for a segment that runs towards lesser `u`, as the top of a face does.
    pub fn below(&self, [a, b]: Segment) -> DVec4 {
        let width = a.x - b.x;
        match self {
            _ if width.abs() < 1e-13 => DVec4::ZERO,
            Self::Flat { frame, floor } => {
                let [p, q] = [a.y - floor, b.y - floor];
                let area = width * (p + q) / 2.0;
                let moment = DVec2::new(a.x * (2.0 * p + q) + b.x * (p + 2.0 * q), p * p + p * q + q * q)
                    * width
                    / 6.0;
                (frame.origin * area + frame.x * moment.x + frame.y * (moment.y + floor * area)).extend(area)
            }
            Self::Round { surface, frame, at_floor } => {
                let column = |v: f64, outwards: DVec3| {
                    let sums = profile_integrals(surface, v) - at_floor;
                    (frame.origin * sums.x + outwards * sums.y + frame.z * sums.z).extend(sums.x) * width
                };
                // Along a parallel only the radial direction changes, and its mean is known.
                if (a.y - b.y).abs() < 1e-7 && width.abs() > 1e-3 {
                    return column(a.y.midpoint(b.y), (frame.radial(b.x).1 - frame.radial(a.x).1) / width);
                }
                integrate(0.0, 1.0, width.abs().ceil().min(8.0) as usize, |share| {
                    let uv = a.lerp(b, share);
                    column(uv.y, frame.radial(uv.x).0)
                })
            }
            Self::Free(grid) => grid.below([a, b]),
        }
    }
}

/// Antiderivatives along a profile, by arc length, of `ρ`, `ρ²` and `ρ z`.
fn profile_integrals(surface: &Surface, v: f64) -> DVec3 {
    let arc = |major: f64, minor: f64| {
        let (sin, cos) = v.sin_cos();
        let squared = major * major * v + 2.0 * major * minor * sin + minor * minor * (v + sin * cos) / 2.0;
        DVec3::new(major * v + minor * sin, squared, minor * (minor * sin * sin / 2.0 - major * cos)) * minor
    };
    match *surface {
        Surface::Cylinder { radius, .. } => DVec3::new(v, radius * v, v * v / 2.0) * radius,
        Surface::Cone { half_angle, .. } => {
            let (sin, cos) = half_angle.sin_cos();
            DVec3::new(0.5, sin * v / 3.0, cos * v / 3.0) * sin * v * v
        }
        Surface::Sphere { radius, .. } => arc(0.0, radius),
        Surface::Torus { major, minor, .. } => arc(major, minor),
        Surface::Plane(_) | Surface::Freeform(_) => DVec3::ZERO,
    }
}
