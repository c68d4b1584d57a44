//! Labels for the kinds of feature that a face is in. Rules give them, and the truth of a generated
//! part adds what the rules have missed.

use rustc_hash::FxHashSet;

use crate::graph::{Aag, PatchId};
use crate::rules::Findings;
use crate::step::EntityId;
use crate::truth::Truth;

/// One feature. Its `F`s are faces of the file, or nodes.
pub(super) struct KindFeature<F> {
    pub kind: String,
    /// These have the kind.
    pub known_by: Vec<F>,
    /// Of these it is not said, as of a pocket's corners.
    pub others: Vec<F>,
}

pub(super) struct KindLabels<F> {
    pub features: Vec<KindFeature<F>>,
    /// The faces that have no kind but those of their features. Of an unexplained face nothing is proved.
    pub settled: Vec<F>,
}

impl<F> Default for KindLabels<F> {
    fn default() -> Self {
        Self { features: Vec::new(), settled: Vec::new() }
    }
}

impl KindLabels<EntityId> {
    pub fn add_findings(&mut self, graph: &Aag<'_>, findings: &Findings<'_>) {
        let ids = |patches: &[PatchId]| graph.entity_ids(patches.iter().copied());
        for found in &findings.features {
            self.settled.extend(ids(&found.faces));
            let (known_by, others) = (ids(&found.known_by), ids(&found.faces));
            self.features.push(KindFeature { kind: found.kind.into(), known_by, others });
        }
        let outside = graph.patch_ids().filter(|&id| graph.plane_normal(id).is_some() && graph.on_hull(id));
        self.settled.extend(graph.entity_ids(outside));
    }

    /// A face that was built as some kind has it if the rules say nothing else, and else perhaps.
    pub fn add_truth(&mut self, truth: &Truth) {
        let settled: FxHashSet<EntityId> = self.settled.iter().copied().collect();
        self.features.extend(truth.features.iter().filter_map(|feature| {
            let known_by = feature.faces.iter().copied().filter(|face| !settled.contains(face)).collect();
            Some(KindFeature { kind: feature.kind.clone()?, known_by, others: feature.faces.clone() })
        }));
    }

    pub fn on_nodes(self, node_of: impl Fn(&EntityId) -> Option<u32>) -> KindLabels<u32> {
        let nodes = |faces: &[EntityId]| faces.iter().filter_map(&node_of).collect();
        let feature = |feature: KindFeature<EntityId>| KindFeature {
            kind: feature.kind,
            known_by: nodes(&feature.known_by),
            others: nodes(&feature.others),
        };
        KindLabels {
            settled: nodes(&self.settled),
            features: self.features.into_iter().map(feature).collect(),
        }
    }
}

impl KindLabels<u32> {
    fn learned<'a>(&'a self, kinds: &'a [String]) -> impl Iterator<Item = (usize, &'a KindFeature<u32>)> {
        self.features
            .iter()
            .filter_map(|feature| Some((kinds.iter().position(|kind| *kind == feature.kind)?, feature)))
    }

    /// A row for each of `nodes`, with whether it has each of `kinds`.
    pub fn node_targets(&self, nodes: usize, kinds: &[String]) -> Vec<Option<bool>> {
        let (mut targets, row) = (vec![None; nodes * kinds.len()], |node: u32| node as usize * kinds.len());
        self.settled.iter().for_each(|&node| targets[row(node)..row(node + 1)].fill(Some(false)));
        for (kind, feature) in self.learned(kinds) {
            feature.others.iter().for_each(|&node| targets[row(node) + kind] = None);
        }
        for (kind, feature) in self.learned(kinds) {
            feature.known_by.iter().for_each(|&node| targets[row(node) + kind] = Some(true));
        }
        targets
    }

    /// For each pair of nodes that features are known by, whether one feature has both.
    pub fn link_targets(&self, nodes: usize, pairs: &[[u32; 2]], kinds: &[String]) -> Vec<Option<bool>> {
        let (mut known_in, mut held_in) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        for (place, (_, feature)) in self.learned(kinds).enumerate() {
            feature.known_by.iter().for_each(|&node| known_in[node as usize].push(place));
            feature.others.iter().for_each(|&node| held_in[node as usize].push(place));
        }
        let link = |pair: &[u32; 2]| {
            let [a, b] = pair.map(|node| node as usize);
            let share =
                |lists: &[Vec<usize>]| lists[a].iter().any(|feature| lists[b].binary_search(feature).is_ok());
            let is_told = a != b && !known_in[a].is_empty() && !known_in[b].is_empty();
            (is_told && share(&known_in) == share(&held_in)).then(|| share(&known_in))
        };
        pairs.iter().map(link).collect()
    }
}
