//! Where the labels of kinds come from: how a part was built, its classes, its truth file, or rules.

use std::collections::BTreeMap;

use super::kinds::{EASING_ROLE, KindFeature, KindLabels};
use crate::generate::Kind;
use crate::graph::{Aag, PatchId};
use crate::model::role_label;
use crate::rules::{Findings, Found};
use crate::step::EntityId;
use crate::truth::{BuiltFeature, FeatureTruth, MACHINING_CLASSES, Truth};

type Labels = KindLabels<EntityId>;

/// Those of some kinds' roles that generators label.
pub(super) fn role_labels(kinds: &[String]) -> Vec<String> {
    let known = Kind::ALL.into_iter().filter(|kind| kinds.iter().any(|name| name == kind.name()));
    known.filter_map(|kind| Some(role_label(kind.name(), kind.upright_role()?))).collect()
}

pub(super) fn built_kinds() -> Vec<String> {
    Kind::ALL.map(|kind| kind.name().into()).into()
}

fn with_roles(kinds: Vec<String>) -> Vec<String> {
    [role_labels(&kinds), kinds].concat()
}

impl Labels {
    /// What a part's maker knew: its `built` features, or else its machining classes.
    pub fn as_built(truth: &Truth) -> Option<Self> {
        if truth.built.is_empty() {
            return Self::of_classes(truth);
        }
        let feature = |built: &BuiltFeature| KindFeature {
            kind: built.kind.clone(),
            known_by: built.faces.clone(),
            roles: built.roles.clone().into_iter().collect(),
            is_arguable: built.arguable,
        };
        Some(Self {
            features: truth.built.iter().map(feature).collect(),
            complete: with_roles(built_kinds()),
            settled: truth.faces.keys().copied().collect(),
            is_grouped: true,
        })
    }

    /// The classes say nothing of walls, or of the shape of the stock.
    fn of_classes(truth: &Truth) -> Option<Self> {
        let mut by_class: BTreeMap<&str, Vec<EntityId>> = BTreeMap::new();
        for (&id, face) in &truth.faces {
            let class = face.class.as_deref().filter(|class| MACHINING_CLASSES.contains(class))?;
            by_class.entry(class).or_default().push(id);
        }
        let instance = |feature: &'_ FeatureTruth| {
            Some((Kind::of_class(feature.class.as_ref()?)?, feature.faces.clone()))
        };
        let mut cuts: Vec<_> = truth.features.iter().filter_map(instance).collect();
        let is_grouped = !cuts.is_empty();
        if !is_grouped {
            cuts.extend(
                by_class.into_iter().filter_map(|(class, faces)| Some((Kind::of_class(class)?, faces))),
            );
        }
        let is_bottom = |id: &EntityId| truth.faces.get(id).and_then(|face| face.bottom);
        let mut labels = Self { features: Vec::new(), complete: Vec::new(), settled: Vec::new(), is_grouped };
        for ((kind, rivals), faces) in cuts {
            let feature = |kind: Kind, is_arguable: bool| KindFeature {
                kind: kind.name().into(),
                known_by: faces.clone(),
                roles: Vec::new(),
                is_arguable,
            };
            // Only a pocket's shape shows which face was its bottom.
            let bottom = faces.iter().copied().filter(|id| is_bottom(id) == Some(true)).collect();
            let roles =
                kind.upright_role().filter(|_| kind == Kind::Pocket).map(|role| (role.into(), bottom));
            labels.features.push(KindFeature { roles: roles.into_iter().collect(), ..feature(kind, false) });
            labels.features.extend(rivals.iter().map(|&rival| feature(rival, true)));
        }
        let mut kinds: Vec<String> = MACHINING_CLASSES
            .iter()
            .filter_map(|class| Some(Kind::of_class(class)?.0.name().into()))
            .collect();
        if truth.faces.keys().all(|id| is_bottom(id).is_some()) {
            kinds.extend(role_labels(&[Kind::Pocket.name().into()]));
        }
        (labels.complete, labels.settled) = (kinds, truth.faces.keys().copied().collect());
        (!labels.features.is_empty()).then_some(labels)
    }

    /// What rules find of some `kinds`. Nothing is said of an unexplained face, nor of one for which
    /// another reading competed.
    pub fn of_findings(graph: &Aag<'_>, findings: &Findings<'_>, kinds: &[String]) -> Self {
        let is_clear = |face: &PatchId| findings.contested.binary_search(face).is_err();
        let ids = |patches: &[PatchId]| graph.entity_ids(patches.iter().copied().filter(is_clear));
        let feature = |found: &Found<'_>| {
            let roles = found.roles.iter().filter(|(role, _)| *role != EASING_ROLE);
            let mut roles: Vec<_> = roles.map(|(role, faces)| ((*role).into(), ids(faces))).collect();
            roles.push((EASING_ROLE.into(), ids(&graph.easings_among(&found.known_by))));
            KindFeature { kind: found.kind.into(), known_by: ids(&found.known_by), roles, is_arguable: false }
        };
        let outside = graph.patch_ids().filter(|&id| graph.plane_normal(id).is_some() && graph.on_hull(id));
        let explained = findings.features.iter().flat_map(|found| found.faces.iter().copied());
        let wanted = findings.features.iter().filter(|found| kinds.iter().any(|kind| kind == found.kind));
        Self {
            features: wanted.map(feature).collect(),
            complete: with_roles(kinds.into()),
            settled: ids(&explained.chain(outside).collect::<Vec<_>>()),
            is_grouped: true,
        }
    }

    /// The features with a kind in a truth file. One that lists no faces gets those of a feature in
    /// `found` that has its sizes.
    pub fn of_features(truth: &Truth, mut found: Vec<Measured>) -> Self {
        let (mut features, mut complete) = (Vec::new(), truth.complete.clone());
        for (wanted, kind) in
            truth.features.iter().filter_map(|feature| Some((feature, feature.kind.clone()?)))
        {
            let known_by = match found.iter().position(|found| found.is(wanted)) {
                _ if !wanted.faces.is_empty() => wanted.faces.clone(),
                Some(place) => found.swap_remove(place).known_by,
                None => {
                    complete.retain(|other| *other != kind);
                    continue;
                }
            };
            features.push(KindFeature { kind, known_by, roles: Vec::new(), is_arguable: false });
        }
        Self { features, complete, settled: truth.faces.keys().copied().collect(), is_grouped: false }
    }
}

