//! How faces would meet if no edge were eased, and the sets of faces that this connects.

use glam::DVec3;
use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::{Aag, Border, Convexity, PatchId};
use crate::math::angle_between;

/// A face that turns up from a floor by less than this is a ramp in it, and no wall.
const MIN_WALL_TURN: f64 = 40_f64.to_radians();

/// All the edges at which one face meets another in one way, sharply or through one easing.
#[derive(Clone, Copy)]
pub(crate) struct Join {
    pub beyond: PatchId,
    pub convexity: Convexity,
    pub easing: Option<PatchId>,
    /// Whether it is on the face's outline, and not round a hole or an island.
    pub outer: bool,
    pub length: f64,
    /// The middle of one of the edges.
    pub point: DVec3,
    /// Whether one of the two is a hollow blend that an edge cuts off before it reaches a wall.
    pub runs_out: bool,
}

impl Join {
    pub fn is_inside(&self) -> bool {
        self.convexity == Convexity::Concave
    }
}

/// The sets of faces that inside corners connect.
pub(super) struct Hollows {
    pub sets: Vec<Vec<PatchId>>,
    /// For each patch, its place in `sets`.
    places: Vec<Option<usize>>,
}

impl Aag<'_> {
    /// In order of the face beyond.
    pub fn joins(&self, id: PatchId) -> &[Join] {
        self.patch(id).joins.get_or_init(|| {
            let mut all: Vec<Join> = self.borders(id).flat_map(|border| self.joins_at(id, &border)).collect();
            let key = |join: &Join| (join.beyond, join.convexity, join.easing, join.outer);
            all.sort_by(|a, b| key(a).cmp(&key(b)).then(b.length.total_cmp(&a.length)));
            all.dedup_by(|next, kept| {
                let is_same = key(next) == key(kept);
                kept.length += if is_same { next.length } else { 0.0 };
                is_same
            });
            all.into()
        })
    }

    fn joins_at(&self, id: PatchId, border: &Border<'_>) -> SmallVec<[Join; 1]> {
        let Border { crease, own, beyond } = *border;
        let point = self.body.edge(crease.joint.edge).at(0.5).0;
        let runs_out = crease.convexity == Convexity::Smooth
            && (self.runs_out_from(beyond, id) || self.runs_out_from(id, beyond));
        let convexity = if runs_out { Convexity::Concave } else { crease.convexity };
        let direct = Join {
            beyond,
            convexity,
            easing: None,
            outer: own.outer,
            length: crease.length,
            point,
            runs_out,
        };
        let Some(easing) =
            self.easing(beyond).filter(|easing| easing.lands.contains(&id) && !easing.is_corner_patch)
        else {
            return [direct].into();
        };
        // An easing may have several lands on each side.
        let is_far = |land: PatchId| {
            land != id
                && (easing.lands.len() == 2
                    || self.normal_at(land, point).dot(self.normal_at(id, point)) < 0.99)
        };
        let through = |land: PatchId| Join {
            beyond: land,
            convexity: easing.convexity,
            easing: Some(beyond),
            ..direct
        };
        easing.lands.iter().copied().filter(|&land| is_far(land)).map(through).collect()
    }

    /// Whether a hollow face leaves a flatter one at a tangent, and is no easing.
    fn runs_out_from(&self, id: PatchId, flatter: PatchId) -> bool {
        self.flanks(id).contains(&flatter)
            && -self.bend(id) > self.bend(flatter).abs()
            && self.easing(id).is_none()
    }

    /// The inside corners at which walls rise from a face, were it a floor.
    pub fn risers(&self, floor: PatchId) -> impl Iterator<Item = &Join> {
        self.joins(floor).iter().filter(move |join| self.is_steep_corner(floor, join))
    }

    fn is_steep_corner(&self, id: PatchId, join: &Join) -> bool {
        let turn = || angle_between(self.normal_at(id, join.point), self.normal_at(join.beyond, join.point));
        join.is_inside() && (join.runs_out || turn() >= MIN_WALL_TURN)
    }

    /// Whether two faces meet in this way.
    pub fn meet(&self, a: PatchId, b: PatchId, convexity: Convexity) -> bool {
        self.joins_to(a, b).any(|join| join.convexity == convexity)
    }

    pub(super) fn joins_to(&self, id: PatchId, other: PatchId) -> impl Iterator<Item = &Join> {
        let joins = self.joins(id);
        let from = joins.partition_point(|join| join.beyond < other);
        joins[from..].iter().take_while(move |join| join.beyond == other)
    }

    /// Some faces, which are in order, in the sets that touch or meet through an easing.
    pub fn connected_sets(&self, faces: &[PatchId]) -> Vec<Vec<PatchId>> {
        let mut sets = UnionFind::new(faces.len());
        for (place, &face) in faces.iter().enumerate() {
            let neighbours =
                self.joins(face).iter().flat_map(|join| [Some(join.beyond), join.easing]).flatten();
            for other in neighbours.filter_map(|next| faces.binary_search(&next).ok()) {
                sets.union(place, other);
            }
        }
        let mut members = vec![Vec::new(); faces.len()];
        for (place, &face) in faces.iter().enumerate() {
            members[sets.find_mut(place)].push(face);
        }
        members.retain(|set| !set.is_empty());
        members.sort_unstable();
        members
    }

    /// The faces that inside corners connect with this one, in order, with their easings. A face
    /// that is neither in such a corner nor hollow itself has none.
    pub fn hollow_with(&self, id: PatchId) -> &[PatchId] {
        let hollows = self.hollows();
        hollows.places[id.index()].map_or(&[], |place| &hollows.sets[place])
    }

    pub(super) fn hollows(&self) -> &Hollows {
        self.hollows.get_or_init(|| {
            let count = self.patch_ids().len();
            let is_dished = |id: PatchId| {
                self.bend(id) < 0.0
                    && self.easing(id).is_none_or(|easing| easing.convexity == Convexity::Concave)
            };
            let mut is_hollow: Vec<bool> = self.patch_ids().map(is_dished).collect();
            let mut sets = UnionFind::new(count);
            for id in self.patch_ids() {
                for border in self.borders(id) {
                    let is_inside = match border.crease.convexity {
                        Convexity::Smooth => is_dished(id),
                        convexity => convexity == Convexity::Concave,
                    };
                    if is_inside {
                        sets.union(id.index(), border.beyond.index());
                        is_hollow[id.index()] = true;
                        is_hollow[border.beyond.index()] = true;
                    }
                }
            }
            let mut hollows = Hollows { sets: Vec::new(), places: vec![None; count] };
            let mut place_of_leader = vec![None; count];
            for id in self.patch_ids().filter(|id| is_hollow[id.index()]) {
                let place = *place_of_leader[sets.find_mut(id.index())].get_or_insert(hollows.sets.len());
                hollows.sets.resize(hollows.sets.len().max(place + 1), Vec::new());
                hollows.sets[place].push(id);
                hollows.places[id.index()] = Some(place);
            }
            hollows
        })
    }
}
