//! Gives some faces to a rule's variables, in the way that comes nearest to a match.

use crate::graph::PatchId;
use crate::rules::compile::Rule;
use crate::rules::language::program::Slot;
use crate::rules::language::value::Value;
use crate::rules::run::evaluate::{Evaluator, Frame};

/// How many bindings are tried.
const MOST_TRIES: usize = 20_000;

/// Variables that differ, then conditions that hold, then picked faces that are used.
type Merit = (usize, usize, usize);

pub(super) struct Binder<'a> {
    evaluator: &'a Evaluator<'a>,
    rule: &'a Rule,
    picked: &'a [PatchId],
    frame: Frame,
    values: Vec<Value>,
    tries: usize,
    best: Option<(Merit, Vec<Value>)>,
}

impl<'a> Binder<'a> {
    /// With fewer faces than variables, or none that fits a variable, the rest of the body helps out.
    pub fn best(evaluator: &'a Evaluator<'a>, rule: &'a Rule, picked: &'a [PatchId]) -> Option<Vec<Value>> {
        let frame = Frame::new(&rule.program);
        let mut binder = Self { evaluator, rule, picked, frame, values: Vec::new(), tries: 0, best: None };
        binder.bind(rule.lists.len().saturating_sub(picked.len()));
        if binder.best.is_none() {
            binder.tries = 0;
            binder.bind(rule.lists.len() - 1);
        }
        binder.best.map(|best| best.1)
    }

    fn touched(&self, value: &Value) -> Vec<PatchId> {
        self.evaluator.world.faces_in(value).into_iter().filter(|face| self.picked.contains(face)).collect()
    }

    /// `spare` is how many more variables may be given something that was not picked.
    fn bind(&mut self, spare: usize) {
        let Some(&list) = self.rule.lists.get(self.values.len()) else { return self.judge() };
        let list = self.evaluator.value(&self.rule.program, &mut self.frame, list);
        let graph = self.evaluator.world.graph;
        let mut items: Vec<(bool, &Value)> =
            list.items().iter().map(|item| (self.touched(item).is_empty(), item)).collect();
        items.retain(|item| !item.0 || spare > 0);
        // Nearest first, as the tries may run out.
        let middle = graph.patch(self.picked[0]).centroid;
        items.sort_by_cached_key(|item| {
            (item.0, item.1.face().map(|face| graph.patch(face).centroid.distance(middle).to_bits()))
        });
        for (is_other, item) in items {
            self.tries += 1;
            if self.tries > MOST_TRIES {
                return;
            }
            self.frame.set(Slot(self.values.len() as u8), item.clone());
            self.values.push(item.clone());
            self.bind(spare - usize::from(is_other));
            self.values.pop();
        }
    }

    fn judge(&mut self) {
        let conditions = self.rule.steps.iter().flat_map(|step| &step.conditions);
        let held = conditions
            .filter(|&&id| self.evaluator.value(&self.rule.program, &mut self.frame, id).truth())
            .count();
        let mut used: Vec<PatchId> = self.values.iter().flat_map(|value| self.touched(value)).collect();
        used.sort_unstable();
        used.dedup();
        let distinct = (0..self.values.len())
            .filter(|&place| !self.values[..place].contains(&self.values[place]))
            .count();
        let merit = (distinct, held, used.len());
        if self.best.as_ref().is_none_or(|best| merit > best.0) {
            self.best = Some((merit, self.values.clone()));
        }
    }
}
