//! The fillets and chamfers of a built part.

use petgraph::unionfind::UnionFind;

use super::{Kind, Labeller, Work};
use crate::brep::SurfaceKind;
use crate::graph::{Convexity, PatchId};

/// A greater radius is that of a curved wall, in mm.
const MAX_FILLET: f64 = 50.0;
/// No bay is cut with a corner of a greater radius.
const MAX_CUTTER: f64 = 15.0;
/// A round that wraps this far is the end of a slot.
const HALF_ROUND: f64 = 170_f64.to_radians();

impl Labeller<'_> {
    /// A round of a bay's cutter counts even where other cuts have taken what it led to.
    pub(super) fn is_blend(&self, id: PatchId) -> bool {
        let radius = self.graph.patch(id).ball_radius.map_or(f64::INFINITY, f64::abs);
        let is_tangent = || self.graph.borders(id).any(|border| border.crease.convexity == Convexity::Smooth);
        match self.operation_of(id).work {
            Work::Makes(Kind::Fillet) => true,
            Work::Makes(Kind::Hole) => false,
            Work::Bay(_) if radius <= MAX_CUTTER => is_tangent(),
            _ => radius <= MAX_FILLET && self.graph.easing(id).is_some(),
        }
    }

    /// The end of a slot is a fillet, but a wall too.
    pub(super) fn only_eases(&self, id: PatchId) -> bool {
        let is_slot_end = || {
            self.is(id, SurfaceKind::Cylinder) && self.graph.sweep(id).is_some_and(|sweep| sweep > HALF_ROUND)
        };
        self.is_blend(id) && !is_slot_end()
    }

    /// Blends of one radius that touch are one fillet.
    pub(super) fn add_fillets(&mut self) {
        let radius = |id: PatchId| self.graph.patch(id).ball_radius;
        let are_alike = |a, b| radius(a).zip(radius(b)).is_some_and(|(r, s)| (r - s).abs() < 1e-4);
        let blends: Vec<PatchId> = self.graph.patch_ids().filter(|&id| self.is_blend(id)).collect();
        for chain in self.chains(&blends, are_alike) {
            self.add(Kind::Fillet, &chain);
        }
    }

    pub(super) fn add_chamfers(&mut self) {
        let (mut sure, mut arguable) = (Vec::new(), Vec::new());
        for id in self.graph.patch_ids() {
            let is_straight = self.is(id, SurfaceKind::Plane) || self.is(id, SurfaceKind::Cone);
            let easing = self.graph.easing(id).filter(|_| is_straight);
            let is_outside = easing.is_some_and(|easing| easing.convexity == Convexity::Convex);
            // One at the mouth of a hole is part of that.
            let is_in_mouth = self.is(id, SurfaceKind::Cone) && self.graph.bend(id) < 0.0;
            match self.operation_of(id).work {
                Work::Makes(Kind::Chamfer) | Work::Stock { is_chamfered: true }
                    if is_outside && !is_in_mouth =>
                {
                    sure.push(id);
                }
                Work::Makes(Kind::Chamfer) => arguable.push(id),
                Work::Makes(Kind::Hole) => {}
                _ if is_outside => arguable.push(id),
                _ => {}
            }
        }
        // Those round a rim are one feature or several, as their corners happen to be.
        let is_smooth = |a, b| self.graph.creases_between(a, b).any(|own| own.convexity == Convexity::Smooth);
        for chain in self.chains(&sure, is_smooth) {
            self.add(Kind::Chamfer, &chain);
        }
        self.add_arguable(&[Kind::Chamfer], &arguable);
    }

    /// The sets of `faces`, which are in order, that touch and are `joined`.
    fn chains(&self, faces: &[PatchId], joined: impl Fn(PatchId, PatchId) -> bool) -> Vec<Vec<PatchId>> {
        let mut sets = UnionFind::new(faces.len());
        for (place, &id) in faces.iter().enumerate() {
            let beside =
                self.graph.borders(id).map(|border| border.beyond).filter(|&other| joined(id, other));
            for other in beside.filter_map(|other| faces.binary_search(&other).ok()) {
                sets.union(place, other);
            }
        }
        let mut chains = vec![Vec::new(); faces.len()];
        faces.iter().enumerate().for_each(|(place, &id)| chains[sets.find_mut(place)].push(id));
        chains
    }
}
