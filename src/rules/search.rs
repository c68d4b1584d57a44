//! Runs a set's rules on one body in their order, and settles their claims.

use rustc_hash::FxHashMap;

use super::RuleSet;
use super::compile::Rule;
use super::evaluate::{Evaluator, Frame};
use super::found::{Found, Notes, describe};
use super::matching::{self, Match};
use super::types::KindId;
use super::value::FeatureId;
use super::vocabulary::{Opinion, World};
use crate::graph::{Aag, PatchId};
use crate::model::{Model, Reading};

/// The steps that one rule may take on a body, and more for each of its faces. A step is about
/// the work of one comparison.
const BUDGET: u64 = 100_000_000;
const BUDGET_PER_FACE: u64 = 100_000;

pub(super) fn budget(graph: &Aag<'_>) -> u64 {
    BUDGET + BUDGET_PER_FACE * graph.body.faces.len() as u64
}

/// A match that gave way to a feature that has one of its faces.
pub(super) struct Loss<'r> {
    pub rule: &'r Rule,
    pub faces: Vec<PatchId>,
    pub winner: FeatureId,
}

pub(super) struct Search<'a, 'r> {
    pub evaluator: Evaluator<'a>,
    /// What made each feature.
    pub made: Vec<(&'r Rule, Notes)>,
    /// Those of the last rules to run.
    pub losses: Vec<Loss<'r>>,
    /// A message for each rule that ran out of steps.
    pub stopped: Vec<String>,
    claimed: FxHashMap<(&'r str, PatchId), FeatureId>,
    seen: FxHashMap<(KindId, Vec<PatchId>), FeatureId>,
}

impl RuleSet {
    /// Rules in a row that claim from one pool compete as equals.
    pub(super) fn rounds(&self) -> impl Iterator<Item = &[Rule]> {
        self.rules.chunk_by(|a, b| a.claims.is_some() && a.claims == b.claims)
    }

    /// The rounds that must run before some kinds are all found, and the others. Running them in
    /// that order changes nothing that any rule sees.
    fn rounds_for(&self, kinds: &[KindId]) -> [Vec<&[Rule]>; 2] {
        let (mut read, mut needed, mut rest) = (kinds.to_vec(), Vec::<&[Rule]>::new(), Vec::new());
        for round in self.rounds().collect::<Vec<_>>().into_iter().rev() {
            let matters = |rule: &Rule| {
                let clashes = |later: &Rule| {
                    later.kind == rule.kind
                        || rule.reads.contains(&later.kind)
                        || rule.claims.is_some() && rule.claims == later.claims
                };
                read.contains(&rule.kind) || needed.iter().copied().flatten().any(clashes)
            };
            if round.iter().any(matters) {
                read.extend(round.iter().flat_map(|rule| &rule.reads));
                needed.push(round);
            } else {
                rest.push(round);
            }
        }
        [needed, rest].map(|rounds| rounds.into_iter().rev().collect())
    }

    pub(super) fn opinion<'a>(&self, model: &Model, reading: &'a Reading) -> Opinion<'a> {
        Opinion {
            reading,
            classes: self.globals.classes.iter().map(|name| model.class_named(name)).collect(),
        }
    }
}

impl<'a, 'r> Search<'a, 'r> {
    pub fn new(rules: &'a RuleSet, graph: &'a Aag<'a>, opinion: Option<&'a Opinion<'a>>) -> Self {
        Self {
            evaluator: Evaluator::new(
                World::new(graph, opinion, rules.globals.kinds.kinds.len()),
                &rules.functions,
            ),
            made: Vec::new(),
            losses: Vec::new(),
            stopped: Vec::new(),
            claimed: FxHashMap::default(),
            seen: FxHashMap::default(),
        }
    }

