//! Runs a set's rules on one body in their order, and settles their claims and contests.

use rustc_hash::{FxHashMap, FxHashSet};

use super::advice::{self, Candidate, Tie};
use super::contest::{Contests, Defeat};
use super::evaluate::{Evaluator, Frame};
use super::found::{Expected, Found, Notes, describe};
use super::matching::{self, Match};
use super::ranking::{self, Merit};
use crate::graph::{Aag, PatchId};
use crate::model::{Model, Reading};
use crate::rules::RuleSet;
use crate::rules::compile::{Output, Round, Rule};
use crate::rules::language::types::KindId;
use crate::rules::language::value::FeatureId;
use crate::rules::language::vocabulary::{Instance, Prediction, World};

/// The steps that one rule may take on a body, and more for each of its faces. A step is about
/// the work of one comparison.
const BUDGET: u64 = 100_000_000;
const BUDGET_PER_FACE: u64 = 100_000;

/// A feature, with the rule that made it.
pub(crate) struct Made<'r> {
    pub id: FeatureId,
    pub rule: &'r Rule,
    pub merit: Merit,
    pub notes: Notes<'r>,
}

/// A match that did not become a feature.
pub(crate) struct Loss<'r> {
    pub rule: &'r Rule,
    pub faces: Vec<PatchId>,
    pub merit: Merit,
    pub cause: Cause<'r>,
}

pub(crate) enum Cause<'r> {
    /// This feature has claimed one of its faces.
    Claimed(FeatureId),
    /// Better matches of its contest hold most of its stake.
    Outdone(Defeat),
    /// It failed a condition of this extension, to which it was this draft.
    Refused(&'r Rule, FeatureId),
}