/// A feature that rules have found, with its sizes in mm and degrees.
pub(super) struct Measured {
    kind: String,
    known_by: Vec<EntityId>,
    sizes: BTreeMap<String, f64>,
}

impl Measured {
    pub fn new(graph: &Aag<'_>, found: &Found<'_>) -> Self {
        let sizes = found.measures.iter().filter_map(|(name, of, value)| {
            Some(((*name).into(), value.number()? * of.dimension().output_scale()))
        });
        let known_by = graph.entity_ids(found.known_by.iter().copied());
        Self { kind: found.kind.into(), known_by, sizes: sizes.collect() }
    }

    fn is(&self, wanted: &FeatureTruth) -> bool {
        let mut sizes = wanted.sizes.iter().filter_map(|(name, value)| Some((name, value.as_f64()?)));
        wanted.kind.as_ref() == Some(&self.kind)
            && sizes.all(|(name, size)| self.sizes.get(name).is_some_and(|own| (own - size).abs() <= 0.01))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::tests::body;
    use crate::rules::{RuleSet, find_features};

    #[test]
    fn rules_teach_nothing_of_faces_that_another_reading_wanted() {
        let rule = |kind: &str, faces: &str, merit: u32| {
            format!(
                r#"(kind: "{kind}", find: {{"f": "most(cylinder, f => radius(f))"}}, roles: {{"all": "{faces}"}},
                competes: "cuts", prefer: "{merit}")"#
            )
        };
        let taught = |rules: &[String]| {
            let text =
                format!(r#"(version: 1, known_by: {{"wide": "it.all"}}, rules: [{}])"#, rules.join(","));
            let (rules, body) =
                (RuleSet::builder().text("mine.ron", &text).build().unwrap(), body("counterbore"));
            let graph = Aag::new(&body);
            let findings = find_features(&rules, &graph, None, false).unwrap();
            Labels::of_findings(&graph, &findings, &["wide".into()]).features[0].known_by.len()
        };
        let wide = rule("wide", "[f, across(f)]", 2);
        assert_eq!(taught(std::slice::from_ref(&wide)), 3);
        assert_eq!(taught(&[wide, rule("other", "f", 1)]), 2);
    }
}
