//! Lets the network choose between matches of a contest whose evidence is nearly tied.

use rustc_hash::FxHashMap;

use super::matching::Match;
use super::ranking::Merit;
use crate::graph::{Aag, PatchId};
use crate::model::{Model, Reading};
use crate::rules::language::types::Type;

/// Two lengths or areas are nearly tied if the less is this share of the greater.
const NEARLY: f64 = 0.8;
/// The network must find the other reading likelier by this much.
const MARGIN: f32 = 0.5;
/// A face that is in more matches than this tells little of any, and would cost their square.
const MOST_HOLDERS: usize = 64;

/// What a match holds some of its faces to be: a kind, or a role such as `pocket.bottom`.
#[derive(Clone, PartialEq)]
pub(crate) struct Claim<'r> {
    pub label: &'r str,
    pub faces: Vec<PatchId>,
}

/// A match, as the network is asked about it.
#[derive(Clone)]
pub(crate) struct Candidate<'r> {
    pub faces: Vec<PatchId>,
    pub claims: Vec<Claim<'r>>,
}

impl Candidate<'_> {
    /// The first of its claims names it.
    pub fn kind(&self) -> &str {
        self.claims.first().map_or("", |claim| claim.label.split('.').next().unwrap_or_default())
    }

    /// That of its least likely claim. None if the model has not learned them all.
    fn chance(&self, model: &Model, reading: &Reading) -> Option<f32> {
        let of_claim = |claim: &Claim<'_>| {
            let label = model.kind_named(claim.label)?;
            let sum: f32 = claim.faces.iter().map(|&face| reading.kind_chance(face, label)).sum();
            Some(sum / claim.faces.len() as f32)
        };
        self.claims.iter().try_fold(1.0, |least: f32, claim| Some(least.min(of_claim(claim)?)))
    }
}

/// Two readings of the same faces. By its evidence the leader is as good or a little better.
#[derive(Clone)]
pub(crate) struct Tie<'r> {
    pub leader: Candidate<'r>,
    pub rival: Candidate<'r>,
    /// Their places among the matches of their round.
    places: [usize; 2],
}

impl Tie<'_> {
    pub fn is_overturned(&self, model: &Model, reading: &Reading) -> bool {
        let chances = self.rival.chance(model, reading).zip(self.leader.chance(model, reading));
        chances.is_some_and(|(rival, leader)| rival > leader + MARGIN)
    }
}

/// The ties among the matches of one round.
pub(super) fn ties<'r>(graph: &Aag<'_>, matches: &[Match<'r>]) -> Vec<Tie<'r>> {
    let candidate = |own: &Match<'r>| Candidate {
        faces: own.instance.faces.faces().collect(),
        claims: own.claims.clone(),
    };
    let advised = || matches.iter().enumerate().filter(|(_, own)| !own.claims.is_empty());
    let mut holding: FxHashMap<PatchId, Vec<usize>> = FxHashMap::default();
    for (place, own) in advised() {
        own.instance.faces.faces().for_each(|face| holding.entry(face).or_default().push(place));
    }
    let mut ties = Vec::new();
    for (place, leader) in advised() {
        let mut shared: FxHashMap<usize, usize> = FxHashMap::default();
        for others in
            leader.instance.faces.faces().map(|face| &holding[&face]).filter(|all| all.len() <= MOST_HOLDERS)
        {
            others.iter().for_each(|&other| *shared.entry(other).or_default() += 1);
        }
        let mut rivals: Vec<usize> =
            shared.into_iter().filter(|&(_, count)| count >= 2).map(|(other, _)| other).collect();
        rivals.sort_unstable();
        for other in rivals.into_iter().filter(|&other| matches[other].claims != leader.claims) {
            if is_nearly_tied(leader, &matches[other]) {
                let tie = Tie {
                    leader: candidate(leader),
                    rival: candidate(&matches[other]),
                    places: [place, other],
                };
                ties.extend(overlap(graph, &tie).then_some(tie));
            }
        }
    }
    ties
}

fn is_nearly_tied(leader: &Match<'_>, rival: &Match<'_>) -> bool {
    let Some(column) = leader.merit.first_difference(&rival.merit) else { return true };
    let (better, worse) = (leader.merit.get(column), rival.merit.get(column));
    let mut evidence = leader.rule.rivalry.evidence.iter().filter(|evidence| evidence.column == column);
    // Counts and truths are equal or not.
    let is_size = evidence.any(|evidence| evidence.of != Type::TRUTH && evidence.of != Type::NUMBER);
    is_size && better > worse && better - worse < (1.0 - NEARLY) * better.abs().max(worse.abs())
}

/// Whether the rival has most of the leader's area.
fn overlap(graph: &Aag<'_>, Tie { leader, rival, .. }: &Tie<'_>) -> bool {
    let area = |face: &PatchId| graph.patch(*face).area;
    let shared = leader.faces.iter().filter(|face| rival.faces.binary_search(face).is_ok());
    2.0 * shared.map(area).sum::<f64>() > leader.faces.iter().map(area).sum()
}

/// Puts the rival of each tie just ahead of its leader.
pub(super) fn overturn(ties: &[Tie<'_>], matches: &mut [Match<'_>]) {
    let columns =
        matches.iter().flat_map(|own| &own.rule.rivalry.evidence).map(|evidence| evidence.column + 1);
    let last = columns.max().unwrap_or(0);
    let leads: Vec<Merit> = ties.iter().map(|tie| matches[tie.places[0]].merit.clone()).collect();
    for (tie, mut merit) in ties.iter().zip(leads) {
        merit.set(last, 1.0);
        let rival = &mut matches[tie.places[1]].merit;
        if merit.first_difference(rival).is_some_and(|column| merit.get(column) > rival.get(column)) {
            *rival = merit;
        }
    }
}
