//! The order in which a set's rules run, so that a pack which does not suit a body finds that out soon.

use std::ops::Range;

use egg::Id;

use super::functions::Function;
use super::rule::Rule;
use crate::rules::language::program::Op;
use crate::rules::language::types::KindId;

/// Rules in a row that name one pool or contest compete as equals, and run as one round. Any other rule is
/// a round by itself. A round is given by the places of its rules.
pub(crate) type Round = Range<usize>;

pub(crate) struct Schedule {
    /// All rounds, in the order of the files.
    pub rounds: Vec<Round>,
    /// The conditions of `suits` that read no features, and so are tried before any rule.
    pub first_conditions: Vec<Id>,
    /// The rounds that `suits` needs, and the others. Running them in that order changes nothing
    /// that any rule sees.
    pub before_suits: Vec<Round>,
    pub after_suits: Vec<Round>,
}

impl Schedule {
    pub(super) fn of(rules: &[Rule], suits: Option<&Function>, functions: &[Function]) -> Self {
        let mut rounds: Vec<Round> = Vec::new();
        for round in rules.chunk_by(|a, b| a.rivalry.meets(&b.rivalry)) {
            let start = rounds.last().map_or(0, |last| last.end);
            rounds.push(start..start + round.len());
        }
        let [before_suits, after_suits] = split(rules, &rounds, suits.map_or(&[], |suits| &suits.reads));
        let first_conditions =
            suits.map(|suits| featureless_conditions(suits, functions)).unwrap_or_default();
        Self { rounds, first_conditions, before_suits, after_suits }
    }
}

/// The rounds that must run before some kinds are all found, and the others.
fn split(rules: &[Rule], rounds: &[Round], kinds: &[KindId]) -> [Vec<Round>; 2] {
    let (mut read, mut needed, mut rest) = (kinds.to_vec(), Vec::<Round>::new(), Vec::new());
    for round in rounds.iter().rev().cloned() {
        let matters = |rule: &Rule| {
            let clashes = |later: &Rule| {
                later.kind == rule.kind
                    || rule.reads.contains(&later.kind)
                    || rule.rivalry.meets(&later.rivalry)
            };
            read.contains(&rule.kind) || needed.iter().flat_map(|later| &rules[later.clone()]).any(clashes)
        };
        if rules[round.clone()].iter().any(matters) {
            read.extend(rules[round.clone()].iter().flat_map(|rule| &rule.reads));
            needed.push(round);
        } else {
            rest.push(round);
        }
    }
    [needed, rest].map(|rounds| rounds.into_iter().rev().collect())
}

/// Those of the conditions that `and` joins in a function's result which no feature can change.
fn featureless_conditions(function: &Function, functions: &[Function]) -> Vec<Id> {
    let (mut conditions, mut reads) = (Vec::new(), Vec::<bool>::new());
    for node in &function.program.nodes {
        let own = match node.op {
            Op::Defined(id) => !functions[id.index()].reads.is_empty(),
            op => matches!(op, Op::Kind(_)),
        };
        reads.push(own || node.args.iter().any(|&arg| reads[usize::from(arg)]));
    }
    function.program.conjuncts(function.result, &mut conditions);
    conditions.retain(|&id| !reads[usize::from(id)]);
    conditions
}
