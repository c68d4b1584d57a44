//! What the network makes of one body, as calibrated probabilities.
//!
//! The network scores pairs of patches, not whole features. Pairs that are more likely linked than not
//! are joined, and each connected set is a cluster. A cluster's class is the one with the greatest summed
//! probability over its patches, and it is a feature if that class has instances.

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
    /// A kind's place in its model.
    LearnedKind
);

/// What a link says that two patches are both in.
#[derive(Clone, Copy)]
pub(crate) enum Grouping {
    Instance,
    Feature,
}

pub(crate) struct Reading {
    classes: usize,
    /// A row of `classes` for each patch.
    chances: Vec<f32>,
    bottoms: Vec<f32>,
    kinds: usize,
    /// A row of `kinds` for each patch.
    kind_chances: Vec<f32>,
    /// Pairs in order, with the chance of each `Grouping`.
    links: Vec<([PatchId; 2], [f32; 2])>,
    /// The sets of patches that likely links join, each kept under one of its members.
    clusters: Vec<Vec<PatchId>>,
    leaders: Vec<usize>,
}

fn likeliest(chances: &[f32]) -> ClassId {
    ClassId::new((0..chances.len()).max_by(|&a, &b| chances[a].total_cmp(&chances[b])).unwrap_or(0))
}

impl Reading {
    pub(super) fn new(model: &Model, inputs: &Inputs, scores: &Scores) -> Self {
        let (classes, temperatures) = (model.classes.len(), model.temperatures);
        let rows = || scores.faces.chunks_exact(model.network.face_width());
        let mut chances: Vec<f32> = rows().flat_map(|row| &row[..classes]).copied().collect();
        chances.chunks_exact_mut(classes).for_each(|row| softmax(row, temperatures.class));
        let link = |(place, pair): (usize, &[u32; 2])| {
            let logits =
                [scores.links[place] / temperatures.link, scores.kind_links[place] / temperatures.kind_link];
            (pair.map(|node| PatchId::new(node as usize)), logits.map(sigmoid))
        };
        let links: Vec<_> = inputs.pairs.iter().enumerate().map(link).collect();
        let kind_logits = rows().flat_map(|row| &row[model.network.kind_columns()]);
        let mut sets = UnionFind::new(inputs.node_count());
        for ([a, b], _) in links.iter().filter(|link| link.1[Grouping::Instance as usize] > 0.5) {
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
            let links = self.links[first..].iter().take_while(move |link| link.0[0] == patch);
            links.filter_map(move |([_, other], chances)| {
                let other = patches.binary_search(other).ok().filter(|&other| other != own)?;
                Some(([own, other], chances[grouping as usize]))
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
