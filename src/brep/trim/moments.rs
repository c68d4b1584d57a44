//! Area and first moment of the strip of surface below a segment, as `(point * area, area)`.

use glam::{DVec2, DVec3, DVec4};

use super::Segment;
use crate::brep::Surface;
use crate::brep::freeform::Freeform;
use crate::math::integrate;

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
            Surface::Plane(frame) => {
                let [p, q] = [a.y - self.floor, b.y - self.floor];
                let area = width * (p + q) / 2.0;
                let moment = DVec2::new(a.x * (2.0 * p + q) + b.x * (p + 2.0 * q), p * p + p * q + q * q) * width / 6.0;
                return (frame.origin * area + frame.x * moment.x + frame.y * (moment.y + self.floor * area)).extend(area);
            }
            Surface::Freeform(free) => panels(free, 0, width).max(panels(free, 1, a.y - b.y).min(1.0)),
            // Along a parallel only the radial direction changes, and its integral is known.
            round if let Some(frame) = round.frame().filter(|_| (a.y - b.y).abs() < 1e-7) => {
                let sums = profile_integrals(round, a.y.midpoint(b.y)) - self.at_floor;
                let outwards = frame.radial(b.x).1 - frame.radial(a.x).1;
                return (frame.origin * sums.x + frame.z * sums.z).extend(sums.x) * width + (outwards * sums.y).extend(0.0);
            }
            _ => width.abs().max(0.31),
        };
        integrate(0.0, 1.0, panels, |share| self.column(a.lerp(b, share))) * width
    }

    /// On a curved surface, the moments of the line from the floor up to `uv`, for each unit of `u`.
    fn column(&self, uv: DVec2) -> DVec4 {
        match (self.surface, self.surface.frame()) {
            (Surface::Freeform(_), _) if uv.y == self.floor => DVec4::ZERO,
            (Surface::Freeform(free), _) => {
                integrate(self.floor, uv.y, panels(free, 1, uv.y - self.floor), |v| {
                    let [point, du, dv] = free.at(DVec2::new(uv.x, v));
                    point.extend(1.0) * du.cross(dv).length()
                })
            }
            (round, frame) => frame.map_or(DVec4::ZERO, |frame| {
                let sums = profile_integrals(round, uv.y) - self.at_floor;
                (frame.origin * sums.x + frame.radial(uv.x).0 * sums.y + frame.z * sums.z).extend(sums.x)
            }),
        }
    }
}

fn panels(free: &Freeform, along: usize, span: f64) -> f64 {
    (span.abs() / free.domain[along].length() * (free.pieces[along] as f64 / 2.0).clamp(2.0, 24.0)).min(48.0)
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
