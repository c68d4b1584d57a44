//! Where a ray meets a face.

use glam::{DMat3, DVec2, DVec3};
use smallvec::{SmallVec, smallvec};

use super::freeform::Freeform;
use super::{Face, Surface};
use crate::math::{Aabb, Axis, Interval, polynomial_roots};

/// A small piece of a free surface, in which a ray's search can start.
pub(super) struct Cell {
    middle: DVec2,
    bounds: Aabb,
}

type Meetings = SmallVec<[(f64, DVec2); 4]>;

impl Face {
    /// The least distance in `range` at which `ray` meets the face, with the place.
    pub fn hit(&self, ray: &Axis, range: Interval) -> Option<(f64, DVec2)> {
        let range = self.bounds.clip(ray.origin, ray.direction, range);
        if range.is_empty() {
            return None;
        }
        let meetings = self.meetings(ray, range).into_iter();
        let inside = meetings.filter(|&(t, uv)| range.contains(t) && self.region.touches(uv));
        inside.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Where the ray meets the untrimmed surface: all places in `range`, and perhaps others.
    fn meetings(&self, ray: &Axis, range: Interval) -> Meetings {
        // Measured from the middle of the range, the polynomials stay well scaled.
        let middle = range.at(0.5);
        let local =
            |frame: &crate::math::Frame| (frame.local(ray.at(middle)), frame.local_vector(ray.direction));
        let quadric = |frame, weights: DVec3, constant: f64| {
            let (p, d) = local(frame);
            quadratic_roots(weights.dot(d * d), weights.dot(p * d), weights.dot(p * p) - constant)
        };
        let distances: SmallVec<[f64; 4]> = match &self.surface {
            Surface::Freeform(freeform) => return self.free_meetings(freeform, ray, range),
            Surface::Plane(frame) => {
                let (p, d) = local(frame);
                if d.z.abs() > 1e-9 { smallvec![-p.z / d.z] } else { smallvec![] }
            }
            Surface::Cylinder { frame, radius } => quadric(frame, DVec3::new(1.0, 1.0, 0.0), radius * radius),
            Surface::Sphere { frame, radius } => quadric(frame, DVec3::ONE, radius * radius),
            Surface::Cone { frame, half_angle } => {
                quadric(frame, DVec3::new(1.0, 1.0, -half_angle.tan().powi(2)), 0.0)
            }
            Surface::Torus { frame, major, minor } => {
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
                polynomial_roots(&terms, Interval::new(range.lo - middle, range.hi - middle))
            }
        };
        // The equations also hold on a cone's other nappe and a torus's other sheet.
        let slack = 1e-6 * self.bounds.diagonal();
        (distances.into_iter().map(|t| t + middle))
            .filter(|&t| range.contains(t))
            .map(|t| (t, self.surface.locate(ray.at(t), None)))
            .filter(|&(t, uv)| self.surface.point(uv).distance(ray.at(t)) <= slack)
            .collect()
    }

    fn free_meetings(&self, freeform: &Freeform, ray: &Axis, range: Interval) -> Meetings {
        let cells = self.cells.get_or_init(|| cells(freeform, self.region.bounds));
        let crossed =
            cells.iter().filter(|cell| !cell.bounds.clip(ray.origin, ray.direction, range).is_empty());
        let solve = |cell: &Cell| {
            let mut uv = cell.middle;
            for _ in 0..10 {
                let [point, du, dv] = freeform.at(uv);
                let miss = ray.foot(point) - point;
                if miss.length() < 1e-8 {
                    return Some(((point - ray.origin).dot(ray.direction), uv));
                }
                uv += (DMat3::from_cols(du, dv, ray.direction).try_inverse()? * miss).truncate();
            }
            None
        };
        crossed.filter_map(solve).collect()
    }
}

/// The roots of `a t² + 2 b t + c`, in the form that loses no digits.
fn quadratic_roots(a: f64, b: f64, c: f64) -> SmallVec<[f64; 4]> {
    let q = -(b + (b * b - a * c).sqrt().copysign(b));
    [q / a, c / q].into_iter().filter(|t| t.is_finite()).collect()
}

fn cells(freeform: &Freeform, bounds: [Interval; 2]) -> Vec<Cell> {
    let counts = [0, 1].map(|i| {
        let share = bounds[i].length() / freeform.domain[i].length();
        ((freeform.pieces[i] as f64 * share) as usize).clamp(4, 24)
    });
    let half = DVec2::from([0, 1].map(|i| bounds[i].length() / counts[i] as f64 / 2.0));
    let cell = |middle: DVec2| {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [0.0, 0.0]];
        let bounds = Aabb::of(corners.map(|way| freeform.at(middle + half * DVec2::from(way))[0]));
        Cell { middle, bounds: bounds.grown(0.15 * bounds.diagonal()) }
    };
    (bounds[0].middles(counts[0]))
        .flat_map(|u| bounds[1].middles(counts[1]).map(move |v| DVec2::new(u, v)))
        .map(cell)
        .collect()
}