pub(crate) struct Search<'a, 'r> {
    rules: &'r RuleSet,
    pub evaluator: Evaluator<'a>,
    /// In the order of their ids.
    made: Vec<Made<'r>>,
    /// How many of those are from before the last round.
    made_earlier: usize,
    /// Those of the last round.
    pub losses: Vec<Loss<'r>>,
    /// A message for each rule that ran out of steps.
    pub stopped: Vec<String>,
    claimed: FxHashMap<(&'r str, PatchId), FeatureId>,
    contests: Contests<'r>,
    seen: FxHashMap<(KindId, Vec<PatchId>), FeatureId>,
    contested: Vec<PatchId>,
    ties: Vec<Tie<'r>>,
}

impl RuleSet {
    pub(crate) fn prediction<'a>(&self, model: &'a Model, reading: &'a Reading) -> Prediction<'a> {
        Prediction {
            model,
            reading,
            classes: self.globals.classes.iter().map(|name| model.class_named(name)).collect(),
        }
    }
}

impl<'a, 'r> Search<'a, 'r> {
    pub fn new(rules: &'r RuleSet, graph: &'a Aag<'a>, prediction: Option<&'a Prediction<'a>>) -> Self
    where
        'r: 'a,
    {
        let world = World::new(graph, prediction, rules.globals.kinds.kinds.len());
        Self {
            rules,
            evaluator: Evaluator::new(world, &rules.functions),
            made: Vec::new(),
            made_earlier: 0,
            losses: Vec::new(),
            stopped: Vec::new(),
            claimed: FxHashMap::default(),
            contests: Contests::default(),
            seen: FxHashMap::default(),
            contested: Vec::new(),
            ties: Vec::new(),
        }
    }

    /// Does some work within the budget; `who` says whose it is. The error is a message for the user.
    pub fn bounded<T>(
        &self,
        who: impl FnOnce() -> String,
        work: impl FnOnce(&Evaluator<'a>) -> T,
    ) -> Result<T, String> {
        let steps = BUDGET + BUDGET_PER_FACE * self.evaluator.world.graph.body.faces.len() as u64;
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

    /// The work of one rule. If that is stopped, the rule finds nothing.
    fn work_of<T>(&mut self, rule: &Rule, work: impl FnOnce(&Evaluator<'a>) -> Vec<T>) -> Vec<T> {
        self.bounded(|| rule.title(), work).unwrap_or_else(|message| {
            let effect = "Its features are missing, and those of rules that read them may be wrong";
            self.stopped.push(format!("{message}. {effect}"));
            Vec::new()
        })
    }

    /// Runs every rule. The error says which was the first to be stopped.
    pub fn run_all(&mut self) -> Result<(), String> {
        self.rules.schedule.rounds.iter().for_each(|round| self.run(round));
        self.stopped.first().cloned().map_or(Ok(()), Err)
    }

    pub fn run(&mut self, round: &Round) {
        let (rules, mut matches) = (self.rules, Vec::new());
        self.losses.clear();
        for rule in &rules.rules[round.clone()] {
            let mut own = self.work_of(rule, |evaluator| matching::matches(evaluator, rule));
            for each in &mut own {
                if let Some(source) = each.source.and_then(|id| self.made(id)) {
                    each.take_after(source, self.evaluator.world.feature(source.id), rules);
                }
            }
            matches.extend(
                rules.extensions_of(rule.kind).fold(own, |own, extension| self.extend(own, extension)),
            );
        }
        self.made_earlier = self.made.len();
        let mut ties = advice::ties(self.evaluator.world.graph, &matches);
        let prediction = self.evaluator.world.prediction;
        if let Some(Prediction { model, reading, .. }) = prediction {
            ties.retain(|tie| tie.is_overturned(model, reading));
            advice::overturn(&ties, &mut matches);
        }
        for tier in ranking::tiers(matches) {
            self.contests.begin_tier();
            tier.into_iter().for_each(|each| self.judge(each));
        }
        // A tie matters only if its winner would not have lost to a third match anyway.
        ties.retain(|tie| self.has_accepted(if prediction.is_some() { &tie.rival } else { &tie.leader }));
        self.ties.extend(ties);
        let accepted: Vec<FeatureId> = self.made[self.made_earlier..].iter().map(|made| made.id).collect();
        for kind in self.evaluator.world.publish(&accepted) {
            self.evaluator.forget(kind);
        }
    }

    fn has_accepted(&self, candidate: &Candidate<'_>) -> bool {
        let mut made = self.made[self.made_earlier..].iter();
        made.any(|made| {
            self.evaluator.world.feature(made.id).faces.faces().eq(candidate.faces.iter().copied())
        })
    }

    /// Whether a match that has lost is only its winner, found in another way.
    fn reads_as(&self, rule: &Rule, loser: &Instance, winner: FeatureId) -> bool {
        let winner = self.evaluator.world.feature(winner);
        let faces = |of: &Instance, role: &Output| of.field(role.field).cloned().unwrap_or_default();
        winner.faces.faces().eq(loser.faces.faces())
            && rule.roles.iter().all(|role| faces(winner, role).faces().eq(faces(loser, role).faces()))
    }

    pub fn made(&self, id: FeatureId) -> Option<&Made<'r>> {
        let place = self.made.binary_search_by_key(&id, |made| made.id).ok()?;
        self.made.get(place)
    }

    pub fn is_of_last_round(&self, id: FeatureId) -> bool {
        self.made.get(self.made_earlier).is_some_and(|first| first.id <= id)
    }

    /// The matches that meet an extension's conditions, with its roles and measures.
    fn extend(&mut self, matches: Vec<Match<'r>>, extension: &'r Rule) -> Vec<Match<'r>> {
        let world = &mut self.evaluator.world;
        let drafts: Vec<_> =
            matches.iter().map(|own| world.add_draft(own.rule.kind, own.instance.clone())).collect();
        let additions = self.work_of(extension, |evaluator| {
            drafts.iter().map(|&draft| matching::match_of(evaluator, extension, draft)).collect()
        });
        let mut kept = Vec::new();
        for ((own, draft), addition) in matches.into_iter().zip(drafts).zip(additions) {
            match addition {
                Some(addition) => kept.push(own.with(addition)),
                None => self.losses.push(Loss {
                    rule: own.rule,
                    faces: own.instance.faces.faces().collect(),
                    merit: own.merit,
                    cause: Cause::Refused(extension, draft),
                }),
            }
        }
        kept
    }

    /// Makes a feature of a match, unless its faces are taken.
    fn judge(&mut self, Match { rule, instance, notes, merit, stake, .. }: Match<'r>) {
        let faces: Vec<PatchId> = instance.faces.faces().collect();
        if faces.is_empty() {
            return;
        }
        let key = (rule.kind, faces);
        let (_, faces) = &key;
        let claims =
            rule.rivalry.pool.iter().flat_map(|pool| faces.iter().map(|&face| (pool.as_str(), face)));
        let contest = rule.rivalry.contest.as_deref().map(|contest| {
            let staked: Vec<PatchId> = stake.as_ref().unwrap_or(&instance.faces).faces().collect();
            (contest, self.contests.stake(self.evaluator.world.graph, &staked))
        });
        let defeat = contest.as_ref().and_then(|(contest, stake)| self.contests.defeat(contest, stake));
        let claimant = claims.clone().find_map(|claim| self.claimed.get(&claim)).or(self.seen.get(&key));
        if let Some(cause) = defeat.map(Cause::Outdone).or(claimant.copied().map(Cause::Claimed)) {
            let (_, faces) = key;
            if defeat.is_some_and(|defeat| !self.reads_as(rule, &instance, defeat.winner)) {
                self.contested.extend(&faces);
            }
            self.losses.push(Loss { rule, faces, merit, cause });
            return;
        }
        let id = self.evaluator.world.add_draft(rule.kind, instance);
        self.claimed.extend(claims.map(|claim| (claim, id)));
        if let Some((contest, stake)) = &contest {
            self.contests.hold(contest, stake, id);
        }
        self.seen.insert(key, id);
        self.made.push(Made { id, rule, merit, notes });
    }

    /// The features that one rule has made, or that one extension has passed.
    pub fn features_of(&self, rule: &Rule) -> Vec<FeatureId> {
        let is_extension = self.rules.extensions.iter().any(|extension| std::ptr::eq(extension, rule));
        let is_own =
            |made: &&Made<'_>| std::ptr::eq(made.rule, rule) || is_extension && made.rule.kind == rule.kind;
        self.made.iter().filter(is_own).map(|made| made.id).collect()
    }

    /// Whether the rules suit the body. It runs those that `suits` needs, unless it fails before that.
    /// A test that runs out of steps, or lacks a rule that did, cannot rule the pack out.
    pub fn run_to_suits(&mut self, may_decline: bool) -> bool {
        let (rules, schedule) = (self.rules, &self.rules.schedule);
        let suits = rules.verdicts.suits.filter(|_| may_decline);
        let passes = |search: &mut Self, test: &dyn Fn(&Evaluator<'_>) -> bool| {
            let verdict = search.bounded(|| "the file's `suits`".into(), test);
            verdict.map_err(|message| search.stopped.push(message)).unwrap_or(true)
        };
        let may_suit = |evaluator: &Evaluator<'_>| {
            suits.map(|suits| &rules.functions[suits.index()].program).is_none_or(|program| {
                let mut frame = Frame::new(program);
                schedule.first_conditions.iter().all(|&id| evaluator.holds(program, &mut frame, id))
            })
        };
        if !passes(self, &may_suit) {
            return false;
        }
        schedule.before_suits.iter().for_each(|round| self.run(round));
        !self.stopped.is_empty()
            || passes(self, &|evaluator| suits.is_none_or(|id| evaluator.call(id, &[]).truth()))
    }

    pub fn into_findings(mut self) -> Findings<'r> {
        let (made, rules) = (std::mem::take(&mut self.made), self.rules);
        let has_class = |rule: &Rule| rules.verdicts.expectations.iter().any(|own| own.kind == rule.kind);
        let (mut features, mut hidden) = (Vec::new(), Vec::new());
        let describe_all = |evaluator: &Evaluator<'_>| {
            let is_left_out = |made: &Made<'_>| {
                let mut tests = rules.verdicts.left_out.iter().filter(|test| test.kind == made.rule.kind);
                tests.any(|test| evaluator.call(test.condition, &[made.id.into()]).truth())
            };
            let is_wanted =
                |made: &Made<'_>| (!made.rule.hidden || has_class(made.rule)) && !is_left_out(made);
            for made in made.into_iter().filter(is_wanted) {
                let list = if made.rule.hidden { &mut hidden } else { &mut features };
                list.push(describe(rules, made.rule, evaluator, made.id, made.notes));
            }
        };
        if let Err(message) = self.bounded(|| "the file's `expect`, `limits` or `flags`".into(), describe_all)
        {
            self.stopped.push(format!("{message}. Some classes, limits or flags are missing"));
        }
        self.contested.sort_unstable();
        Findings { features, hidden, stopped: self.stopped, contested: self.contested, ties: self.ties }
    }
}

