//! Holds the rules' features against the network's, and settles each face's class.
//!
//! The network confirms only what it is sure of, and disputes only where it is sure of something else.
//! Between the two it has no opinion, and the feature is `rule_only`.

use petgraph::unionfind::UnionFind;

use super::{Check, Status};
use crate::graph::{Aag, PatchId};
use crate::math::rounded;
use crate::model::{ClassId, Grouping, LearnedKind, Model, Reading};
use crate::rules::{Expected, Findings, Found};

/// The network is sure of a class or a link that it gives this chance.
const SURE: f32 = 0.9;
/// A kind is confirmed from this mean chance on, if no face is surely against it.
const KIND_CONFIRMED: f32 = 0.7;
/// A kind, or a link within a feature, is ruled out under this chance.
const RULED_OUT: f32 = 0.02;
/// A feature that no rule has found needs this chance for its class on each face.
const UNMATCHED_SURE: f32 = 0.98;
/// What the network says of faces that it takes for no kind at all.
const NO_KIND: &str = "no_feature";

pub(super) struct CrossCheck<'a> {
    pub graph: &'a Aag<'a>,
    pub model: &'a Model,
    pub reading: &'a Reading,
}

impl CrossCheck<'_> {
    /// The feature's class and faces, if the network has that class.
    fn claim<'f>(&self, found: &'f Found<'_>) -> Option<(ClassId, &'f Expected<'f>)> {
        let expected = found.expected.as_ref().filter(|expected| !expected.faces.is_empty())?;
        Some((self.model.class_named(expected.class)?, expected))
    }

    /// A feature is held to its kind, if the model has learned that, and else to its class.
    pub fn check(&self, found: &Found<'_>) -> Check {
        match self.model.kind_named(found.kind).filter(|_| !found.known_by.is_empty()) {
            Some(kind) => self.check_kind(kind, found),
            None => self.check_class(found),
        }
    }

    fn check_kind(&self, kind: LearnedKind, found: &Found<'_>) -> Check {
        let (reading, faces) = (self.reading, &found.known_by[..]);
        let mean_chance = |kind: usize| {
            faces.iter().map(|&face| reading.kind_chances(face)[kind]).sum::<f32>() / faces.len() as f32
        };
        let links = reading.links_among(faces, Grouping::Feature);
        // Faces that are not even paired say nothing of each other.
        let is_parted = |least: f32| strays(faces, &links, least).len() > strays(faces, &links, -1.0).len();
        let check = Check { link: cohesion(&links), ..Check::of(Status::RuleOnly) };
        if mean_chance(kind.index()) < RULED_OUT {
            let others = self.model.kinds().enumerate().map(|(place, name)| (name, mean_chance(place)));
            let other = others.filter(|other| other.1 > 0.5).max_by(|a, b| a.1.total_cmp(&b.1));
            return self.disputed(faces.into(), Some(other.map_or(NO_KIND, |other| other.0)), check);
        }
        if is_parted(RULED_OUT) || found.doubt {
            return self.disputed(
                if found.doubt { faces.into() } else { strays(faces, &links, RULED_OUT) },
                None,
                check,
            );
        }
        let is_allowed = |&face: &PatchId| reading.kind_chances(face)[kind.index()] >= RULED_OUT;
        let agrees = mean_chance(kind.index()) >= KIND_CONFIRMED
            && faces.iter().all(is_allowed)
            && !is_parted(1.0 - SURE);
        Check { status: if agrees { Status::Confirmed } else { Status::RuleOnly }, ..check }
    }

    pub fn check_class(&self, found: &Found<'_>) -> Check {
        let Some((class, expected)) = self.claim(found) else { return Check::of(Status::RuleOnly) };
        let (reading, faces) = (self.reading, &expected.faces[..]);
        let links = reading.links_among(faces, Grouping::Instance);
        let check = Check { link: cohesion(&links), ..Check::of(Status::RuleOnly) };
        let chance = |face: PatchId| reading.chances(face)[class.index()];
        let refused: Vec<PatchId> = faces.iter().copied().filter(|&face| chance(face) < 1.0 - SURE).collect();
        if let Some(&face) = refused.first() {
            return self.disputed(refused, Some(&self.model.class(reading.class(face).0).name), check);
        }
        let cluster = reading.cluster_of(faces[0]);
        let is_joined = faces.iter().all(|face| cluster.binary_search(face).is_ok());
        let regrouped = match is_joined {
            true if expected.whole && cluster.len() > faces.len() => self.surely_added(faces, cluster),
            true => Vec::new(),
            false => strays(faces, &links, 1.0 - SURE),
        };
        if !regrouped.is_empty() || found.doubt {
            return self.disputed(if regrouped.is_empty() { faces.into() } else { regrouped }, None, check);
        }
        let agrees = is_joined
            && (!expected.whole || cluster.len() == faces.len())
            && faces.iter().all(|&face| chance(face) >= SURE);
        Check { status: if agrees { Status::Confirmed } else { Status::RuleOnly }, ..check }
    }

    /// The other faces of their cluster that sure links join to `faces`.
    fn surely_added(&self, faces: &[PatchId], cluster: &[PatchId]) -> Vec<PatchId> {
        let is_own = |face: &PatchId| faces.binary_search(face).is_ok();
        let links = self.reading.links_among(cluster, Grouping::Instance).into_iter();
        let sure = links.filter(|link| link.1 >= SURE).map(|link| link.0.map(|place| cluster[place]));
        sure.filter(|ends| ends.iter().any(is_own)).flatten().filter(|face| !is_own(face)).collect()
    }

    fn disputed(&self, mut faces: Vec<PatchId>, other: Option<&str>, check: Check) -> Check {
        faces.sort_unstable();
        faces.dedup();
        Check {
            status: Status::Disputed,
            faces: self.graph.entity_ids(faces),
            model_class: other.map(String::from),
            ..check
        }
    }

    /// Whether the network is sure enough of an instance that no rule has found to raise it as a feature.
    pub fn is_sure_of(&self, class: ClassId, faces: &[PatchId]) -> bool {
        let has_kind = |&face: &PatchId| self.reading.kind_chances(face).iter().any(|&chance| chance >= SURE);
        faces.iter().all(|&face| self.reading.chances(face)[class.index()] >= UNMATCHED_SURE)
            && (self.model.kinds.is_empty() || faces.iter().all(has_kind))
    }

    /// For each patch: the class of its feature if a rule gives one, the likelier if several do,
    /// and else the network's own.
    pub fn classes(&self, findings: &Findings<'_>) -> Vec<ClassId> {
        let mut ruled: Vec<Option<ClassId>> = vec![None; self.graph.patch_ids().count()];
        for (class, expected) in findings.all().filter_map(|found| self.claim(found)) {
            for &face in &expected.faces {
                let chance = |class: ClassId| self.reading.chances(face)[class.index()];
                let own = &mut ruled[face.index()];
                *own = own.filter(|&earlier| chance(earlier) >= chance(class)).or(Some(class));
            }
        }
        self.graph.patch_ids().map(|face| ruled[face.index()].unwrap_or(self.reading.class(face).0)).collect()
    }

    /// The network's features that share no face with a rule's feature of a class, and that have
    /// some face which no rule explains.
    pub fn unmatched(&self, findings: &Findings<'_>) -> Vec<(ClassId, Vec<PatchId>)> {
        let count = self.graph.patch_ids().count();
        let (mut explained, mut classed) = (vec![false; count], vec![false; count]);
        for feature in findings.all() {
            feature.faces.iter().for_each(|face| explained[face.index()] = true);
            self.claim(feature)
                .iter()
                .flat_map(|claim| &claim.1.faces)
                .for_each(|face| classed[face.index()] = true);
        }
        let mut instances = self.reading.instances(self.model);
        instances.retain(|(_, faces)| {
            faces.iter().all(|face| !classed[face.index()])
                && faces.iter().any(|face| !explained[face.index()])
        });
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
