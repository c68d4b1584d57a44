//! Holds the rules' features against the network's, and settles each face's class.
//!
//! The network confirms only what it is sure of, and disputes only where it is sure of something else.
//! Between the two it has no opinion, and the feature is `rule_only`. `kinds` has the check by kind, and
//! this file the one by class.

mod bonds;
mod kinds;
mod words;

use petgraph::unionfind::UnionFind;

use super::{Check, OtherReading, Status};
use crate::graph::{Aag, PatchId};
use crate::math::rounded;
use crate::model::{ClassId, Grouping, Model, Reading};
use crate::rules::{Expected, Findings, Found};
use crate::step::EntityId;

/// The network is sure of a class or a link that it gives this chance.
const SURE: f32 = 0.9;
/// A feature that no rule has found needs this chance for its class on each face.
const UNMATCHED_SURE: f32 = 0.98;
/// What the network says of faces that it takes for no kind at all.
const NO_KIND: &str = "no_feature";

pub(super) struct CrossCheck<'a> {
    pub graph: &'a Aag<'a>,
    pub model: &'a Model,
    pub reading: &'a Reading,
    features: Vec<Outline>,
    /// For each patch, the places of the features that are known by it.
    holders: Vec<Vec<usize>>,
    advice: Vec<Advice>,
}

/// A kind with its faces, which is all that the check of one feature needs to know of another.
struct Outline {
    kind: String,
    faces: Vec<PatchId>,
}

/// A reading that the network has chosen, with the one that geometry alone would have given.
struct Advice {
    chosen: Outline,
    passed_over: OtherReading,
}

impl<'a> CrossCheck<'a> {
    pub fn new(graph: &'a Aag<'a>, model: &'a Model, reading: &'a Reading, findings: &Findings<'_>) -> Self {
        let outline = |found: &Found<'_>| Outline { kind: found.kind.into(), faces: found.known_by.clone() };
        let features: Vec<Outline> = findings.features.iter().map(outline).collect();
        let mut holders = vec![Vec::new(); graph.patch_ids().len()];
        for (place, feature) in features.iter().enumerate() {
            feature.faces.iter().for_each(|face| holders[face.index()].push(place));
        }
        let advice = findings.ties.iter().map(|tie| {
            let faces = graph.entity_ids(tie.leader.faces.iter().copied());
            Advice {
                chosen: Outline { kind: tie.rival.kind().into(), faces: tie.rival.faces.clone() },
                passed_over: OtherReading { summary: words::passed_over(tie.leader.kind(), &faces), faces },
            }
        });
        Self { graph, model, reading, features, holders, advice: advice.collect() }
    }

