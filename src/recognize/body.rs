//! Puts together what was found in one body.

use super::check::CrossCheck;
use super::planning::Plan;
use super::{
    Body, Check, Drawing, Face, GraphArrays, Instance, Options, Placement, Setup, Status, Stock, features,
};
use crate::brep;
use crate::graph::{Aag, PatchId, place_key};
use crate::math::{Axis, rounded};
use crate::model::ClassId;
use crate::revision::{Carrier, Outline};
use crate::rules::{Findings, Found};
use crate::step::{EntityId, Pmi};

pub(super) fn describe(
    graph: &Aag<'_>,
    rules: &[String],
    findings: Findings<'_>,
    check: Option<&CrossCheck<'_>>,
    pmi: Option<Pmi>,
    options: &Options,
) -> Body {
    let mut unmatched = check.map(|check| check.unmatched(&findings)).unwrap_or_default();
    let instances = instances(graph, &findings, check, &unmatched);
    unmatched.retain(|(class, faces)| check.is_some_and(|check| check.is_sure_of(*class, faces)));
    let in_features = findings
        .features
        .iter()
        .flat_map(|feature| &feature.faces)
        .chain(unmatched.iter().flat_map(|instance| &instance.1));
    let (unexplained, faces) = (unexplained(graph, in_features), faces(graph, &findings, check));
    let Findings { features: mut found, stopped, .. } = findings;
    found.retain(|feature| !feature.is_disabled);
    let drawing = options.draw.then(|| Drawing::of(graph, &found));
    let spans = graph.overall_size();
    features::sort(&mut found);
    let plan = Plan::of(graph, &mut found, spans, pmi.as_ref(), options);
    let verdict = |found: &Found<'_>| check.map_or(Check::of(Status::RuleOnly), |check| check.check(found));
    let setups = graph.setups();
    let mut features =
        features::name_all(graph, found.into_iter().zip(plan.features), verdict, plan.frame, setups);
    for (place, (class, faces)) in unmatched.into_iter().enumerate() {
        features.extend(
            check.map(|check| features::model_only(graph, place + 1, &check.model.class(class).name, faces)),
        );
    }
    let brep::Body { id, name, solid, .. } = graph.body;
    Body {
        id: *id,
        name: name.clone(),
        file: None,
        graph: (options.gives_graphs && *solid).then(|| GraphArrays::of(graph)),
        outline: spans.map(|spans| Outline {
            centre: spans.iter().map(|span| span.direction * span.middle).sum(),
            directions: spans.map(|span| span.direction),
            lengths: spans.map(|span| span.length),
            is_flat: spans.map(|span| span.ends.is_some()),
        }),
        rules: rules.into(),
        solid: *solid,
        placements: placements(graph.body),
        size: spans.map(|spans| spans.map(|span| rounded(span.length, 6))),
        stock: solid.then(|| Stock::of(graph)).flatten(),
        setups: Setup::list(graph, setups),
        characteristics: plan.overall.0,
        probes: plan.overall.1,
        pmi,
        datums: plan.datums,
        datum_frame: plan.frame.map(|frame| Placement::of(frame.affine())),
        warnings: plan.warnings,
        part_number: graph.body.part_number.clone(),
        faces,
        features,
        instances,
        unexplained,
        stopped,
        drawing,
    }
}

/// Those of the rules and those that only the network sees, in order of their faces' numbers.
fn instances(
    graph: &Aag<'_>,
    findings: &Findings<'_>,
    check: Option<&CrossCheck<'_>>,
    unmatched: &[(ClassId, Vec<PatchId>)],
) -> Vec<Instance> {
    let instance = |class: &str, faces: &[PatchId], check: Check| Instance {
        class: class.into(),
        faces: graph.entity_ids(faces.iter().copied()),
        check,
    };
    let verdict = |found| check.map_or(Check::of(Status::RuleOnly), |check| check.check_class(found));
    let mut instances: Vec<Instance> = (findings.instances())
        .map(|(found, expected)| instance(expected.class, &expected.faces, verdict(found)))
        .collect();
    instances.extend(unmatched.iter().filter_map(|(class, faces)| {
        Some(instance(&check?.model.class(*class).name, faces, Check::of(Status::ModelOnly)))
    }));
    instances.sort_by(|a, b| (&a.faces, &a.class).cmp(&(&b.faces, &b.class)));
    instances
}

fn faces(graph: &Aag<'_>, findings: &Findings<'_>, check: Option<&CrossCheck<'_>>) -> Vec<Face> {
    let classes = check.map(|check| check.classes(findings)).unwrap_or_default();
    let describe = |id: brep::FaceId| {
        let (face, patch) = (graph.body.face(id), graph.patch_of(id));
        let class = check.zip(classes.get(patch.index()));
        Face {
            id: face.id,
            surface: face.surface.kind(),
            area: rounded(face.area, 6),
            class: class.map(|(check, &class)| check.model.class(class).name.clone()),
            confidence: class
                .map(|(check, class)| rounded(check.reading.chances(patch)[class.index()].into(), 3)),
            bottom: check.map(|check| check.reading.is_bottom(patch)),
            carrier: match graph.plane_normal(patch) {
                Some(direction) => Some(Carrier::Plane(Axis { origin: face.centroid, direction })),
                None => graph.axis(patch).map(Carrier::Round),
            },
        }
    };
    let mut faces: Vec<Face> = graph.body.face_ids().map(describe).collect();
    faces.sort_unstable_by_key(|face| face.id);
    faces
}

fn placements(body: &brep::Body) -> Vec<Placement> {
    let mut motions = body.placements.clone();
    motions
        .sort_by_key(|motion| [motion.translation, motion.z_axis, motion.x_axis].map(|v| place_key(v, 0.0)));
    motions.into_iter().map(Placement::of).collect()
}

/// The faces that are in no feature and not on the convex hull, with those that were not understood.
fn unexplained<'a>(graph: &Aag<'_>, in_features: impl Iterator<Item = &'a PatchId>) -> Vec<EntityId> {
    let mut explained = vec![false; graph.body.faces.len()];
    in_features.for_each(|patch| explained[patch.index()] = true);
    let left = graph
        .patch_ids()
        .filter(|&patch| !(explained[patch.index()] || graph.body.solid && graph.on_hull(patch)));
    let mut ids = graph.entity_ids(left);
    ids.extend(&graph.body.unread);
    ids.sort_unstable();
    ids
}
