//! Labels for the kinds of feature that a face is in, and what the network should say from them.
//!
//! A model's labels are its kinds, and some of their roles, such as `pocket.bottom`.

use crate::model::{Model, role_label};

/// The role whose faces lie between those that a cut is known by. Its links run through them.
pub(super) const EASING_ROLE: &str = "fillet";

/// One feature. Its `F`s are faces of the file, or nodes.
#[derive(Default)]
pub(super) struct KindFeature<F> {
    pub kind: String,
    /// These have the kind.
    pub known_by: Vec<F>,
    pub roles: Vec<(String, Vec<F>)>,
    /// Whether it only keeps its faces from teaching that they lack the kind.
    pub is_arguable: bool,
}

/// What one source says of a part.
pub(super) struct KindLabels<F> {
    pub features: Vec<KindFeature<F>>,
    /// The labels of which it lists every feature.
    pub complete: Vec<String>,
    /// The faces that have none of those labels but their features'.
    pub settled: Vec<F>,
    /// Whether each feature is one, and not all the faces of its kind.
    pub is_grouped: bool,
}

impl<F> KindLabels<F> {
    pub fn on_nodes(self, node_of: impl Fn(&F) -> Option<u32>) -> KindLabels<u32> {
        let nodes = |faces: &[F]| faces.iter().filter_map(&node_of).collect();
        let feature = |feature: KindFeature<F>| KindFeature {
            kind: feature.kind,
            known_by: nodes(&feature.known_by),
            roles: feature.roles.into_iter().map(|(name, faces)| (name, nodes(&faces))).collect(),
            is_arguable: feature.is_arguable,
        };
        KindLabels {
            settled: nodes(&self.settled),
            features: self.features.into_iter().map(feature).collect(),
            complete: self.complete,
            is_grouped: self.is_grouped,
        }
    }
}

/// A row for each of `nodes`, with whether it has each of the model's labels.
pub(super) fn node_targets(sources: &[KindLabels<u32>], nodes: usize, model: &Model) -> Vec<Option<bool>> {
    let mut targets = vec![None; nodes * model.kinds.len()];
    let mut set = |label: &str, faces: &[u32], target: Option<bool>| {
        if let Some(label) = model.kind_named(label) {
            faces
                .iter()
                .for_each(|&node| targets[node as usize * model.kinds.len() + label.index()] = target);
        }
    };
    for source in sources {
        source.complete.iter().for_each(|label| set(label, &source.settled, Some(false)));
        for feature in source.features.iter().filter(|feature| feature.is_arguable) {
            set(&feature.kind, &feature.known_by, None);
            for role in model.roles_of(&feature.kind) {
                let own = feature.roles.iter().find(|(name, _)| name == role);
                set(
                    &role_label(&feature.kind, role),
                    own.map_or(&feature.known_by, |(_, faces)| faces),
                    None,
                );
            }
        }
        for feature in source.features.iter().filter(|feature| !feature.is_arguable) {
            set(&feature.kind, &feature.known_by, Some(true));
            for (role, faces) in &feature.roles {
                set(&role_label(&feature.kind, role), faces, Some(true));
            }
        }
    }
    targets
}

/// A row for each pair. For each kind of which a feature holds either node: whether one holds both.
/// `on_nodes` are the `node_targets`.
pub(super) fn link_targets(
    sources: &[KindLabels<u32>],
    on_nodes: &[Option<bool>],
    pairs: &[[u32; 2]],
    model: &Model,
) -> Vec<Option<bool>> {
    let (labels, width) = (model.kinds.len(), model.network.kind_link_count());
    let mut targets = vec![None; pairs.len() * width];
    if !model.network.links_by_kind {
        return targets;
    }
    for (kind, name) in model.kinds.iter().enumerate() {
        let features = sources.iter().filter(|source| source.is_grouped).flat_map(|source| &source.features);
        let mut features =
            features.filter(|feature| feature.kind == *name && !feature.is_arguable).peekable();
        if features.peek().is_none() {
            continue;
        }
        let mut holders = vec![Vec::new(); on_nodes.len() / labels];
        for (place, feature) in features.enumerate() {
            let easings =
                feature.roles.iter().filter(|(role, _)| role == EASING_ROLE).flat_map(|(_, faces)| faces);
            feature.known_by.iter().chain(easings).for_each(|&node| holders[node as usize].push(place));
        }
        for (row, pair) in targets.chunks_exact_mut(width).zip(pairs) {
            let [a, b] = pair.map(|node| node as usize);
            let is_held = !(holders[a].is_empty() && holders[b].is_empty());
            let is_told =
                a != b && is_held && [a, b].iter().all(|node| on_nodes[node * labels + kind].is_some());
            row[kind] =
                is_told.then(|| holders[a].iter().any(|feature| holders[b].binary_search(feature).is_ok()));
        }
    }
    targets
}
