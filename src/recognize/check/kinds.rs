//! Holds a feature to its kind. The network is asked four things:
//!
//! 1. Do the faces that it is known by have its kind?
//! 2. Is it the right way up: is its floor a floor, and its top a top?
//! 3. Would the network drop a face of it?
//! 4. Would it add one?
//!
//! It must agree on all four to confirm the feature. To dispute it, it must be sure of another reading.

use super::bonds::{Bonds, Hold};
use super::{CrossCheck, NO_KIND, cohesion, words};
use crate::brep::SurfaceKind;
use crate::graph::PatchId;
use crate::model::{Grouping, LearnedKind, role_label};
use crate::recognize::{Check, Status};
use crate::rules::Found;

/// The network takes a face for something from this chance on.
const LIKELY: f32 = 0.5;
/// A confirmation needs this mean chance for the kind, and no face to add that has over that chance.
const KIND_CONFIRMED: f32 = 0.7;
const MOST_TO_ADD: f32 = 0.6;
/// Under these chances it disputes a kind if it sees another, a role if another face fits it, and a face.
const KIND_RULED_OUT: f32 = 0.05;
const ROLE_RULED_OUT: f32 = 0.01;
const FACE_RULED_OUT: f32 = 0.002;
/// Over this chance it disputes a feature for lacking a face.
const SURELY_MISSING: f32 = 0.8;
/// Exporters only approximate a free-form round, so radii that differ by this share are the same.
const SAME_RADIUS: f64 = 0.01;

/// Faces, each with a chance.
type Rated = Vec<(PatchId, f32)>;

/// What the network says of one feature.
struct Answers<'a> {
    bonds: Bonds<'a>,
    /// The faces that it is judged on.
    own: Vec<PatchId>,
    /// Their mean chance of having the kind.
    kind: f32,
    way_up: Option<WayUp<'a>>,
    /// The chance that each of them belongs.
    kept: Rated,
    /// Likewise for other faces.
    added: Rated,
    /// Whether it has said anything of how they all belong together.
    is_linked: bool,
}

/// A role that the model has learned, with the chance of the face that fits it best.
struct WayUp<'a> {
    role: &'a str,
    label: LearnedKind,
    faces: &'a [PatchId],
    chance: f32,
}

fn those(faces: &[(PatchId, f32)], test: impl Fn(f32) -> bool) -> Vec<PatchId> {
    let mut faces: Vec<_> =
        faces.iter().filter(|&&(_, chance)| test(chance)).map(|&(face, _)| face).collect();
    faces.sort_unstable();
    faces.dedup();
    faces
}

