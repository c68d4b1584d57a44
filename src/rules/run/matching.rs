//! Runs one rule on one body: binds its variables, merges matches and measures them.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::PatchId;
use crate::math::deadline;
use crate::rules::compile::plan::{Candidates, Step};
use crate::rules::compile::{Inspection, Rule};
use crate::rules::language::program::Slot;
use crate::rules::language::value::{FeatureId, Value};
use crate::rules::language::vocabulary::Instance;
use crate::rules::run::advice::Claim;
use crate::rules::run::evaluate::{Evaluator, Frame};
use crate::rules::run::found::{Inspected, Notes};
use crate::rules::run::ranking::Merit;

pub(crate) struct Match<'r> {
    pub rule: &'r Rule,
    pub merit: Merit,
    /// The faces of the rule's `stake`, if it has one.
    pub stake: Option<Value>,
    /// Those of its `advice` that have faces.
    pub claims: Vec<Claim<'r>>,
    /// The feature that it is `like`.
    pub source: Option<FeatureId>,
    pub notes: Notes<'r>,
    pub instance: Instance,
}

impl Match<'_> {
    /// With the faces, fields and inspections of an extension's match. Its own come first.
    pub fn with(mut self, addition: Match<'_>) -> Self {
        let Instance { faces, fields } = addition.instance;
        self.instance.faces = Value::joined([self.instance.faces, faces]);
        self.instance.fields.retain(|own| fields.iter().all(|new| new.0 != own.0));
        self.instance.fields.extend(fields);
        let inspected = addition.notes.inspected;
        self.notes.inspected.retain(|own| inspected.iter().all(|new| new.measure != own.measure));
        self.notes.inspected.extend(inspected);
        self
    }
}

/// The steps that keeping a match counts as, which bounds their memory.
const MATCH_STEPS: usize = 500;

/// All matches of one rule, before claims are settled.
pub(crate) fn matches<'r>(evaluator: &Evaluator<'_>, rule: &'r Rule) -> Vec<Match<'r>> {
    let mut matcher = Matcher::new(evaluator, rule);
    match rule.merge {
        None => matcher.bind(&rule.steps, &mut Matcher::measure),
        Some(merge) => matcher.groups(merge).into_iter().for_each(|group| {
            matcher.frame.set(MEMBER, group.items()[0].clone());
            matcher.frame.set(GROUP, group);
            matcher.measure();
        }),
    }
    matcher.matches
}

/// The match of a rule with one variable for one feature, if it meets the conditions.
pub(crate) fn match_of<'r>(
    evaluator: &Evaluator<'_>,
    rule: &'r Rule,
    feature: FeatureId,
) -> Option<Match<'r>> {
    let mut matcher = Matcher::new(evaluator, rule);
    matcher.frame.set(MEMBER, feature.into());
    if rule.steps.iter().flat_map(|step| &step.conditions).all(|&condition| matcher.holds(condition)) {
        matcher.measure();
    }
    matcher.matches.pop()
}

/// What a rule with `merge` has joined.
pub(crate) fn groups(evaluator: &Evaluator<'_>, rule: &Rule) -> Vec<Value> {
    rule.merge.map(|merge| Matcher::new(evaluator, rule).groups(merge)).unwrap_or_default()
}

/// A merging rule has one variable, so its slots are that one and then the group.
const MEMBER: Slot = Slot(0);
const GROUP: Slot = Slot(1);

struct Matcher<'a, 'r> {
    evaluator: &'a Evaluator<'a>,
    rule: &'r Rule,
    frame: Frame,
    /// The faces of the matches so far. A pair found again in the other order is not measured twice.
    seen: FxHashSet<Vec<PatchId>>,
    matches: Vec<Match<'r>>,
}

impl<'a, 'r> Matcher<'a, 'r> {
    fn new(evaluator: &'a Evaluator<'a>, rule: &'r Rule) -> Self {
        Self {
            evaluator,
            rule,
            frame: Frame::new(&rule.program),
            seen: FxHashSet::default(),
            matches: Vec::new(),
        }
    }

    fn value(&mut self, id: egg::Id) -> Value {
        self.evaluator.value(&self.rule.program, &mut self.frame, id)
    }

