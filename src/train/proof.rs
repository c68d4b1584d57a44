//! Labels for a part that has none: what rules prove from its geometry.

use std::path::Path;

use super::kinds::KindLabels;
use super::sources::Measured;
use crate::brep::read_bodies;
use crate::graph::{Aag, PatchId};
use crate::model::inputs::Inputs;
use crate::model::{Model, Reading};
use crate::rules::{Findings, RuleSet, find_features};
use crate::step::{self, Document, EntityId, Fault};
use crate::truth::{FaceTruth, FeatureTruth, Truth};

/// For each patch, the classes of the features that hold it.
fn classes<'r>(graph: &Aag<'_>, found: &Findings<'r>) -> Vec<Vec<&'r str>> {
    let mut classes = vec![Vec::new(); graph.patch_ids().count()];
    for expected in found.all().filter_map(|feature| feature.expected.as_ref()) {
        expected.faces.iter().for_each(|face| classes[face.index()].push(expected.class));
    }
    classes.iter_mut().for_each(Vec::dedup);
    classes
}

/// A part's labels.
#[derive(Default)]
pub(super) struct Labels {
    pub truth: Truth,
    /// These faces have one of the classes that make no features, of which the model has several.
    pub background: Vec<EntityId>,
    pub kinds: Vec<KindLabels<EntityId>>,
    /// Whether they say how the part was built, and so would hold if its walls were bent a little.
    pub is_built: bool,
}

impl From<Truth> for Labels {
    fn from(truth: Truth) -> Self {
        Self { truth, ..Self::default() }
    }
}

/// Calls `visit` with each solid of a file.
fn each_solid(path: &Path, mut visit: impl FnMut(&Aag<'_>) -> Result<(), Fault>) -> Result<(), Fault> {
    let (bodies, _) = read_bodies(&Document::parse(step::load(path)?)?)?;
    bodies.iter().filter(|body| body.solid).try_for_each(|body| visit(&Aag::new(body)))
}

/// With a rule missing, the others prove nothing.
fn find<'r>(
    rules: &'r RuleSet,
    graph: &Aag<'_>,
    network: Option<(&Model, &Reading)>,
) -> Result<Findings<'r>, Fault> {
    let mut findings = find_features(rules, graph, network, false).unwrap_or_default();
    findings.stopped.pop().map_or(Ok(findings), |message| Err(Fault::Stopped(message)))
}

/// The features that the rules find by geometry alone.
pub(super) fn measured(path: &Path, rules: &RuleSet) -> Result<Vec<Measured>, Fault> {
    let mut all = Vec::new();
    each_solid(path, |graph| {
        all.extend(find(rules, graph, None)?.features.iter().map(|found| Measured::new(graph, found)));
        Ok(())
    })?;
    Ok(all)
}

/// Adds what the rules prove to what is `known`: some `kinds`, and the classes of faces that have none.
pub(super) fn labels(
    path: &Path,
    (rules, model): (&RuleSet, &Model),
    kinds: &[String],
    known: Truth,
) -> Result<Labels, Fault> {
    let mut labels = Labels::from(known);
    each_solid(path, |graph| {
        let found = find(rules, graph, None)?;
        labels.kinds.push(KindLabels::of_findings(graph, &found, kinds));
        if graph.body.faces.iter().any(|face| !labels.has_class(face.id)) {
            let reading = model.read(&Inputs::of(graph, model.preset().needs()));
            let guided =
                rules.asks_network.then(|| find(rules, graph, Some((model, &reading)))).transpose()?;
            let proof = Proof { graph, rules, model, reading: &reading };
            proof.add_classes(&found, guided.as_ref().unwrap_or(&found), &mut labels);
        }
        Ok(())
    })?;
    Ok(labels)
}

impl Labels {
    fn has_class(&self, face: EntityId) -> bool {
        self.truth.faces.get(&face).is_some_and(|face| face.class.is_some())
    }
}

struct Proof<'a> {
    graph: &'a Aag<'a>,
    rules: &'a RuleSet,
    model: &'a Model,
    reading: &'a Reading,
}

impl Proof<'_> {
    /// Geometry alone gives the usual class to what is left of a spoilt cut. So a class counts as proved
    /// only if it also stands when the network may choose among all that the shape allows.
    fn add_classes(&self, found: &Findings<'_>, guided: &Findings<'_>, labels: &mut Labels) {
        let Self { graph, model, reading, .. } = *self;
        let ids = |patch: PatchId| graph.faces_of(patch).map(|face| face.id);
        for expected in found.all().filter_map(|feature| feature.expected.as_ref()) {
            let faces: Vec<EntityId> = expected.faces.iter().flat_map(|&patch| ids(patch)).collect();
            if !faces.iter().any(|&face| labels.has_class(face)) {
                let class = Some(expected.class.into());
                labels.truth.features.push(FeatureTruth { class, faces, ..FeatureTruth::default() });
            }
        }
        let [alone, guided] = [found, guided].map(|found| classes(graph, found));
        let (mut is_held, mut may_have_class) = (vec![false; alone.len()], vec![false; alone.len()]);
        for feature in found.all() {
            feature.faces.iter().for_each(|face| is_held[face.index()] = true);
            feature
                .known_by
                .iter()
                .for_each(|face| may_have_class[face.index()] |= feature.expected.is_some());
        }
        let background = model.classes().find(|class| self.rules.is_background(class));
        for patch in graph.patch_ids() {
            let place = patch.index();
            let class = match (&alone[place][..], &guided[place][..], background) {
                _ if ids(patch).any(|face| labels.has_class(face)) => None,
                ([class], [same], _) if class == same => model.class_named(class).map(|_| *class),
                ([], [], Some(name)) => {
                    let is_outside = !is_held[place] && graph.on_hull(patch);
                    (is_outside || model.class(reading.class(patch).0).name == name).then_some(name)
                }
                ([], [], None) if !may_have_class[place] && (is_held[place] || graph.on_hull(patch)) => {
                    labels.background.extend(ids(patch));
                    None
                }
                _ => None,
            };
            let label = |id| Some((id, FaceTruth { class: Some(class?.into()), bottom: None }));
            labels.truth.faces.extend(ids(patch).filter_map(label));
        }
    }
}
