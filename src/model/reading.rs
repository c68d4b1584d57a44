//! What the network makes of one body, as calibrated probabilities.
//!
//! The network scores pairs of patches, not whole features. Pairs that are more likely linked than not
//! are joined, and each connected set is a cluster. A cluster's class is the one with the greatest summed
//! probability over its patches, and it is a feature if that class has instances.

use std::sync::OnceLock;

use petgraph::unionfind::UnionFind;

use super::Model;
use super::activation::{sigmoid, softmax};
use super::inputs::Inputs;
use super::network::Scores;
use crate::graph::PatchId;
use crate::math::index_type;

index_type!(
    /// A class's place in its model.
    ClassId
);

index_type!(
    /// The place of a kind, or of one of its roles, in its model.
    LearnedKind
);

/// What a link says that two patches are both in.
#[derive(Clone, Copy)]
pub(crate) enum Grouping {
    Instance,
    Feature(LearnedKind),
}

pub(crate) struct Reading {
    classes: usize,
    /// A row of `classes` for each patch.
    chances: Vec<f32>,
    bottoms: Vec<f32>,
    kinds: usize,
    /// A row of `kinds` for each patch.
    kind_chances: Vec<f32>,
    /// Pairs in order, with the chance that both are of one instance.
    links: Vec<([PatchId; 2], f32)>,
    kind_links: KindLinks,
    pairs_by_patch: OnceLock<PairsByPatch>,
    /// The sets of patches that likely links join, each kept under one of its members.
    clusters: Vec<Vec<PatchId>>,
    leaders: Vec<usize>,
}

/// Few of these are ever asked for, so they stay logits.
struct KindLinks {
    /// A row for each pair.
    logits: Vec<f32>,
    by_kind: bool,
    temperature: f32,
}

/// The places in `links` of each patch's pairs.
struct PairsByPatch {
    places: Vec<u32>,
    /// Where each patch's begin, and at last where they end.
    starts: Vec<u32>,
}

fn likeliest(chances: &[f32]) -> ClassId {
    ClassId::new((0..chances.len()).max_by(|&a, &b| chances[a].total_cmp(&chances[b])).unwrap_or(0))
}

impl Reading {
    pub(super) fn new(model: &Model, inputs: &Inputs, scores: Scores) -> Self {
        let (classes, temperatures) = (model.classes.len(), model.temperatures);
        let rows = || scores.faces.chunks_exact(model.network.face_width());
        let mut chances: Vec<f32> = rows().flat_map(|row| &row[..classes]).copied().collect();
        chances.chunks_exact_mut(classes).for_each(|row| softmax(row, temperatures.class));
        let link = |(pair, logit): (&[u32; 2], &f32)| {
            (pair.map(|node| PatchId::new(node as usize)), sigmoid(logit / temperatures.link))
        };
        let links: Vec<_> = inputs.pairs.iter().zip(&scores.links).map(link).collect();
        let kind_logits = rows().flat_map(|row| &row[model.network.kind_columns()]);
        let mut sets = UnionFind::new(inputs.node_count());
        for ([a, b], _) in links.iter().filter(|link| link.1 > 0.5) {
            sets.union(a.index(), b.index());
        }
        let (leaders, mut clusters) = (sets.into_labeling(), vec![Vec::new(); inputs.node_count()]);
        leaders.iter().enumerate().for_each(|(patch, &leader)| clusters[leader].push(PatchId::new(patch)));
        Self {
            classes,
            chances,
            bottoms: rows().map(|row| sigmoid(row[classes] / temperatures.bottom)).collect(),
            kinds: model.kinds.len(),
            kind_chances: kind_logits.map(|logit| sigmoid(logit / temperatures.kind)).collect(),
            links,
            kind_links: KindLinks {
                logits: scores.kind_links,
                by_kind: model.network.links_by_kind,
                temperature: temperatures.kind_link,
            },
            pairs_by_patch: OnceLock::new(),
            clusters,
            leaders,
        }
    }

    pub fn chances(&self, patch: PatchId) -> &[f32] {
        &self.chances[patch.index() * self.classes..][..self.classes]
    }

    /// The likeliest class, with its chance.
    pub fn class(&self, patch: PatchId) -> (ClassId, f32) {
        let class = likeliest(self.chances(patch));
        (class, self.chances(patch)[class.index()])
    }