    fn holds(&mut self, id: egg::Id) -> bool {
        self.evaluator.holds(&self.rule.program, &mut self.frame, id)
    }

    fn bind(&mut self, steps: &[Step], visit: &mut dyn FnMut(&mut Self)) {
        let Some((step, rest)) = steps.split_first() else { return visit(self) };
        let candidates = match step.candidates {
            Candidates::Items(list) => self.value(list),
            Candidates::Related { relation, to, reach } => {
                let reach = reach.and_then(|reach| self.value(reach).number()).unwrap_or(f64::INFINITY);
                let related = self
                    .value(to)
                    .face()
                    .map(|to| relation.candidates(self.evaluator.world.graph, to, reach));
                Value::list(related.unwrap_or_default())
            }
        };
        self.evaluator.spend(candidates.items().len());
        let within = step.within.map(|list| self.value(list));
        for candidate in
            candidates.items().iter().filter(|item| within.as_ref().is_none_or(|list| list.holds(item)))
        {
            deadline::check();
            self.frame.set(step.slot, candidate.clone());
            if !self.evaluator.is_spent() && step.conditions.iter().all(|&condition| self.holds(condition)) {
                self.bind(rest, visit);
            }
        }
    }

    fn groups(&mut self, others: egg::Id) -> Vec<Value> {
        let mut members = Vec::new();
        self.bind(&self.rule.steps, &mut |matcher| members.push(matcher.frame.get(MEMBER).clone()));
        let place: FxHashMap<_, usize> =
            members.iter().enumerate().map(|(i, item)| (item.identity(), i)).collect();
        let mut sets = UnionFind::new(members.len());
        for (index, item) in members.iter().enumerate() {
            self.frame.set(MEMBER, item.clone());
            for other in self.value(others).items().iter().filter_map(|other| place.get(&other.identity())) {
                sets.union(index, *other);
            }
        }
        let mut groups = vec![Vec::new(); members.len()];
        for (index, item) in members.into_iter().enumerate() {
            groups[sets.find_mut(index)].push(item);
        }
        groups.into_iter().filter(|items| !items.is_empty()).map(Value::list).collect()
    }

    fn measure(&mut self) {
        let rule = self.rule;
        if !rule.keep.iter().all(|&condition| self.holds(condition)) {
            return;
        }
        let faces = self.value(rule.faces);
        if rule.rivalry.evidence.is_empty() && !self.seen.insert(faces.faces().collect()) {
            return;
        }
        self.evaluator.spend(MATCH_STEPS);
        let merit = self.merit();
        let stake = rule.rivalry.stake.map(|stake| self.value(stake));
        let claim = |(label, faces): &'r (String, egg::Id)| Claim {
            label,
            faces: self.value(*faces).faces().collect(),
        };
        let claims = rule.rivalry.advice.iter().map(claim).filter(|claim| !claim.faces.is_empty()).collect();
        let source = rule.like.as_ref().and_then(|like| self.frame.get(like.slot).feature());
        let doubt = rule.doubt.is_some_and(|doubt| self.holds(doubt));
        let fields =
            rule.roles.iter().chain(&rule.measures).map(|output| (output.field, self.value(output.value)));
        let instance = Instance { faces, fields: fields.collect() };
        let inspected = rule.inspections.iter().filter_map(|inspection| self.inspect(inspection));
        let notes = Notes { doubt, inspected: inspected.collect(), voices: Vec::new() };
        self.matches.push(Match { rule, merit, stake, claims, source, notes, instance });
    }

    fn merit(&mut self) -> Merit {
        let mut merit = Merit::default();
        for evidence in &self.rule.rivalry.evidence {
            let value = self.value(evidence.value);
            merit.set(evidence.column, value.number().unwrap_or(f64::from(value.truth())));
        }
        merit
    }

    fn inspect(&mut self, inspection: &Inspection) -> Option<Inspected> {
        let faces: Vec<PatchId> = self.value(inspection.on.unwrap_or(self.rule.faces)).faces().collect();
        (!faces.is_empty()).then(|| Inspected {
            measure: self.rule.measures[inspection.measure].field,
            faces,
            broken_edge: inspection.broken_edge.is_some_and(|test| self.holds(test)),
            leg: inspection.leg.and_then(|leg| self.value(leg).number()),
        })
    }
}
