//! What the accepted matches of each contest hold, and whether that leaves room for another.

use rustc_hash::FxHashMap;

use super::ranking::SAME_SHARE;
use crate::graph::{Aag, PatchId};
use crate::math::deadline;
use crate::rules::language::value::FeatureId;

/// What can be held: a face, or all the edges between two faces, of which the lesser is first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    Face(PatchId),
    Edges(PatchId, PatchId),
}

/// An item with its area or length.
struct Share {
    item: Item,
    size: f64,
}

/// What a match stands to hold.
pub(super) struct Stake {
    faces: Vec<Share>,
    edges: Vec<Share>,
}

/// Why a match has lost.
#[derive(Clone, Copy)]
pub(crate) struct Defeat {
    /// The feature that holds most of its stake.
    pub winner: FeatureId,
    /// How much of its stake better matches hold, from 0 to 1.
    pub held: f64,
    /// Whether its stake is edges, and not faces.
    pub is_of_edges: bool,
}

/// The first feature to hold an item, which is one of the best that do.
struct Holder {
    feature: FeatureId,
    tier: usize,
}

struct Neighbour {
    face: PatchId,
    /// That of all the edges to it.
    length: f64,
}

#[derive(Default)]
pub(super) struct Contests<'r> {
    holders: FxHashMap<&'r str, FxHashMap<Item, Holder>>,
    /// The neighbours of each face so far, in order.
    neighbours: FxHashMap<PatchId, Vec<Neighbour>>,
    /// Counts on through all rounds, so that what an earlier one accepted is better.
    tier: usize,
}

impl<'r> Contests<'r> {
    /// The matches from here on are worse than all so far.
    pub fn begin_tier(&mut self) {
        self.tier += 1;
    }

    /// `faces` are in order.
    pub fn stake(&mut self, graph: &Aag<'_>, faces: &[PatchId]) -> Stake {
        deadline::check();
        let mut edges = Vec::new();
        for (place, &face) in faces.iter().enumerate() {
            let later = &faces[place + 1..];
            let neighbours = self.neighbours.entry(face).or_insert_with(|| neighbours_of(graph, face));
            let share = |other: &Neighbour| Share { item: Item::Edges(face, other.face), size: other.length };
            // A face with thousands of neighbours may be in thousands of small matches, so the shorter
            // list is gone through.
            if neighbours.len() <= later.len() {
                let shared = neighbours.iter().filter(|other| later.binary_search(&other.face).is_ok());
                edges.extend(shared.map(share));
            } else {
                let find = |face| neighbours.binary_search_by_key(face, |other| other.face).ok();
                edges.extend(later.iter().filter_map(find).map(|found| share(&neighbours[found])));
            }
        }
        let share = |&face: &PatchId| Share { item: Item::Face(face), size: graph.patch(face).area };
        Stake { faces: faces.iter().map(share).collect(), edges }
    }

    /// None unless better matches hold more than half of the stake.
    pub fn defeat(&self, contest: &str, stake: &Stake) -> Option<Defeat> {
        let holders = self.holders.get(contest)?;
        let is_of_edges = !stake.edges.is_empty();
        let shares = if is_of_edges { &stake.edges } else { &stake.faces };
        let mut by_winner: FxHashMap<FeatureId, f64> = FxHashMap::default();
        for share in shares {
            if let Some(holder) = holders.get(&share.item).filter(|holder| holder.tier < self.tier) {
                *by_winner.entry(holder.feature).or_default() += share.size;
            }
        }
        let whole: f64 = shares.iter().map(|share| share.size).sum();
        let held = by_winner.values().sum::<f64>() / whole;
        let (winner, _) = by_winner.into_iter().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
        // Just half is common in symmetric parts, and must not turn on rounding.
        (held > 0.5 + SAME_SHARE).then_some(Defeat { winner, held, is_of_edges })
    }

    /// A feature holds its faces too, against matches that have no edges.
    pub fn hold(&mut self, contest: &'r str, stake: &Stake, feature: FeatureId) {
        let holders = self.holders.entry(contest).or_default();
        for share in stake.faces.iter().chain(&stake.edges) {
            holders.entry(share.item).or_insert(Holder { feature, tier: self.tier });
        }
    }
}

fn neighbours_of(graph: &Aag<'_>, face: PatchId) -> Vec<Neighbour> {
    let borders = graph.borders(face);
    let mut edges: Vec<_> =
        borders.map(|border| Neighbour { face: border.beyond, length: border.crease.length }).collect();
    edges.sort_by_key(|edge| edge.face);
    let joined = |edges: &[Neighbour]| Neighbour {
        face: edges[0].face,
        length: edges.iter().map(|edge| edge.length).sum(),
    };
    edges.chunk_by(|a, b| a.face == b.face).map(joined).collect()
}
