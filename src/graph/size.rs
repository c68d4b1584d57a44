//! The overall size of a body, along the directions in which it was drawn.

use glam::DVec3;

use super::{Aag, PatchId};
use crate::math::{Frame, planar};

/// How many of the largest faces may give a main direction.
const CANDIDATES: usize = 32;
/// The sine of the angle within which two directions are parallel, or square to each other.
const ALIGNMENT: f64 = 1e-4;
/// That within which a flat is square to a direction, so that a size can be probed on it.
const SQUARE: f64 = 1e-6;

/// How far a body reaches along one of its main directions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub length: f64,
    pub direction: DVec3,
    /// How far along that its middle lies.
    pub middle: f64,
    /// The largest flat face at each end, if both ends have one.
    pub ends: Option<[PatchId; 2]>,
}

impl Aag<'_> {
    /// Length, width and height, descending. None if the body has no flat or round face to go by.
    pub fn overall_size(&self) -> Option<[Span; 3]> {
        let direction_of = |id| self.plane_normal(id).or_else(|| Some(self.axis(id)?.direction));
        let mut directions: Vec<(DVec3, f64)> =
            self.patch_ids().filter_map(|id| Some((direction_of(id)?, self.patch(id).area))).collect();
        directions.sort_by(|a, b| b.1.total_cmp(&a.1));
        let first = with_most_area(&directions)?;
        directions.retain(|(direction, _)| direction.dot(first).abs() < ALIGNMENT);
        let second = with_most_area(&directions).unwrap_or_else(|| self.long_direction_about(first));
        let mut size = [first, second, first.cross(second)].map(|way| self.span_along(way));
        size.sort_by(|a, b| b.length.total_cmp(&a.length));
        size.iter().all(|span| span.length.is_finite()).then_some(size)
    }

    fn span_along(&self, way: DVec3) -> Span {
        let reach = [way, -way].map(|way| self.support(way));
        let flat_at = |way: DVec3, level: f64| {
            let is_at_end = |&id: &PatchId| {
                self.plane_normal(id).is_some_and(|normal| normal.distance(way) < SQUARE)
                    && (self.patch(id).centroid.dot(way) - level).abs() <= self.body.tolerance.size
            };
            self.patch_ids()
                .filter(is_at_end)
                .max_by(|&a, &b| self.patch(a).area.total_cmp(&self.patch(b).area))
        };
        let ends = flat_at(way, reach[0]).and_then(|near| Some([near, flat_at(-way, reach[1])?]));
        Span { length: reach[0] + reach[1], direction: way, middle: (reach[0] - reach[1]) / 2.0, ends }
    }

    /// The long side of the least rectangle round the body, seen along `view`.
    fn long_direction_about(&self, view: DVec3) -> DVec3 {
        let frame = Frame::about(DVec3::ZERO, view);
        let points = self.body.edges.iter().flat_map(|edge| edge.points()).map(|point| frame.flatten(point));
        planar::long_direction(points.collect()).map_or(view.any_orthonormal_vector(), |way| frame.lift(way))
    }
}

/// The direction that most area shares. They come with their faces' areas, the largest first.
fn with_most_area(directions: &[(DVec3, f64)]) -> Option<DVec3> {
    let area_along = |way: DVec3| -> f64 {
        directions.iter().filter(|other| other.0.cross(way).length() < ALIGNMENT).map(|other| other.1).sum()
    };
    let candidates = directions.iter().take(CANDIDATES).map(|&(way, _)| (way, area_along(way)));
    candidates.max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
}