/// What a rule set makes of a body.
#[derive(Default)]
pub(crate) struct Findings<'r> {
    pub features: Vec<Found<'r>>,
    /// The matches of hidden kinds to which a file gives a class.
    pub hidden: Vec<Found<'r>>,
    /// A message for each rule that ran out of steps.
    pub stopped: Vec<String>,
    /// The faces that a match read in another way, and lost; in order.
    #[cfg_attr(not(feature = "train"), expect(dead_code, reason = "they only choose what to learn from"))]
    pub contested: Vec<PatchId>,
    /// With a network, the ties that it has overturned. Without, those that it might.
    pub ties: Vec<Tie<'r>>,
}

impl<'r> Findings<'r> {
    /// The matches that may have a class, the hidden ones first.
    pub fn all(&self) -> impl Iterator<Item = &Found<'r>> {
        self.hidden.iter().chain(&self.features)
    }

    /// The matches that are a whole instance of a class, each class and set of faces once.
    pub fn instances(&self) -> impl Iterator<Item = (&Found<'r>, &Expected<'r>)> {
        let mut seen = FxHashSet::default();
        let classed = self.all().filter_map(|found| Some((found, found.expected.as_ref()?)));
        classed.filter(move |(_, expected)| expected.whole && seen.insert((expected.class, &expected.faces)))
    }
}

/// None if the rules `may_decline` the body, and say that they do not suit it.
pub(crate) fn find_features<'r>(
    rules: &'r RuleSet,
    graph: &Aag<'_>,
    network: Option<(&Model, &Reading)>,
    may_decline: bool,
) -> Option<Findings<'r>> {
    let prediction = network.map(|(model, reading)| rules.prediction(model, reading));
    let mut search = Search::new(rules, graph, prediction.as_ref());
    search.run_to_suits(may_decline).then(|| {
        rules.schedule.after_suits.iter().for_each(|round| search.run(round));
        search.into_findings()
    })
}
