//! Area and first moment of the strip of surface below a segment, as `(point * area, area)`.

use glam::{DVec2, DVec3, DVec4};

use super::Segment;
use crate::brep::Surface;
use crate::math::{Frame, integrate};

pub(super) struct Strips<'a> {
    surface: &'a Surface,
    floor: f64,
    /// The profile integrals at the floor.
    at_floor: DVec3,
}

impl<'a> Strips<'a> {
    /// Strips reach down to `v = floor`.
    pub fn new(surface: &'a Surface, floor: f64) -> Self {
        Self { surface, floor, at_floor: profile_integrals(surface, floor) }
    }

    /// Positive for a segment that runs towards lesser `u`, as the top of a face does.
    pub fn below(&self, [a, b]: Segment) -> DVec4 {
        let width = a.x - b.x;
        if width.abs() < 1e-13 {
            return DVec4::ZERO;
        }
        let panels = match self.surface {
            Surface::Plane(_) => 1.0,
            Surface::Freeform(free) => panels(width, free.domain[0].length(), free.pieces[0]),
            _ => width.abs().ceil(),
        };
        integrate(0.0, 1.0, panels as usize, |share| self.column(a.lerp(b, share))) * width
    }

    /// The moments of the line from the floor up to `uv`, for each unit of `u`.
    fn column(&self, uv: DVec2) -> DVec4 {
        let height = uv.y - self.floor;
        let round = |frame: &Frame| {
            let sums = profile_integrals(self.surface, uv.y) - self.at_floor;
            (frame.origin * sums.x + frame.radial(uv.x).0 * sums.y + frame.z * sums.z).extend(sums.x)
        };
        match self.surface {
            Surface::Plane(frame) => frame.lift(uv - DVec2::Y * height / 2.0).extend(1.0) * height,
            Surface::Cylinder { frame, .. }
            | Surface::Cone { frame, .. }
            | Surface::Sphere { frame, .. }
            | Surface::Torus { frame, .. } => round(frame),
            Surface::Freeform(free) => {
                let panels = panels(height, free.domain[1].length(), free.pieces[1]);
                integrate(self.floor, uv.y, panels as usize, |v| {
                    let [point, du, dv] = free.at(DVec2::new(uv.x, v));
                    point.extend(1.0) * du.cross(dv).length()
                })
            }
        }
    }
}

fn panels(span: f64, domain: f64, pieces: usize) -> f64 {
    (span.abs() / domain * (pieces as f64 / 2.0).clamp(2.0, 24.0)).ceil().clamp(1.0, 48.0)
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
