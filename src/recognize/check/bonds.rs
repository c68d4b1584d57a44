//! Which faces the network would put in one feature of a kind.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use crate::graph::PatchId;
use crate::model::{Grouping, LearnedKind, Reading};

/// A link that is no likelier than this is not followed.
const FOLLOWED: f32 = 0.3;
const MOST_PAIRS: usize = 200;

/// The network's answers for one kind.
#[derive(Clone, Copy)]
pub(super) struct Bonds<'a> {
    pub reading: &'a Reading,
    pub kind: LearnedKind,
}

pub(super) struct Hold {
    /// Whether links reach them all. Faces that are not even paired say nothing of each other.
    pub is_whole: bool,
    /// The weakest link that is needed, with the faces on its smaller side.
    pub weakest: Option<(f32, Vec<PatchId>)>,
}

impl Bonds<'_> {
    pub fn chance(self, face: PatchId) -> f32 {
        self.reading.kind_chance(face, self.kind)
    }

    /// The faces that are paired with one, each with the chance of their link.
    fn direct(self, face: PatchId) -> impl Iterator<Item = (PatchId, f32)> {
        self.reading.kind_links_of(face, self.kind)
    }

    /// Those, and the faces beyond a fillet of its feature, which parts a floor from its walls. A face
    /// may come more than once.
    fn of(self, face: PatchId) -> Vec<(PatchId, f32)> {
        let mut bonds: Vec<_> = self.direct(face).collect();
        for place in (0..bonds.len()).filter(|_| self.reading.has_links_by_kind()) {
            let (between, first) = bonds[place];
            if first > FOLLOWED
                && self.chance(between) < 0.5
                && self.reading.pair_count(between) <= MOST_PAIRS
            {
                let beyond =
                    self.direct(between).filter(|&(other, second)| other != face && second > FOLLOWED);
                bonds.extend(beyond.map(|(other, second)| (other, first.min(second))));
            }
        }
        bonds
    }

    /// A face with very many pairs, such as the underside of a large frame, is in about as many features.
    /// Its links are read from their other ends.
    fn but_busy(self, faces: &[PatchId]) -> impl Iterator<Item = PatchId> {
        faces.iter().copied().filter(move |&face| self.reading.pair_count(face) <= MOST_PAIRS)
    }

    /// How `faces`, which are in order, hang together.
    pub fn hold(self, faces: &[PatchId]) -> Hold {
        let place = |face: PatchId| faces.binary_search(&face).ok();
        let from = |face: PatchId| {
            self.of(face)
                .into_iter()
                .filter_map(move |(other, chance)| Some((place(face)?, place(other)?, chance)))
        };
        let mut links: Vec<_> = self.but_busy(faces).flat_map(from).collect();
        let direct = self.reading.links_among(faces, Grouping::Feature(self.kind));
        links.extend(direct.into_iter().map(|([a, b], chance)| (a, b, chance)));
        links.sort_by(|(.., a), (.., b)| b.total_cmp(a));
        let mut sets = UnionFind::new(faces.len());
        links.retain(|&(a, b, _)| sets.union(a, b));
        let is_whole = links.len() + 1 == faces.len();
        let Some((a, b, chance)) = links.pop() else { return Hold { is_whole, weakest: None } };
        let mut sets = UnionFind::new(faces.len());
        for (a, b, _) in links {
            sets.union(a, b);
        }
        let side = |end: usize| -> Vec<PatchId> {
            (0..faces.len()).filter(|&other| sets.equiv(end, other)).map(|other| faces[other]).collect()
        };
        Hold { is_whole, weakest: Some((chance, std::cmp::min_by_key(side(a), side(b), Vec::len))) }
    }

    /// The likeliest link from a face to each of `others` that it has one to. They are in order.
    pub fn links_to(self, face: PatchId, others: &[PatchId]) -> BTreeMap<PatchId, f32> {
        let mut links = BTreeMap::new();
        for (other, link) in
            self.of(face).into_iter().filter(|(other, _)| others.binary_search(other).is_ok())
        {
            links.entry(other).and_modify(|best: &mut f32| *best = best.max(link)).or_insert(link);
        }
        links
    }

    /// The other faces that may belong with `faces`, which are in order. Each has its chance, which is that
    /// of its kind or the mean of its links to them, if that is less.
    pub fn missing(self, faces: &[PatchId]) -> Vec<(PatchId, f32)> {
        let is_own = |face: &PatchId| faces.binary_search(face).is_ok();
        let is_likely = |&(face, link): &(PatchId, f32)| link > FOLLOWED && self.chance(face) > FOLLOWED;
        let near = self.but_busy(faces).flat_map(|face| self.of(face)).filter(is_likely);
        let mut near: Vec<PatchId> = near.map(|(face, _)| face).filter(|face| !is_own(face)).collect();
        near.sort_unstable();
        near.dedup();
        let rated = |face: PatchId| {
            let links = self.links_to(face, faces);
            let mean = links.values().sum::<f32>() / links.len() as f32;
            (face, if links.is_empty() { 0.0 } else { mean.min(self.chance(face)) })
        };
        near.into_iter().map(rated).collect()
    }

    /// The network's own feature of this kind, from those of `faces` that it takes for one.
    pub fn feature_at(self, faces: &[PatchId]) -> Vec<PatchId> {
        /// A pocket's walls may be reached only one after another.
        const ROUNDS: usize = 6;
        let mut own: Vec<PatchId> = faces.iter().copied().filter(|&face| self.chance(face) > 0.5).collect();
        for _ in (0..ROUNDS).filter(|_| self.reading.has_links_by_kind()) {
            let more = self.missing(&own).into_iter().filter(|&(_, chance)| chance > 0.5);
            own.extend(more.map(|(face, _)| face));
            own.sort_unstable();
        }
        own
    }
}
