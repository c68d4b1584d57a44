//! Labels for a part that has none: what rules prove from its geometry.

use std::path::Path;

use crate::brep::read_bodies;
use crate::graph::{Aag, PatchId};
use crate::model::Model;
use crate::model::inputs::Inputs;
use crate::rules::{Findings, RuleSet, find_features};
use crate::step::{self, Document, Fault};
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

/// Geometry alone gives the usual class to what is left of a spoilt cut. So a class counts as proved
/// only if it also stands when the network may choose among all that the shape allows.
pub(super) fn labels(path: &Path, rules: &RuleSet, model: &Model) -> Result<Truth, Fault> {
    let (mut truth, background) =
        (Truth::default(), model.classes().find(|class| rules.is_background(class)));
    for body in read_bodies(&Document::parse(step::load(path)?)?)?.0.iter().filter(|body| body.solid) {
        let graph = Aag::new(body);
        let reading = model.read(&Inputs::of(&graph, model.preset().needs()));
        // With a rule missing, the others prove nothing.
        let find = |network| {
            let mut findings = find_features(rules, &graph, network, false).unwrap_or_default();
            findings.stopped.pop().map_or(Ok(findings), |message| Err(Fault::Stopped(message)))
        };
        let (found, guided) = (find(None)?, find(Some((model, &reading)))?);
        let [alone, guided] = [&found, &guided].map(|found| classes(&graph, found));
        let mut is_held = vec![false; alone.len()];
        found.all().flat_map(|feature| &feature.faces).for_each(|face| is_held[face.index()] = true);
        let proved = |patch: PatchId| match (&alone[patch.index()][..], &guided[patch.index()][..]) {
            ([class], [same]) if class == same => {
                Some(*class).filter(|class| model.class_named(class).is_some())
            }
            ([], []) => background.filter(|&name| {
                model.class(reading.class(patch).0).name == name
                    || !is_held[patch.index()] && graph.on_hull(patch)
            }),
            _ => None,
        };
        let ids = |patch: PatchId| graph.faces_of(patch).map(|face| face.id);
        for (patch, class) in graph.patch_ids().filter_map(|patch| Some((patch, proved(patch)?))) {
            truth
                .faces
                .extend(ids(patch).map(|id| (id, FaceTruth { class: Some(class.into()), bottom: None })));
        }
        truth.features.extend(found.instances().map(|(_, expected)| FeatureTruth {
            class: Some(expected.class.into()),
            faces: expected.faces.iter().flat_map(|&patch| ids(patch)).collect(),
            ..FeatureTruth::default()
        }));
    }
    Ok(truth)
}
