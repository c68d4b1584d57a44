//! Easings: the blends and chamfers that only take the edge off between larger faces.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::{Aag, Border, Convexity, PatchId};
use crate::brep::SurfaceKind;

/// A blend wraps at most half a turn, as at the end of a slot, and a little more for draft.
const MAX_BLEND_SWEEP: f64 = 185_f64.to_radians();
/// Exporters only approximate a free-form blend, so radii that differ by this share are the same.
const RADIUS_SPREAD: f64 = 0.01;
/// A blend that has no one radius curves this many times as tightly as the faces that it joins.
const MIN_BLEND_CONTRAST: f64 = 2.0;
/// A chamfer turns away from each land by this much, and by this much less than a right angle.
const MIN_CHAMFER_TURN: f64 = 14_f64.to_radians();
/// Its lands turn by less than this in all, and so by less than two sides of a hexagon.
const MAX_CHAMFERED_TURN: f64 = 115_f64.to_radians();
/// It has less than this share of the larger land's area.
const MAX_CHAMFER_AREA: f64 = 0.5;

pub(crate) struct Easing {
    /// Concave if it fills an inside corner, and convex if it takes off an outside edge.
    pub convexity: Convexity,
    /// The faces that would meet without it. A patch in the corner between blends has those blends.
    pub lands: SmallVec<[PatchId; 4]>,
    /// Whether it is such a patch.
    pub is_corner_patch: bool,
}

impl Aag<'_> {
    pub fn easing(&self, id: PatchId) -> Option<&Easing> {
        // A chamfer turns a corner on a cone that is tangent to its flats, and is no blend of them.
        self.patch(id).easing.get_or_init(|| self.as_chamfer(id).or_else(|| self.as_blend(id))).as_ref()
    }

    /// The curvature across a patch where it curves most; positive is convex. A blend goes by its
    /// ball, however tight the corner that it turns.
    pub fn bend(&self, id: PatchId) -> f64 {
        let [least, most] = self.attributes(self.patch(id).faces[0]).curvatures;
        let sharpest = if most.abs() > least.abs() { most } else { least };
        self.patch(id).ball_radius.map_or(sharpest, f64::recip)
    }

    fn as_blend(&self, id: PatchId) -> Option<Easing> {
        let mut lands: SmallVec<[PatchId; 4]> = self.flanks(id).into();
        lands.sort_unstable();
        lands.dedup();
        let patch = self.patch(id);
        let wraps_too_far = || self.sweep(id).is_some_and(|sweep| sweep > MAX_BLEND_SWEEP);
        if lands.len() < 2 || patch.kind != SurfaceKind::Torus && wraps_too_far() {
            return None;
        }
        let bend = self.bend(id);
        // Over 1 where the land curves the same way more tightly, so that it is the blend of the two.
        let ratios = || lands.iter().map(|&land| self.bend(land) / bend);
        let is_tightest = match patch.ball_radius {
            Some(_) => ratios().all(|ratio| ratio <= 1.0 + RADIUS_SPREAD),
            None => ratios().all(|ratio| MIN_BLEND_CONTRAST * ratio.abs() < 1.0),
        };
        let is_corner_patch = ratios().all(|ratio| (ratio - 1.0).abs() <= RADIUS_SPREAD);
        let is_wall = match is_corner_patch {
            true => patch.kind == SurfaceKind::Cylinder,
            false => ratios().all(|ratio| ratio.abs() > 1.0 + RADIUS_SPREAD),
        };
        let convexity = if bend > 0.0 { Convexity::Convex } else { Convexity::Concave };
        (is_tightest && !is_wall).then_some(Easing { convexity, lands, is_corner_patch })
    }

    fn as_chamfer(&self, id: PatchId) -> Option<Easing> {
        let kind = self.patch(id).kind;
        if !matches!(kind, SurfaceKind::Plane | SurfaceKind::Cone) {
            return None;
        }
        let turn = |border: &Border<'_>| (PI - border.crease.dihedral).abs();
        let slanted = || {
            let range = MIN_CHAMFER_TURN..PI / 2.0 - MIN_CHAMFER_TURN;
            self.borders(id).filter(move |border| range.contains(&turn(border)))
        };
        let way = |border: &Border<'_>| {
            let tangent = self.body.edge(border.crease.joint.edge).at(0.5).1;
            if border.own.forward { tangent } else { -tangent }
        };
        // The edges to the two lands run side by side, which those at a chamfer's ends do not.
        let are_opposite = |a: &Border<'_>, b: &Border<'_>| {
            let runs_alongside = match kind {
                SurfaceKind::Plane => way(a).dot(way(b)) < -0.99,
                _ => (self.plane_normal(a.beyond).is_some()) != (self.plane_normal(b.beyond).is_some()),
            };
            a.beyond != b.beyond
                && a.crease.convexity == b.crease.convexity
                && turn(a) + turn(b) < MAX_CHAMFERED_TURN
                && runs_alongside
        };
        let longest = |a: &Border<'_>, b: &Border<'_>| a.crease.length.total_cmp(&b.crease.length);
        let first = slanted().max_by(longest)?;
        let second = slanted().filter(|other| are_opposite(&first, other)).max_by(longest)?;
        let on_either_side =
            |border: &Border<'_>| are_opposite(&first, border) || are_opposite(&second, border);
        let mut lands: SmallVec<[PatchId; 4]> =
            slanted().filter(on_either_side).map(|border| border.beyond).collect();
        lands.sort_unstable();
        lands.dedup();
        let largest = lands.iter().map(|&land| self.patch(land).area).fold(0.0, f64::max);
        let easing = Easing { convexity: first.crease.convexity, lands, is_corner_patch: false };
        (self.patch(id).area < MAX_CHAMFER_AREA * largest).then_some(easing)
    }

    /// The easings that lie between some faces, with those that fill the corners between these.
    /// The faces are in order.
    pub fn easings_among(&self, faces: &[PatchId]) -> Vec<PatchId> {
        let is_own = |id: &PatchId| faces.binary_search(id).is_ok();
        let mut found: Vec<PatchId> = Vec::new();
        for &face in faces {
            // The base of a heat sink meets thousands of faces, so the shorter list is gone through.
            if self.joins(face).len() > faces.len() {
                let joins = faces.iter().flat_map(|&other| self.joins_to(face, other));
                found.extend(joins.filter_map(|join| join.easing));
            } else {
                let joins = self.joins(face).iter().filter(|join| is_own(&join.beyond));
                found.extend(joins.filter_map(|join| join.easing));
            }
        }
        found.sort_unstable();
        found.dedup();
        // A blend round a corner has the corner's own blend for a land, and a ball has three.
        let is_held = |id: &PatchId| is_own(id) || found.binary_search(id).is_ok();
        let neighbours = found.iter().flat_map(|&easing| self.borders(easing)).map(|border| border.beyond);
        let in_corners: Vec<PatchId> = neighbours
            .filter(|&next| self.easing(next).is_some_and(|easing| easing.lands.iter().all(is_held)))
            .collect();
        found.extend(in_corners);
        found.retain(|id| !is_own(id));
        found
    }
}