    /// For each kind, the chance that a patch is in such a feature.
    pub fn kind_chances(&self, patch: PatchId) -> &[f32] {
        &self.kind_chances[patch.index() * self.kinds..][..self.kinds]
    }

    pub fn kind_chance(&self, patch: PatchId, kind: LearnedKind) -> f32 {
        self.kind_chances(patch)[kind.index()]
    }

    /// Otherwise a link only says that two patches share some feature, and so not which to add to one.
    pub fn has_links_by_kind(&self) -> bool {
        self.kind_links.by_kind
    }

    fn link(&self, pair: usize, grouping: Grouping) -> f32 {
        let KindLinks { logits, by_kind, temperature } = &self.kind_links;
        match grouping {
            Grouping::Instance => self.links[pair].1,
            Grouping::Feature(kind) => {
                sigmoid(logits[if *by_kind { pair * self.kinds + kind.index() } else { pair }] / temperature)
            }
        }
    }

    fn pairs_of(&self, patch: PatchId) -> &[u32] {
        let PairsByPatch { places, starts } = self.pairs_by_patch.get_or_init(|| {
            let ends =
                || (0..).zip(&self.links).flat_map(|(place, (pair, _))| pair.map(|end| (end.index(), place)));
            let mut starts = vec![0; self.leaders.len() + 1];
            ends().for_each(|(end, _)| starts[end + 1] += 1);
            (1..starts.len()).for_each(|end| starts[end] += starts[end - 1]);
            let (mut places, mut next) = (vec![0; 2 * self.links.len()], starts.clone());
            for (end, place) in ends() {
                places[next[end] as usize] = place;
                next[end] += 1;
            }
            PairsByPatch { places, starts }
        });
        &places[starts[patch.index()] as usize..starts[patch.index() + 1] as usize]
    }

    pub fn pair_count(&self, patch: PatchId) -> usize {
        self.pairs_of(patch).len()
    }

    /// The other patches that one is paired with, each with the chance that both are in one such feature.
    pub fn kind_links_of(&self, patch: PatchId, kind: LearnedKind) -> impl Iterator<Item = (PatchId, f32)> {
        self.pairs_of(patch).iter().filter_map(move |&pair| {
            let other = self.links[pair as usize].0.into_iter().find(|&end| end != patch)?;
            Some((other, self.link(pair as usize, Grouping::Feature(kind))))
        })
    }

    pub fn is_bottom(&self, patch: PatchId) -> bool {
        self.bottoms[patch.index()] > 0.5
    }

    /// The patches that likely links join to this one, in order, with itself.
    pub fn cluster_of(&self, patch: PatchId) -> &[PatchId] {
        &self.clusters[self.leaders[patch.index()]]
    }

    /// The links among `patches`, which are in order: the places there of both ends, and the chance.
    pub fn links_among(&self, patches: &[PatchId], grouping: Grouping) -> Vec<([usize; 2], f32)> {
        let from = |(own, &patch): (usize, &PatchId)| {
            let first = self.links.partition_point(|link| link.0[0] < patch);
            let links = (first..).zip(&self.links[first..]).take_while(move |(_, link)| link.0[0] == patch);
            links.filter_map(move |(pair, ([_, other], _))| {
                let other = patches.binary_search(other).ok().filter(|&other| other != own)?;
                Some(([own, other], self.link(pair, grouping)))
            })
        };
        // The last is the greater end of all its links, and may have thousands.
        patches.iter().enumerate().take(patches.len().saturating_sub(1)).flat_map(from).collect()
    }

    /// The clusters that are features, each with the class that its patches favour together.
    pub fn instances(&self, model: &Model) -> Vec<(ClassId, Vec<PatchId>)> {
        let vote = |cluster: Vec<PatchId>| {
            let total = |class: usize| cluster.iter().map(|&patch| self.chances(patch)[class]).sum();
            let class = likeliest(&(0..self.classes).map(total).collect::<Vec<f32>>());
            model.class(class).has_instances.then_some((class, cluster))
        };
        self.clusters.iter().filter(|cluster| !cluster.is_empty()).cloned().filter_map(vote).collect()
    }
}
