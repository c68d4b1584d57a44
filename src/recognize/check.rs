//! Holds the rules' features against the network's, and settles each face's class.

use super::{Check, Status};
use crate::graph::{Aag, PatchId};
use crate::math::rounded;
use crate::model::{ClassId, Model, Reading};
use crate::rules::{Expected, Findings, Found};

/// The network confirms nothing that it gives less than this chance.
const SURE: f32 = 0.9;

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

    pub fn check(&self, found: &Found<'_>) -> Check {
        let Some((class, expected)) = self.claim(found) else { return Check::of(Status::RuleOnly) };
        let (reading, faces) = (self.reading, &expected.faces);
        let shared =
            |cluster: &[PatchId]| cluster.iter().filter(|face| faces.binary_search(face).is_ok()).count();
        let cluster = faces
            .iter()
            .map(|&face| reading.cluster_of(face))
            .max_by_key(|cluster| shared(cluster))
            .unwrap_or_default();
        let doubted = faces.iter().filter(|&&face| {
            reading.chances(face)[class.index()] < SURE || cluster.binary_search(&face).is_err()
        });
        let added = cluster.iter().filter(|face| expected.whole && faces.binary_search(face).is_err());
        let mut disputed: Vec<PatchId> = doubted.chain(added).copied().collect();
        if disputed.is_empty() && found.doubt {
            disputed.clone_from(faces);
        }
        let other = disputed.iter().map(|&face| reading.class(face).0).find(|&seen| seen != class);
        Check {
            status: if disputed.is_empty() { Status::Confirmed } else { Status::Disputed },
            link: reading.cohesion(faces).map(|chance| rounded(chance.into(), 3)),
            faces: self.graph.entity_ids(disputed),
            model_class: other.map(|class| self.model.class(class).name.clone()),
        }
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
