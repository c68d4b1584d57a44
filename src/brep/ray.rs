//! Where a ray meets a face.
//!
//! On a plane, a quadric or a torus the distance is a root of a polynomial of degree one, two or four. On
//! a free-form surface Newton's method starts from the middle of each of the [`Cells`] that the ray
//! passes, the nearest first. A hit counts only if it is within the face's boundary.

use glam::{DVec2, DVec3};

use super::cells::Cells;
use super::freeform::Freeform;
use super::{Face, Surface};
use crate::math::{Axis, Frame, Interval, polynomial_roots};

impl Face {
    /// The least distance in `range` at which `ray` meets the face, with the place.
    pub fn hit(&self, ray: &Axis, range: Interval) -> Option<(f64, DVec2)> {
        // Measured from beside the face, the polynomials stay well scaled.
        let middle = (self.bounds.centre() - ray.origin).dot(ray.direction);
        let local = |frame: &Frame| (frame.local(ray.at(middle)), frame.local_vector(ray.direction));
        let place = |t: f64| {
            let point = Some(ray.at(t)).filter(|&point| range.contains(t) && self.bounds.contains(point))?;
            let uv = self.is_own_sheet(point).then(|| self.surface.locate(point, None))?;
            self.region.touches(uv).then_some((t, uv))
        };
        let quadric = |frame: &Frame, weights: DVec3, constant: f64| {
            let (p, d) = local(frame);
            let [a, b] =
                quadratic_roots(weights.dot(d * d), weights.dot(p * d), weights.dot(p * p) - constant);
            place(middle + a.min(b)).or_else(|| place(middle + a.max(b)))
        };
        match &self.surface {
            Surface::Freeform(freeform) => self.free_hit(freeform, ray, range),
            Surface::Plane(frame) => {
                let approach = Some(ray.direction.dot(frame.z)).filter(|approach| approach.abs() > 1e-9)?;
                place((frame.origin - ray.origin).dot(frame.z) / approach)
            }
            Surface::Cylinder { frame, radius } => quadric(frame, DVec3::new(1.0, 1.0, 0.0), radius * radius),
            Surface::Sphere { frame, radius } => quadric(frame, DVec3::ONE, radius * radius),
            Surface::Cone { frame, half_angle } => {
                quadric(frame, DVec3::new(1.0, 1.0, -half_angle.tan().powi(2)), 0.0)
            }
            Surface::Torus { frame, major, minor } => {
                let within = Some(self.bounds.clip(ray.origin, ray.direction, range))
                    .filter(|within| !within.is_empty())?;
                let (p, d) = local(frame);
                let (b, c) = (2.0 * p.dot(d), p.length_squared() + major * major - minor * minor);
                let (k, p, d) = (4.0 * major * major, p.truncate(), d.truncate());
                let terms = [
                    c * c - k * p.dot(p),
                    2.0 * (b * c - k * p.dot(d)),
                    b * b + 2.0 * c - k * d.dot(d),
                    2.0 * b,
                    1.0,
                ];
                let roots = polynomial_roots(&terms, Interval::new(within.lo - middle, within.hi - middle));
                roots.into_iter().find_map(|t| place(middle + t))
            }
        }
    }

    /// The equations also hold on a cone's other nappe and a torus's other sheet.
    fn is_own_sheet(&self, point: DVec3) -> bool {
        let slack = || 1e-6 * self.bounds.diagonal();
        match &self.surface {
            Surface::Cone { frame, .. } => frame.local(point).z >= -slack(),
            Surface::Torus { frame, major, minor } => {
                let local = frame.local(point);
                (DVec2::new(local.truncate().length() - major, local.z).length() - minor).abs() <= slack()
            }
            _ => true,
        }
    }

    fn free_hit(&self, freeform: &Freeform, ray: &Axis, range: Interval) -> Option<(f64, DVec2)> {
        let range =
            Some(self.bounds.clip(ray.origin, ray.direction, range)).filter(|range| !range.is_empty())?;
        let (cells, mut nearest) =
            (self.cells.get_or_init(|| Box::new(Cells::new(freeform, self.region.bounds))), None);
        let solve = |(mut uv, mut at): (DVec2, [DVec3; 3])| {
            for iteration in 0..10 {
                let [point, du, dv] = at;
                let (miss, normal) = (ray.foot(point) - point, du.cross(dv));
                let approach = normal.dot(ray.direction);
                let step = DVec2::new(miss.dot(dv.cross(ray.direction)), miss.dot(ray.direction.cross(du)))
                    / approach;
                let (next, cells_off) = (uv + step, (step / cells.size).abs().max_element());
                match miss.length_squared() {
                    ..1e-16 => return Some(((point - ray.origin).dot(ray.direction), uv)),
                    // The error of so short a step is its square.
                    ..1e-9 if cells_off < 1e-3 && freeform.in_domain(next) => {
                        return Some((
                            (point + du * step.x + dv * step.y - ray.origin).dot(ray.direction),
                            next,
                        ));
                    }
                    _ if !next.is_finite() => return None,
                    // A steep ray that is clearly for another cell is left to that one.
                    _ if iteration == 0
                        && cells_off > 1.2
                        && approach * approach > 0.5 * normal.length_squared() =>
                    {
                        return None;
                    }
                    // Past the border the surface stands still, so a second step outwards ends the search.
                    1e-8.. if !freeform.in_domain(uv) && !freeform.in_domain(next) => return None,
                    _ => (uv, at) = (next, freeform.at(next)),
                }
            }
            None
        };
        cells.tree.along(ray, range, |cell, range| {
            if let Some((t, uv)) =
                solve(cells.middles[cell]).filter(|&(t, uv)| range.contains(t) && self.region.touches(uv))
            {
                (range.hi, nearest) = (t, Some((t, uv)));
            }
        });
        nearest
    }
}

/// The roots of `a t² + 2 b t + c`, in the form that loses no digits. Those that it lacks are not finite.
fn quadratic_roots(a: f64, b: f64, c: f64) -> [f64; 2] {
    let q = -(b + (b * b - a * c).sqrt().copysign(b));
    [q / a, c / q]
}