impl CrossCheck<'_> {
    pub(super) fn check_kind(&self, kind: LearnedKind, found: &Found<'_>) -> Check {
        let answers = self.ask(kind, found);
        let link = cohesion(&self.reading.links_among(&found.known_by, Grouping::Feature(kind)));
        let check = (self.other_kind(found, &answers))
            .or_else(|| self.sideways(found, &answers))
            .or_else(|| self.smaller(found, &answers))
            .or_else(|| self.larger(found, &answers))
            .or_else(|| found.doubt.then(|| self.regrouped(&found.known_by)))
            .unwrap_or_else(|| {
                Check::of(if self.agrees(found, &answers) { Status::Confirmed } else { Status::RuleOnly })
            });
        Check { link, ..check }
    }

    fn ask<'a>(&'a self, kind: LearnedKind, found: &'a Found<'_>) -> Answers<'a> {
        let bonds = Bonds { reading: self.reading, kind };
        let own = self.judged_faces(bonds, found);
        let mut kept: Rated = own.iter().map(|&face| (face, bonds.chance(face))).collect();
        let Hold { is_whole, weakest } = bonds.hold(&own);
        if let Some((link, strays)) = weakest {
            kept.extend(strays.into_iter().map(|face| (face, link)));
        }
        let mut added = if self.reading.has_links_by_kind() { bonds.missing(&own) } else { Vec::new() };
        added.retain(|&(face, _)| {
            found.faces.binary_search(&face).is_err() && !self.is_of_neighbour(face, found)
        });
        // Only the nearest faces on an axis are paired, and an older model has no links through fillets.
        let is_on_one_axis = own.iter().all(|&face| self.graph.coaxial(face, own[0]));
        let is_linked = is_whole || is_on_one_axis || !self.reading.has_links_by_kind();
        Answers {
            bonds,
            kind: self.mean_chance(kind, &own),
            way_up: self.way_up(found),
            own,
            kept,
            added,
            is_linked,
        }
    }

    /// Those that it is known by, but for rounds and chamfers between them. Some rules count a cut's
    /// corners among its walls, which is no mistake.
    fn judged_faces(&self, bonds: Bonds<'_>, found: &Found<'_>) -> Vec<PatchId> {
        let is_easing = |face: PatchId| self.graph.easing(face).is_some();
        let has_others = found.known_by.iter().any(|&face| !is_easing(face));
        let is_judged = |&face: &PatchId| !has_others || !is_easing(face) || bonds.chance(face) > LIKELY;
        found.known_by.iter().copied().filter(is_judged).collect()
    }

    /// For each feature of this one's kind that is known by `face`, how many faces the two share.
    fn shared_with_holders(&self, face: PatchId, found: &Found<'_>) -> impl Iterator<Item = usize> {
        let holders = self.holders[face.index()].iter().map(|&place| &self.features[place]);
        holders
            .filter(|other| other.kind == found.kind)
            .map(|other| found.known_by.iter().filter(|own| other.faces.binary_search(own).is_ok()).count())
    }

    /// Whether `face` is in another feature of the kind that has some of this one's faces, but not all.
    /// Two pockets with a low rib between them share walls, crossing slots a floor, and webs an underside.
    fn is_of_neighbour(&self, face: PatchId, found: &Found<'_>) -> bool {
        self.shared_with_holders(face, found).any(|shared| (1..found.known_by.len()).contains(&shared))
    }

    fn mean_chance(&self, kind: LearnedKind, faces: &[PatchId]) -> f32 {
        faces.iter().map(|&face| self.reading.kind_chance(face, kind)).sum::<f32>() / faces.len() as f32
    }

    /// One face that fits a role is enough, as rules count pads and eased edges in it too.
    fn way_up<'a>(&self, found: &'a Found<'_>) -> Option<WayUp<'a>> {
        let rated = |(role, faces): &'a (&str, Vec<PatchId>)| {
            let label = self.model.kind_named(&role_label(found.kind, role))?;
            let chance = faces.iter().map(|&face| self.reading.kind_chance(face, label)).fold(0.0, f32::max);
            Some(WayUp { role, label, faces, chance })
        };
        found.roles.iter().filter_map(rated).min_by(|a, b| a.chance.total_cmp(&b.chance))
    }

    fn agrees(&self, found: &Found<'_>, answers: &Answers<'_>) -> bool {
        answers.kind >= KIND_CONFIRMED
            && answers.is_linked
            && answers.way_up.as_ref().is_none_or(|way_up| way_up.chance >= LIKELY)
            && answers.kept.iter().all(|&(_, chance)| chance >= LIKELY)
            && answers.added.iter().all(|&(_, chance)| chance <= MOST_TO_ADD)
            && !self.takes_round_for_wall(found, &answers.own)
    }

    /// Whether a rule states no radius for a round that it is known by, and that the network would drop.
    fn takes_round_for_wall(&self, found: &Found<'_>, judged: &[PatchId]) -> bool {
        let is_stated = |radius: f64| {
            let mut sizes = found.measures.iter().filter_map(|(.., value)| value.number());
            sizes.any(|size| (size - radius.abs()).abs() <= SAME_RADIUS * size)
        };
        let spared = found.known_by.iter().filter(|face| judged.binary_search(face).is_err());
        let mut rounds =
            spared.map(|&face| self.graph.patch(face)).filter(|patch| patch.kind != SurfaceKind::Plane);
        rounds.any(|round| !round.ball_radius.is_some_and(is_stated))
    }

    fn other_kind(&self, found: &Found<'_>, Answers { bonds, own, kind, .. }: &Answers<'_>) -> Option<Check> {
        if *kind >= KIND_RULED_OUT {
            return None;
        }
        let kinds = self.model.kinds().filter_map(|name| Some((name, self.model.kind_named(name)?)));
        let rated = kinds.map(|(name, other)| (name, other, self.mean_chance(other, own)));
        let (name, other, _) =
            rated.filter(|&(.., chance)| chance > LIKELY).max_by(|(.., a), (.., b)| a.total_cmp(b))?;
        let faces = Bonds { kind: other, ..*bonds }.feature_at(own);
        let check = self.disputed(own, words::other_kind(name, found.kind), &faces);
        Some(Check { model_class: Some(name.into()), ..check })
    }

    fn sideways(&self, found: &Found<'_>, answers: &Answers<'_>) -> Option<Check> {
        let WayUp { role, label, faces, .. } =
            answers.way_up.as_ref().filter(|own| own.chance < ROLE_RULED_OUT)?;
        let chance = |face: &PatchId| self.reading.kind_chance(*face, *label);
        let best = |faces: &mut dyn Iterator<Item = PatchId>| {
            faces.filter(|face| chance(face) > LIKELY).max_by(|a, b| chance(a).total_cmp(&chance(b)))
        };
        let mut beside = answers.own.iter().flat_map(|&face| self.graph.joins(face)).map(|join| join.beyond);
        let better = [best(&mut answers.own.iter().copied()).or_else(|| best(&mut beside))?];
        Some(self.disputed(
            faces,
            words::sideways(found.kind, role, &self.ids(faces), &self.ids(&better)),
            &better,
        ))
    }

    /// A face is dropped if it lacks the kind, or if it is of another feature.
    fn smaller(&self, found: &Found<'_>, Answers { own, kind, kept, .. }: &Answers<'_>) -> Option<Check> {
        kept.iter().find(|&&(_, chance)| chance < FACE_RULED_OUT)?;
        let dropped = those(kept, |chance| chance < LIKELY);
        let rest: Vec<PatchId> = own.iter().copied().filter(|face| !dropped.contains(face)).collect();
        Some(match rest.is_empty() || *kind < KIND_RULED_OUT {
            true => Check {
                model_class: Some(NO_KIND.into()),
                ..self.disputed(own, words::no_kind(found.kind), &[])
            },
            false => self.disputed(&dropped, words::smaller(found.kind, &self.ids(&dropped)), &rest),
        })
    }

    /// Two cases only withhold a confirmation. Whether two whole features that share no face are one is a
    /// matter of custom, as for the bores on either side of a gap. And a face that is linked with only one
    /// of several may be of a neighbour that shares that one, unless they meet and the rules know of none.
    fn larger(&self, found: &Found<'_>, Answers { bonds, own, added, .. }: &Answers<'_>) -> Option<Check> {
        let is_apart = |face: PatchId| self.shared_with_holders(face, found).any(|shared| shared == 0);
        let is_close = |face: PatchId| {
            let mut met = self.graph.joins(face).iter().map(|join| join.beyond);
            met.any(|other| own.binary_search(&other).is_ok() && !self.is_of_neighbour(other, found))
                || bonds.links_to(face, own).len() >= own.len().min(2)
        };
        added.iter().find(|&&(face, chance)| chance > SURELY_MISSING && !is_apart(face) && is_close(face))?;
        let added = those(added, |chance| chance > LIKELY);
        Some(self.disputed(&added, words::larger(found.kind, &self.ids(&added)), &bonds.feature_at(own)))
    }
}
