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

pub(crate) struct Reading {
    classes: usize,
    /// A row of `classes` for each patch.
    chances: Vec<f32>,
    bottoms: Vec<f32>,
    /// Pairs in order, with the chance that both are of one feature.
    links: Vec<([PatchId; 2], f32)>,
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
        let link = |(pair, logit): (&[u32; 2], &f32)| {
            (pair.map(|node| PatchId::new(node as usize)), sigmoid(logit / temperatures.link))
        };
        let links: Vec<([PatchId; 2], f32)> = inputs.pairs.iter().zip(&scores.links).map(link).collect();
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

    pub fn is_bottom(&self, patch: PatchId) -> bool {
        self.bottoms[patch.index()] > 0.5
    }

    /// The patches that likely links join to this one, in order, with itself.
    pub fn cluster_of(&self, patch: PatchId) -> &[PatchId] {
        &self.clusters[self.leaders[patch.index()]]
    }

    /// The mean chance of the links among `patches`, which are in order; `None` if there are none.
    pub fn cohesion(&self, patches: &[PatchId]) -> Option<f32> {
        let from = |&patch: &PatchId| {
            let first = self.links.partition_point(|link| link.0[0] < patch);
            self.links[first..].iter().take_while(move |link| link.0[0] == patch)
        };
        let inside =
            patches.iter().flat_map(from).filter(|([a, b], _)| a != b && patches.binary_search(b).is_ok());
        let (sum, count) = inside.fold((0.0, 0.0), |(sum, count), link| (sum + link.1, count + 1.0));
        (count > 0.0).then(|| sum / count)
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
