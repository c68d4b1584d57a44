//! How a patch lies to the surface of another, which may be curved: how high it reaches, and which
//! of its edges are at the top.

use std::sync::PoisonError;

use glam::DVec3;

use super::extremes::{Spot, Survey};
use super::{Aag, Crease, PatchId};
use crate::brep::{CurveKind, Face, SurfaceKind};
use crate::math::Interval;

/// The most pieces in which a curved edge is followed.
const MOST_PIECES: usize = 12;

impl Aag<'_> {
    /// The outward normal of a patch's surface, where that is nearest to `point`.
    pub fn normal_at(&self, id: PatchId, point: DVec3) -> DVec3 {
        self.lead(id).normal_near(point)
    }

    /// The length of the edges between `id` and `other`. Each piece counts by how squarely `id` runs
    /// away from the surface of `floor` as it crosses the piece: in full at the top of an upright
    /// wall, not at all at its ends, and negatively at its root.
    pub fn border_ahead(&self, id: PatchId, other: PatchId, floor: PatchId) -> f64 {
        let is_flat = self.plane_normal(id).and(self.plane_normal(floor)).is_some();
        let of_crease = |crease: &Crease| {
            let own = crease.joint.sides[usize::from(self.patch_of(crease.joint.sides[0].face) != id)];
            let (edge, face) = (self.body.edge(crease.joint.edge), self.body.face(own.face));
            let ahead = |point: DVec3, chord: DVec3| {
                chord.cross(face.normal_near(point)).dot(self.normal_at(floor, point))
            };
            let [start, end] = edge.corners();
            let sum = if is_flat || edge.kind() == CurveKind::Line {
                ahead(start.midpoint(end), end - start)
            } else {
                let count = (edge.points().len() / 2).clamp(2, MOST_PIECES);
                let piece = |share: f64| {
                    let [from, middle, to] =
                        [-0.5, 0.0, 0.5].map(|off| edge.at(share + off / count as f64).0);
                    ahead(middle, to - from)
                };
                Interval::new(0.0, 1.0).middles(count).map(piece).sum()
            };
            if own.forward { sum } else { -sum }
        };
        self.creases_between(id, other).map(of_crease).sum()
    }

    /// How far a patch reaches above some floors. Each point is measured square to the surface of
    /// the floor that is nearest to it, which goes on past that floor's edges.
    pub fn height_above(&self, id: PatchId, floors: &[PatchId]) -> Option<f64> {
        if let [floor] = *floors
            && let Some(up) = self.plane_normal(floor)
        {
            return Some(self.extent(id, up).hi - self.patch(floor).centroid.dot(up));
        }
        // Each pack that is tried on a body asks for the same walls.
        let mut known = self.heights.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry((id, floors.into())).or_insert_with(|| self.height_above_curved(id, floors))
    }

    fn height_above_curved(&self, id: PatchId, floors: &[PatchId]) -> Option<f64> {
        let faces: Vec<&Face> = floors.iter().flat_map(|&floor| self.faces_of(floor)).collect();
        let height = |Spot { point, .. }: Spot| {
            let distance = |face: &Face| face.nearest(&self.body.edges, point).distance(point);
            let floor = match floors {
                [only] => self.lead(*only),
                _ => faces.iter().map(|&face| (distance(face), face)).min_by(|a, b| a.0.total_cmp(&b.0))?.1,
            };
            let (foot, up) = floor.at(floor.surface.locate(point, None));
            Some((point - foot).dot(up))
        };
        // A face that is straight in one direction is highest on an edge.
        let is_ruled =
            matches!(self.patch(id).kind, SurfaceKind::Plane | SurfaceKind::Cylinder | SurfaceKind::Cone);
        let survey = |face| match is_ruled {
            true => Survey::of_edges(self.body, face, face.bounds, height),
            false => Survey::of_face(self.body, face, height),
        };
        let surveys: Vec<_> = self.faces_of(id).map(survey).collect();
        let all = Interval::of(surveys.iter().flat_map(Survey::values));
        surveys.iter().filter_map(|survey| survey.greatest(Some(all))).map(|top| top.value).reduce(f64::max)
    }
}
