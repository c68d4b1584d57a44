//! Runs rules on one body: binds variables, merges matches, measures them, and settles claims.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::RuleSet;
use super::compile::{Inspection, Rule};
use super::evaluate::{Evaluator, Frame};
use super::found::{Found, Inspected, Notes, describe};
use super::plan::{Candidates, Step};
use super::program::Slot;
use super::value::{FeatureId, Value};
use super::vocabulary::{Instance, Opinion, World};
use crate::graph::{Aag, PatchId};
use crate::model::{Model, Reading};

struct Match<'r> {
    rule: &'r Rule,
    preference: f64,
    notes: Notes,
    instance: Instance,
}

/// The features, and whether the rules say that they suit the body.
pub(crate) fn find_features<'r>(
    rules: &'r RuleSet,
    graph: &Aag<'_>,
    network: Option<(&Model, &Reading)>,
) -> (Vec<Found<'r>>, bool) {
    let opinion = network.map(|(model, reading)| Opinion {
        reading,
        classes: rules.classes.iter().map(|name| model.class_named(name)).collect(),
    });
    let mut evaluator =
        Evaluator::new(World::new(graph, opinion.as_ref(), rules.kinds.kinds.len()), &rules.functions);
    let mut claimed: FxHashMap<&str, FxHashSet<PatchId>> = FxHashMap::default();
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    // Rules in a row that claim from one pool compete as equals.
    for rivals in rules.rules.chunk_by(|a, b| a.claims.is_some() && a.claims == b.claims) {
        let mut matches: Vec<Match<'r>> =
            rivals.iter().flat_map(|rule| Matcher::run(&evaluator, rule)).collect();
        matches.sort_by(|a, b| b.preference.total_cmp(&a.preference));
        if rivals.iter().any(|rule| evaluator.world.has_been_read(rule.kind)) {
            evaluator.forget_features();
        }
        let mut accepted = Vec::new();
        for Match { rule, instance, notes, .. } in matches {
            let faces: Vec<PatchId> = instance.faces.faces().collect();
            let mut pool = rule.claims.as_deref().map(|name| claimed.entry(name).or_default());
            let taken = pool.as_ref().is_some_and(|pool| faces.iter().any(|face| pool.contains(face)));
            if taken || faces.is_empty() || !seen.insert((rule.kind, faces.clone())) {
                continue;
            }
            pool.iter_mut().for_each(|pool| pool.extend(&faces));
            if !rule.hidden {
                found.push((rule, FeatureId::new(evaluator.world.feature_count() + accepted.len()), notes));
            }
            accepted.push((rule.kind, instance));
        }
        evaluator.world.add(accepted);
    }
    let suits = rules.verdicts.suits.is_none_or(|test| evaluator.call(test, SmallVec::new()).truth());
    (found.into_iter().map(|(rule, id, notes)| describe(rules, rule, &evaluator, id, notes)).collect(), suits)
}

struct Matcher<'a, 'r> {
    evaluator: &'a Evaluator<'a>,
    rule: &'r Rule,
    frame: Frame,
    /// The faces of the matches so far. A pair found again in the other order is not measured twice.
    seen: FxHashSet<Vec<PatchId>>,
    matches: Vec<Match<'r>>,
}

impl<'a, 'r> Matcher<'a, 'r> {
    fn run(evaluator: &'a Evaluator<'a>, rule: &'r Rule) -> Vec<Match<'r>> {
        let frame = Frame::new(&rule.program);
        let mut matcher = Self { evaluator, rule, frame, seen: FxHashSet::default(), matches: Vec::new() };
        match rule.merge {
            None => matcher.bind(&rule.steps, &mut Self::measure),
            Some(merge) => matcher.merge(merge),
        }
        matcher.matches
    }

    fn value(&mut self, id: egg::Id) -> Value {
        self.evaluator.value(&self.rule.program, &mut self.frame, id)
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
        let within = step.within.map(|list| self.value(list));
        for candidate in
            candidates.items().iter().filter(|item| within.as_ref().is_none_or(|list| list.holds(item)))
        {
            self.frame.set(step.slot, candidate.clone());
            if step.conditions.iter().all(|&condition| self.value(condition).truth()) {
                self.bind(rest, visit);
            }
        }
    }

    /// A merging rule has one variable, so its slots are that one and then the group.
    fn merge(&mut self, others: egg::Id) {
        let (member, group) = (Slot(0), Slot(1));
        let mut members = Vec::new();
        self.bind(&self.rule.steps, &mut |matcher| members.push(matcher.frame.get(member).clone()));
        let place: FxHashMap<_, usize> =
            members.iter().enumerate().map(|(i, item)| (item.identity(), i)).collect();
        let mut sets = UnionFind::new(members.len());
        for (index, item) in members.iter().enumerate() {
            self.frame.set(member, item.clone());
            for other in self.value(others).items().iter().filter_map(|other| place.get(&other.identity())) {
                sets.union(index, *other);
            }
        }
        let mut groups = vec![Vec::new(); members.len()];
        for (index, item) in members.into_iter().enumerate() {
            groups[sets.find_mut(index)].push(item);
        }
        for items in groups.into_iter().filter(|items| !items.is_empty()) {
            self.frame.set(member, items[0].clone());
            self.frame.set(group, Value::list(items));
            self.measure();
        }
    }

    fn measure(&mut self) {
        let rule = self.rule;
        if !rule.keep.iter().all(|&condition| self.value(condition).truth()) {
            return;
        }
        let faces = self.value(rule.faces);
        if rule.prefer.is_none() && !self.seen.insert(faces.faces().collect()) {
            return;
        }
        let preference = rule.prefer.and_then(|prefer| self.value(prefer).number()).unwrap_or(0.0);
        let doubt = rule.doubt.is_some_and(|doubt| self.value(doubt).truth());
        let fields =
            rule.roles.iter().chain(&rule.measures).map(|output| (output.field, self.value(output.value)));
        let instance = Instance { faces, fields: fields.collect() };
        let inspected = rule.inspections.iter().filter_map(|inspection| self.inspect(inspection));
        let notes = Notes { doubt, inspected: inspected.collect() };
        // Rounding noise must not decide between equals.
        self.matches.push(Match { rule, preference: f64::from(preference as f32), notes, instance });
    }

    fn inspect(&mut self, inspection: &Inspection) -> Option<Inspected> {
        let faces: Vec<PatchId> = self.value(inspection.on.unwrap_or(self.rule.faces)).faces().collect();
        (!faces.is_empty()).then(|| Inspected {
            measure: inspection.measure,
            faces,
            broken_edge: inspection.broken_edge.is_some_and(|test| self.value(test).truth()),
            leg: inspection.leg.and_then(|leg| self.value(leg).number()),
        })
    }
}
