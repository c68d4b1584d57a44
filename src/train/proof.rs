//! Labels for a part that has none: what rules prove from its geometry.

use std::path::Path;

use crate::brep::read_bodies;
use crate::graph::{Aag, PatchId};
use crate::model::inputs::Inputs;
use crate::model::{Device, Model};
use crate::rules::{Found, RuleSet, find_features};
use crate::step::{self, Document, Fault};
use crate::truth::{FaceTruth, FeatureTruth, Truth};

/// Each patch's class, where the features that hold it agree on one.
fn classes<'r>(graph: &Aag<'_>, found: &[Found<'r>]) -> Vec<Vec<&'r str>> {
    let mut classes = vec![Vec::new(); graph.patch_ids().count()];
    for expected in found.iter().filter_map(|feature| feature.expected.as_ref()) {
        expected.faces.iter().for_each(|face| classes[face.index()].push(expected.class));
    }
    classes.iter_mut().for_each(Vec::dedup);
    classes
}

pub(super) fn labels(path: &Path, rules: &RuleSet, model: &Model) -> Result<Truth, Fault> {
    let mut truth = Truth::default();
    let mode = super::knob("MODE", 0.0) as u32;
    let background: Vec<&str> = model.classes().filter(|class| rules.is_background(class)).collect();
    for body in read_bodies(&Document::parse(step::load(path)?)?)?.0.iter().filter(|body| body.solid) {
        let graph = Aag::new(body);
        let found = find_features(rules, &graph, None, false)?.unwrap_or_default();
        let alone = classes(&graph, &found);
        let reading = model.read(&Device::cpu(), &Inputs::of(&graph, model.preset().needs()));
        let guided = classes(
            &graph,
            &find_features(rules, &graph, Some((model, &reading)), false)?.unwrap_or_default(),
        );
        let ids = |patch: PatchId| graph.faces_of(patch).map(|face| face.id);
        let mut is_held = vec![false; alone.len()];
        found
            .iter()
            .filter(|feature| feature.kind != "boss")
            .flat_map(|feature| &feature.faces)
            .for_each(|face| is_held[face.index()] = true);
        for patch in graph.patch_ids() {
            let (alone, guided) = (&alone[patch.index()][..], &guided[patch.index()][..]);
            let class = match (alone, guided) {
                ([], _) if !is_held[patch.index()] && (mode & 4 > 0 || graph.on_hull(patch)) => {
                    background.first()
                }
                (_, [class]) if mode & 2 > 0 => Some(class),
                ([class], _) if mode & 1 == 0 || guided == alone => Some(class),
                _ => None,
            };
            let class = class.filter(|class| model.class_named(class).is_some());
            truth.faces.extend(
                ids(patch)
                    .map(|id| (id, FaceTruth { class: class.map(|&class| class.into()), bottom: None })),
            );
        }
        let wholes =
            found.iter().filter_map(|feature| feature.expected.as_ref()).filter(|expected| expected.whole);
        truth.features.extend(wholes.map(|expected| FeatureTruth {
            class: Some(expected.class.into()),
            faces: expected.faces.iter().flat_map(|&patch| ids(patch)).collect(),
            ..FeatureTruth::default()
        }));
    }
    Ok(truth)
}