    /// Does some work within the budget; `who` says whose it is. The error is a message for the user.
    pub fn bounded<T>(
        &self,
        who: impl FnOnce() -> String,
        work: impl FnOnce(&Evaluator<'a>) -> T,
    ) -> Result<T, String> {
        let steps = budget(self.evaluator.world.graph);
        self.evaluator.allow(steps);
        let result = work(&self.evaluator);
        if !self.evaluator.is_spent() {
            return Ok(result);
        }
        // What functions gave after the last step is undefined, and must not be remembered.
        self.evaluator.forget_all();
        Err(format!(
            "{} was stopped at its budget of {} million steps; tie its variables and loops to nearby faces, as with `across(a)`",
            who(),
            steps / 1_000_000
        ))
    }

    /// Runs every rule. The error says which was the first to be stopped.
    pub fn run_all(&mut self, rules: &'r RuleSet) -> Result<(), String> {
        rules.rounds().for_each(|round| self.run(round));
        self.stopped.first().cloned().map_or(Ok(()), Err)
    }

    /// A rule that is stopped finds nothing.
    pub fn run(&mut self, round: &'r [Rule]) {
        let mut matches: Vec<Match<'r>> = Vec::new();
        for rule in round {
            match self.bounded(|| rule.title(), |evaluator| matching::matches(evaluator, rule)) {
                Ok(own) => matches.extend(own),
                Err(message) => self.stopped.push(format!(
                    "{message}. Its features are missing, and those of rules that read them may be wrong"
                )),
            }
        }
        matching::rank(&mut matches);
        self.losses.clear();
        let mut accepted = Vec::new();
        for Match { rule, instance, notes, .. } in matches {
            let (key, id) =
                ((rule.kind, instance.faces.faces().collect::<Vec<_>>()), FeatureId::new(self.made.len()));
            let claims = rule.claims.iter().flat_map(|pool| key.1.iter().map(|&face| (pool.as_str(), face)));
            match claims.clone().find_map(|claim| self.claimed.get(&claim)).or(self.seen.get(&key)) {
                Some(&winner) => self.losses.push(Loss { rule, faces: key.1, winner }),
                None if key.1.is_empty() => {}
                None => {
                    self.claimed.extend(claims.map(|claim| (claim, id)));
                    self.seen.insert(key, id);
                    self.made.push((rule, notes));
                    accepted.push((rule.kind, instance));
                }
            }
        }
        for rule in round.iter().filter(|rule| accepted.iter().any(|made| made.0 == rule.kind)) {
            self.evaluator.forget(rule.kind);
        }
        self.evaluator.world.add(accepted);
    }

    /// The features that one rule has made.
    pub fn features_of(&self, rule: &Rule) -> Vec<FeatureId> {
        let own = self.made.iter().enumerate().filter(|made| std::ptr::eq(made.1.0, rule));
        own.map(|made| FeatureId::new(made.0)).collect()
    }
}

/// What a rule set makes of a body.
#[derive(Default)]
pub(crate) struct Findings<'r> {
    pub features: Vec<Found<'r>>,
    /// A message for each rule that ran out of steps.
    pub stopped: Vec<String>,
}

/// None if the rules `may_decline` the body, and say that they do not suit it.
pub(crate) fn find_features<'r>(
    rules: &'r RuleSet,
    graph: &Aag<'_>,
    network: Option<(&Model, &Reading)>,
    may_decline: bool,
) -> Option<Findings<'r>> {
    let opinion = network.map(|(model, reading)| rules.opinion(model, reading));
    let mut search = Search::new(rules, graph, opinion.as_ref());
    let test = rules.verdicts.suits.filter(|_| may_decline);
    // A test that runs out of steps cannot rule the pack out, and the user hears of it.
    let passes = |search: &mut Search<'_, 'r>, test: &dyn Fn(&Evaluator<'_>) -> bool| {
        let verdict = search.bounded(|| "the file's `suits`".into(), test);
        verdict.map_err(|message| search.stopped.push(message)).unwrap_or(true)
    };
    let may_suit = |evaluator: &Evaluator<'_>| {
        test.map(|test| &rules.functions[test.index()]).is_none_or(|test| {
            let mut frame = Frame::new(&test.program);
            test.settled_conditions(&rules.functions)
                .into_iter()
                .all(|id| evaluator.holds(&test.program, &mut frame, id))
        })
    };
    if !passes(&mut search, &may_suit) {
        return None;
    }
    let [needed, rest] = rules.rounds_for(test.map_or(&[], |test| &rules.functions[test.index()].reads));
    needed.into_iter().for_each(|round| search.run(round));
    let suits = |evaluator: &Evaluator<'_>| test.is_none_or(|test| evaluator.call(test, &[]).truth());
    if search.stopped.is_empty() && !passes(&mut search, &suits) {
        return None;
    }
    rest.into_iter().for_each(|round| search.run(round));
    let shown = std::mem::take(&mut search.made).into_iter().enumerate().filter(|made| !made.1.0.hidden);
    let mut features = Vec::new();
    let described = search.bounded(
        || "the file's `expect`, `limits` or `flags`".into(),
        |evaluator| {
            features.extend(
                shown.map(|(id, (rule, notes))| describe(rules, rule, evaluator, FeatureId::new(id), notes)),
            );
        },
    );
    let lacking =
        described.err().map(|message| format!("{message}. Some classes, limits or flags are missing"));
    search.stopped.dedup();
    Some(Findings { features, stopped: search.stopped.into_iter().chain(lacking).collect() })
}
