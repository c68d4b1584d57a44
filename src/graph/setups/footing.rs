//! What a face stands on.

use smallvec::SmallVec;

use super::Role;
use crate::graph::{Aag, Convexity, Join, PatchId};

/// Floors whose normals have this dot product lie the same way under a wall.
const LEVEL: f64 = 0.7;

impl Aag<'_> {
    /// The floors at the root of a wall, in order. The underside of a lip or cap, which no setup
    /// sees, stands on the wall that carries it.
    pub fn footing(&self, id: PatchId) -> SmallVec<[PatchId; 2]> {
        let role = self.reading_of(id).map(|reading| reading.role);
        let is_base = |base: PatchId| match role {
            Some(Role::Floor | Role::Top) => false,
            Some(Role::Wall) => self.has_role(base, Role::Floor),
            None => self.carries(base, id),
        };
        let mut roots: SmallVec<[&Join; 4]> = self.risers(id).filter(|join| is_base(join.beyond)).collect();
        let precedence = |join: &Join| self.reading_of(join.beyond).map(|reading| reading.precedence);
        let main = roots
            .iter()
            .copied()
            .min_by(|a, b| precedence(a).cmp(&precedence(b)).then(b.length.total_cmp(&a.length)));
        let Some(main) = main else { return SmallVec::new() };
        let up = |join: &Join| self.normal_at(join.beyond, main.point);
        // A lip that goes all round is held as much from the far side, and stands on neither.
        let holds_far_edge =
            |join: &&Join| up(join).dot(up(main)) < -LEVEL && 2.0 * join.length > main.length;
        if role.is_none() && roots.iter().any(holds_far_edge) {
            return SmallVec::new();
        }
        roots.retain(|join| up(join).dot(up(main)) > LEVEL);
        let root_length = roots.iter().map(|join| join.length).sum();
        if self.is_mostly_outline(id, main.beyond, root_length) {
            return SmallVec::new();
        }
        let mut floors: SmallVec<[PatchId; 2]> = roots.iter().map(|join| join.beyond).collect();
        floors.dedup();
        floors
    }

    /// Whether a wall has a face that overhangs its floor.
    fn carries(&self, wall: PatchId, underside: PatchId) -> bool {
        let reading = self.reading_of(wall).filter(|reading| reading.role == Role::Wall);
        let overhangs =
            reading.zip(self.normal(underside)).is_some_and(|(wall, normal)| normal.dot(wall.up) < -LEVEL);
        overhangs && self.easing(wall).is_none()
    }

    /// Whether a face looks at open air, and more of its lower edge is free than stands on a floor.
    fn is_mostly_outline(&self, id: PatchId, floor: PatchId, root_length: f64) -> bool {
        let free = self.joins(id).iter().filter(|join| join.outer && join.convexity == Convexity::Convex);
        let mut neighbours: SmallVec<[PatchId; 8]> =
            free.map(|join| join.easing.unwrap_or(join.beyond)).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        let is_open = || self.covered(id).is_some_and(|covered| covered < 0.5);
        let below = |&next: &PatchId| (-self.border_ahead(id, next, floor)).max(0.0);
        is_open() && neighbours.iter().map(below).sum::<f64>() > root_length
    }
}
