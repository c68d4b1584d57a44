//! Which match won against another, and why.

use egg::Id;

use crate::graph::PatchId;
use crate::rules::RuleSet;
use crate::rules::author::words::{face_list, quantity};
use crate::rules::compile::Rule;
use crate::rules::language::program::Op;
use crate::rules::language::types::{KindId, Type};
use crate::rules::language::value::FeatureId;
use crate::rules::run::contest::Defeat;
use crate::rules::run::search::{Cause, Loss, Made, Search};

/// The most lost matches that are told of, besides those that the rules' own accounts come to.
pub(super) const MOST_LOSSES: usize = 4;

/// Why a match lost to a rival, as the end of a sentence and perhaps another. None if it lost otherwise.
pub(super) fn account(search: &Search<'_, '_>, loss: &Loss<'_>) -> Option<String> {
    let world = &search.evaluator.world;
    let faces = |id: FeatureId| face_list(&world.graph.entity_ids(world.faces_in(&id.into())));
    match loss.cause {
        Cause::Refused(..) => None,
        Cause::Claimed(winner) => {
            let made = search.made(winner)?;
            let reason = deciding_evidence(search, loss, made).filter(|_| !loss.rule.rivalry.is_plain());
            let claim = format!("{} claimed the faces first, for {}.", made.rule.title(), faces(winner));
            Some(claim + &reason.unwrap_or_default())
        }
        Cause::Outdone(Defeat { winner, held, is_of_edges }) => {
            let made = search.made(winner)?;
            let reason = deciding_evidence(search, loss, made);
            Some(format!(
                "it lost the contest `{}` to {}, with the faces {}.\n  Better matches hold {:.0}% of its {}.{}",
                loss.rule.rivalry.contest.as_ref()?,
                made.rule.title(),
                faces(winner),
                100.0 * held,
                if is_of_edges { "edges" } else { "area" },
                reason.as_deref().unwrap_or("\n  An earlier round accepted the winner."),
            ))
        }
    }
}

/// A line with the first evidence that differs, if both matches are of one round.
fn deciding_evidence(search: &Search<'_, '_>, loss: &Loss<'_>, winner: &Made<'_>) -> Option<String> {
    if !search.is_of_last_round(winner.id) {
        return None;
    }
    let column = winner.merit.first_difference(&loss.merit)?;
    let mut tables = [winner.rule, loss.rule].into_iter().flat_map(|rule| &rule.rivalry.evidence);
    let Some(evidence) = tables.find(|evidence| evidence.column == column) else {
        return Some("\n  Their evidence is nearly tied, and the network chose the winner.".into());
    };
    let name = evidence.name.as_ref().map_or("prefer".into(), |name| name.unescaped());
    let values = [winner.merit.get(column), loss.merit.get(column)];
    let mut words = values.map(|value| quantity(value, evidence.of));
    if words[0] == words[1] && evidence.of != Type::TRUTH {
        words = values.map(|value| format!("{:.6e}", value * evidence.of.dimension().output_scale()));
    }
    let [theirs, own] = words;
    Some(format!("\n  The first evidence that differs is `{name}`: {theirs} for the winner, against {own}."))
}

/// A match that lost by its evidence, and has some of the picked faces.
pub(super) struct Loser<'r> {
    pub rule: &'r Rule,
    pub faces: Vec<PatchId>,
    /// How many of the picked faces it has.
    pub picked: usize,
    pub words: String,
}

/// Those of the last round that are of some kinds.
pub(super) fn losers<'r>(search: &Search<'_, 'r>, kinds: &[KindId], picked: &[PatchId]) -> Vec<Loser<'r>> {
    let loser = |loss: &Loss<'r>| {
        let picked = picked.iter().filter(|face| loss.faces.binary_search(face).is_ok()).count();
        let world = &search.evaluator.world;
        // The same feature found again has lost nothing.
        let is_twin = matches!(loss.cause, Cause::Claimed(winner)
            if world.kind_of(winner) == loss.rule.kind && world.faces_in(&winner.into()) == loss.faces);
        if picked == 0 || is_twin {
            return None;
        }
        let faces = face_list(&world.graph.entity_ids(loss.faces.iter().copied()));
        let words =
            format!("A match of {} has the faces {faces}, but {}", loss.rule.title(), account(search, loss)?);
        Some(Loser { rule: loss.rule, faces: loss.faces.clone(), picked, words })
    };
    let losses = search.losses.iter().filter(|loss| kinds.contains(&loss.rule.kind));
    losses.filter(|loss| !loss.rule.rivalry.is_plain()).filter_map(loser).collect()
}

/// A kind, and all those from whose features its rules' variables come, at any depth.
pub(super) fn lineage(rules: &RuleSet, kind: KindId) -> Vec<KindId> {
    let mut kinds = vec![kind];
    // A rule builds only on earlier ones.
    for rule in rules.rules.iter().rev() {
        if kinds.contains(&rule.kind) {
            kinds.extend(ranged_over(rules, rule));
            kinds.sort_unstable();
            kinds.dedup();
        }
    }
    kinds
}

fn ranged_over(rules: &RuleSet, rule: &Rule) -> Vec<KindId> {
    let mut kinds = Vec::new();
    let mut seen = rustc_hash::FxHashSet::<Id>::default();
    let mut waiting = rule.lists.clone();
    while let Some(id) = waiting.pop() {
        let node = rule.program.node(id);
        match node.op {
            Op::Kind(kind) => kinds.push(kind),
            Op::Defined(function) => kinds.extend(&rules.functions[function.index()].reads),
            _ => {}
        }
        waiting.extend(node.args.iter().filter(|&&arg| seen.insert(arg)));
    }
    kinds
}