    /// The feature's class and faces, if the network has that class.
    fn claim<'f>(&self, found: &'f Found<'_>) -> Option<(ClassId, &'f Expected<'f>)> {
        let expected = found.expected.as_ref().filter(|expected| !expected.faces.is_empty())?;
        Some((self.model.class_named(expected.class)?, expected))
    }

    /// A feature is held to its kind, if the model has learned that, and else to its class.
    pub fn check(&self, found: &Found<'_>) -> Check {
        let check = match self.model.kind_named(found.kind).filter(|_| !found.known_by.is_empty()) {
            Some(kind) => self.check_kind(kind, found),
            None => self.check_class(found),
        };
        let is_chosen = |Advice { chosen, .. }: &&Advice| {
            chosen.kind == found.kind
                && found.faces.iter().all(|face| chosen.faces.binary_search(face).is_ok())
        };
        match self.advice.iter().find(is_chosen) {
            None => check,
            Some(_) if check.status == Status::Disputed => Check { advised: true, ..check },
            // The network's agreement with its own choice is no second opinion.
            Some(Advice { passed_over, .. }) => Check {
                status: Status::RuleOnly,
                advised: true,
                other_reading: Some(passed_over.clone()),
                ..check
            },
        }
    }

    pub fn check_class(&self, found: &Found<'_>) -> Check {
        let Some((class, expected)) = self.claim(found) else { return Check::of(Status::RuleOnly) };
        let links = self.reading.links_among(&expected.faces, Grouping::Instance);
        Check { link: cohesion(&links), ..self.judge_instance(class, expected, &links, found.doubt) }
    }

    fn judge_instance(
        &self,
        class: ClassId,
        expected: &Expected<'_>,
        links: &[([usize; 2], f32)],
        doubt: bool,
    ) -> Check {
        let (reading, faces) = (self.reading, &expected.faces[..]);
        let chance = |face: PatchId| reading.chances(face)[class.index()];
        let refused: Vec<PatchId> = faces.iter().copied().filter(|&face| chance(face) < 1.0 - SURE).collect();
        if let Some(&face) = refused.first() {
            let other = &self.model.class(reading.class(face).0).name;
            let check = self.disputed(&refused, words::other_kind(other, expected.class), &refused);
            return Check { model_class: Some(other.clone()), ..check };
        }
        let cluster = reading.cluster_of(faces[0]);
        let is_joined = faces.iter().all(|face| cluster.binary_search(face).is_ok());
        let mut regrouped = match is_joined {
            true if expected.whole && cluster.len() > faces.len() => self.surely_added(faces, cluster),
            true => Vec::new(),
            false => strays(faces, links, 1.0 - SURE),
        };
        regrouped.sort_unstable();
        regrouped.dedup();
        if !regrouped.is_empty() {
            let words = if is_joined { words::larger } else { words::smaller };
            let kept = faces.iter().find(|face| !regrouped.contains(face)).unwrap_or(&faces[0]);
            return self.disputed(
                &regrouped,
                words(expected.class, &self.ids(&regrouped)),
                reading.cluster_of(*kept),
            );
        }
        if doubt {
            return self.regrouped(faces);
        }
        let agrees = is_joined
            && (!expected.whole || cluster.len() == faces.len())
            && faces.iter().all(|&face| chance(face) >= SURE);
        Check::of(if agrees { Status::Confirmed } else { Status::RuleOnly })
    }

    /// The other faces of their cluster that sure links join to `faces`.
    fn surely_added(&self, faces: &[PatchId], cluster: &[PatchId]) -> Vec<PatchId> {
        let is_own = |face: &PatchId| faces.binary_search(face).is_ok();
        let links = self.reading.links_among(cluster, Grouping::Instance).into_iter();
        let sure = links.filter(|link| link.1 >= SURE).map(|link| link.0.map(|place| cluster[place]));
        sure.filter(|ends| ends.iter().any(is_own)).flatten().filter(|face| !is_own(face)).collect()
    }

    fn ids(&self, faces: &[PatchId]) -> Vec<EntityId> {
        self.graph.entity_ids(faces.iter().copied())
    }

    /// A dispute of some `faces`, with the words and the faces of the network's own reading.
    fn disputed(&self, faces: &[PatchId], summary: String, other_faces: &[PatchId]) -> Check {
        let other_reading = Some(OtherReading { summary, faces: self.ids(other_faces) });
        Check { faces: self.ids(faces), other_reading, ..Check::of(Status::Disputed) }
    }

    /// For a rule that has needed the network's links to put its faces together.
    fn regrouped(&self, faces: &[PatchId]) -> Check {
        self.disputed(faces, words::regrouped(), faces)
    }

    /// Whether the network is sure enough of an instance that no rule has found to raise it as a feature.
    pub fn is_sure_of(&self, class: ClassId, faces: &[PatchId]) -> bool {
        // A hole is known by its walls, so its point or its shoulder has no kind.
        let has_kind =
            |&&face: &&PatchId| self.reading.kind_chances(face).iter().any(|&chance| chance >= SURE);
        faces.iter().all(|&face| self.reading.chances(face)[class.index()] >= UNMATCHED_SURE)
            && (self.model.kinds.is_empty() || 2 * faces.iter().filter(has_kind).count() >= faces.len())
    }

    /// For each patch: the class of its feature if a rule gives one, the likelier if several do,
    /// and else the network's own. Where it is sure of half of an instance, the rest follow.
    pub fn classes(&self, findings: &Findings<'_>) -> Vec<ClassId> {
        let mut ruled: Vec<Option<ClassId>> = vec![None; self.graph.patch_ids().count()];
        for (class, expected) in findings.all().filter_map(|found| self.claim(found)) {
            for &face in &expected.faces {
                let chance = |class: ClassId| self.reading.chances(face)[class.index()];
                let own = &mut ruled[face.index()];
                *own = own.filter(|&earlier| chance(earlier) >= chance(class)).or(Some(class));
            }
        }
        for (class, faces) in self.unclassed(findings) {
            let sure = faces.iter().filter(|&&face| self.reading.chances(face)[class.index()] >= SURE);
            if 2 * sure.count() >= faces.len() {
                faces.iter().for_each(|face| ruled[face.index()] = Some(class));
            }
        }
        self.graph.patch_ids().map(|face| ruled[face.index()].unwrap_or(self.reading.class(face).0)).collect()
    }

    /// The network's instances that share no face with a rule's feature of a class.
    fn unclassed(&self, findings: &Findings<'_>) -> Vec<(ClassId, Vec<PatchId>)> {
        let mut classed = vec![false; self.graph.patch_ids().len()];
        for (_, expected) in findings.all().filter_map(|found| self.claim(found)) {
            expected.faces.iter().for_each(|face| classed[face.index()] = true);
        }
        let mut instances = self.reading.instances(self.model);
        instances.retain(|(_, faces)| faces.iter().all(|face| !classed[face.index()]));
        instances
    }

    /// Those of them that have some face which no rule explains.
    pub fn unmatched(&self, findings: &Findings<'_>) -> Vec<(ClassId, Vec<PatchId>)> {
        let mut explained = vec![false; self.graph.patch_ids().len()];
        findings.all().flat_map(|found| &found.faces).for_each(|face| explained[face.index()] = true);
        let mut instances = self.unclassed(findings);
        instances.retain(|(_, faces)| faces.iter().any(|face| !explained[face.index()]));
        instances
    }
}

/// The mean chance of some links; `None` if there are none.
fn cohesion(links: &[([usize; 2], f32)]) -> Option<f64> {
    let sum: f32 = links.iter().map(|link| link.1).sum();
    (!links.is_empty()).then(|| rounded(f64::from(sum) / links.len() as f64, 3))
}

/// The faces outside the largest set that links of over the `least` chance join.
fn strays(faces: &[PatchId], links: &[([usize; 2], f32)], least: f32) -> Vec<PatchId> {
    let mut sets = UnionFind::new(faces.len());
    for ([a, b], _) in links.iter().filter(|link| link.1 > least) {
        sets.union(*a, *b);
    }
    let (leaders, mut sizes) = (sets.into_labeling(), vec![0; faces.len()]);
    leaders.iter().for_each(|&leader| sizes[leader] += 1);
    let largest = (0..faces.len()).max_by_key(|&leader| sizes[leader]);
    faces.iter().zip(leaders).filter(|face| Some(face.1) != largest).map(|face| *face.0).collect()
}
