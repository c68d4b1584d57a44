//! The least distance between trimmed patches, and how far a patch lies from a line.

use glam::DVec3;

use super::extremes::{Spot, Survey};
use super::{Aag, PatchId};
use crate::math::{Aabb, Axis, Interval};

/// No more than the least distance between what two boxes hold.
pub(super) fn box_distance(a: Aabb, b: Aabb) -> f64 {
    (a.min - b.max).max(b.min - a.max).max(DVec3::ZERO).length()
}

impl Aag<'_> {
    /// The point of some patches that is nearest to `point`.
    pub fn nearest_point(&self, point: DVec3, patches: impl Iterator<Item = PatchId>) -> Option<DVec3> {
        let feet = patches.flat_map(|id| self.faces_of(id)).map(|face| face.nearest(&self.body.edges, point));
        feet.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)))
    }

    /// The least distance between a point of any of `some` and a point of any of `others`.
    pub fn least_distance(&self, some: &[PatchId], others: &[PatchId]) -> Option<f64> {
        let touch =
            |&a: &PatchId| others.iter().any(|&b| a == b || self.creases_between(a, b).next().is_some());
        if some.iter().any(touch) {
            return Some(0.0);
        }
        let faces =
            |patches: &[PatchId]| patches.iter().flat_map(|&id| self.faces_of(id)).collect::<Vec<_>>();
        let (some, others) = (faces(some), faces(others));
        let mut pairs: Vec<_> = some
            .iter()
            .flat_map(|&a| others.iter().map(move |&b| (box_distance(a.bounds, b.bounds), a, b)))
            .collect();
        pairs.sort_by(|p, q| p.0.total_cmp(&q.0));
        let mut least = f64::INFINITY;
        for (bound, a, b) in pairs {
            if bound >= least {
                break;
            }
            // From each side in turn, as a narrow approach may lie between the samples of the larger.
            for (from, to) in [(a, b), (b, a)] {
                let distance =
                    |Spot { point, .. }: Spot| Some(to.nearest(&self.body.edges, point).distance(point));
                least = Survey::of_face(self.body, from, distance)
                    .least(None)
                    .map_or(least, |found| least.min(found.value));
            }
        }
        least.is_finite().then_some(least)
    }

    /// The least and greatest distance of a patch from a line.
    pub fn distances_from(&self, id: PatchId, line: Axis) -> Interval {
        if let (Some(own), Some(radii)) = (self.axis(id), self.radii(id))
            && self.patch(id).kind != crate::brep::SurfaceKind::Torus
            && own.direction.cross(line.direction).length() <= self.body.tolerance.angle
            && line.distance(own.origin) <= self.body.tolerance.fit
        {
            return radii;
        }
        let extremes = self.faces_of(id).flat_map(|face| {
            let survey = Survey::of_face(self.body, face, |spot: Spot| Some(line.distance(spot.point)));
            [survey.least(None), survey.greatest(None)]
        });
        Interval::of(extremes.flatten().map(|extreme| extreme.value))
    }
}
