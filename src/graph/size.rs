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

/// A box is skewed if it is this many times as large as the least.
const MAX_BOX_WASTE: f64 = 1.25;

/// The direction that a face gives: a flat's normal, or the axis of a round.
#[derive(Clone, Copy)]
struct Heading {
    face: PatchId,
    way: DVec3,
    area: f64,
}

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
        *self.size.get_or_init(|| {
            let direction_of = |id| self.plane_normal(id).or_else(|| Some(self.axis(id)?.direction));
            let heading = |id| Some(Heading { face: id, way: direction_of(id)?, area: self.patch(id).area });
            let mut headings: Vec<Heading> = self.patch_ids().filter_map(heading).collect();
            headings.sort_by(|a, b| b.area.total_cmp(&a.area));
            let first = with_most_area(&headings, is_parallel)?.0;
            headings.retain(|heading| heading.way.dot(first).abs() < ALIGNMENT);
            let second = self.second_direction(first, &headings);
            let mut size = [first, second, first.cross(second)].map(|way| self.span_along(way));
            size.sort_by(|a, b| b.length.total_cmp(&a.length));
            size.iter().all(|span| span.length.is_finite()).then_some(size)
        })
    }

    /// If most of the `sides` are square to one direction, the body was drawn along that. A curved or
    /// tapered one goes by the flats of its outline, among the boxes that are about as small as any.
    fn second_direction(&self, first: DVec3, sides: &[Heading]) -> DVec3 {
        let is_across =
            |id: PatchId| self.plane_normal(id).is_none() && self.runs_along(id, first) && self.on_hull(id);
        let curved =
            || self.patch_ids().filter(|&id| is_across(id)).map(|id| self.patch(id).area).sum::<f64>();
        let all = sides.iter().map(|side| side.area).sum::<f64>();
        if let Some((way, area)) = with_most_area(sides, is_square)
            && (area > 0.9 * all && self.is_on_outline(sides, way) || 2.0 * area > all + curved())
        {
            return way;
        }
        let outline: Vec<Heading> = sides
            .iter()
            .copied()
            .filter(|side| self.plane_normal(side.face).is_some() && self.on_hull(side.face))
            .take(CANDIDATES)
            .collect();
        let mut ways: Vec<DVec3> = outline.iter().map(|side| side.way).collect();
        ways.push(self.long_direction_about(first));
        if let [a, b, ..] = outline[..] {
            ways.extend((a.way - b.way).try_normalize());
        }
        let box_area = |way: DVec3| {
            [way, first.cross(way)].map(|way| self.support(way) + self.support(-way)).iter().product::<f64>()
        };
        let boxes: Vec<(DVec3, f64)> = ways.into_iter().map(|way| (way, box_area(way))).collect();
        let least = boxes.iter().map(|own| own.1).fold(f64::INFINITY, f64::min);
        let rated = boxes
            .iter()
            .filter(|own| own.1 <= MAX_BOX_WASTE * least)
            .map(|&(way, area)| (way, support_for(way, &outline) as f32, area));
        rated
            .max_by(|a, b| a.1.total_cmp(&b.1).then(b.2.total_cmp(&a.2)))
            .map_or(first.any_orthonormal_vector(), |best| best.0)
    }

    /// Whether a flat of the outline is square to a direction.
    fn is_on_outline(&self, sides: &[Heading], way: DVec3) -> bool {
        sides.iter().any(|side| is_square(side.way, way) && self.on_hull(side.face))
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

fn is_parallel(a: DVec3, b: DVec3) -> bool {
    a.cross(b).length() < ALIGNMENT
}

fn is_square(a: DVec3, b: DVec3) -> bool {
    is_parallel(a, b) || a.dot(b).abs() < ALIGNMENT
}

/// The direction with which most area `agrees`, and that area. The largest headings come first.
fn with_most_area(headings: &[Heading], agrees: fn(DVec3, DVec3) -> bool) -> Option<(DVec3, f64)> {
    let area_along = |way: DVec3| -> f64 {
        headings.iter().filter(|other| agrees(other.way, way)).map(|other| other.area).sum()
    };
    let candidates = headings.iter().take(CANDIDATES).map(|heading| (heading.way, area_along(heading.way)));
    candidates.max_by(|a, b| a.1.total_cmp(&b.1))
}

/// The area of an outline that is square to a direction, and most of that which is mirrored about it,
/// as the two sides of a taper are.
fn support_for(way: DVec3, outline: &[Heading]) -> f64 {
    let weight = |side: &Heading| {
        let mirrored = side.way.reflect(way);
        match is_square(side.way, way) {
            true => side.area,
            false => {
                0.9 * outline
                    .iter()
                    .find(|other| is_parallel(other.way, mirrored))
                    .map_or(0.0, |twin| twin.area.min(side.area))
            }
        }
    };
    outline.iter().map(weight).sum()
}
