//! Decides in what order a rule's variables are bound, from where, and when each condition runs.

use egg::Id;

use crate::rules::compile::simplify::Simplified;
use crate::rules::language::program::{Node, Op, Program, Slot};
use crate::rules::language::slack::Slack;
use crate::rules::language::vocabulary::{BuiltinId, Relation};

/// Where a variable's candidates come from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Candidates {
    /// The items of a list.
    Items(Id),
    /// The faces that the graph or the index relates to one already bound, no further than `reach`.
    Related { relation: Relation, to: Id, reach: Option<Id> },
}

#[derive(Debug)]
pub(crate) struct Step {
    pub slot: Slot,
    pub candidates: Candidates,
    /// The variable's own list, if the candidates come from elsewhere and must also be in it.
    pub within: Option<Id>,
    /// Cheapest first.
    pub conditions: Vec<Id>,
}

/// `lists` has, for each variable, the list that `find` gives it. The error is a variable that
/// could only be bound by trying all pairs.
pub(crate) fn plan(simplified: &Simplified, lists: &[Id], conditions: &[Id]) -> Result<Vec<Step>, Slot> {
    let slots = || (0..lists.len() as u8).map(Slot);
    let starts = slots().filter(|slot| simplified.program.free(lists[slot.index()]) == 0);
    let mut first_failure = None;
    for start in starts {
        match (Planner { simplified, lists, conditions }).from(start) {
            Ok(steps) => return Ok(steps),
            Err(slot) => first_failure = first_failure.or(Some(slot)),
        }
    }
    Err(first_failure.unwrap_or(Slot(0)))
}

struct Planner<'a> {
    simplified: &'a Simplified,
    lists: &'a [Id],
    conditions: &'a [Id],
}

impl Planner<'_> {
    fn program(&self) -> &Program {
        &self.simplified.program
    }

    fn from(&self, start: Slot) -> Result<Vec<Step>, Slot> {
        let (mut steps, mut bound, mut waiting) = (Vec::new(), 0, self.conditions.to_vec());
        waiting.sort_by(|&a, &b| {
            self.simplified.work[usize::from(a)].total_cmp(&self.simplified.work[usize::from(b)])
        });
        let mut next = (start, Candidates::Items(self.lists[start.index()]));
        loop {
            let (slot, candidates) = next;
            bound |= slot.bit();
            let own = self.lists[slot.index()];
            let within = Some(own).filter(|_| !matches!(candidates, Candidates::Items(list) if list == own));
            let conditions =
                waiting.extract_if(.., |&mut id| self.program().free(id) & !bound == 0).collect();
            steps.push(Step { slot, candidates, within, conditions });
            let mut unbound =
                (0..self.lists.len() as u8).map(Slot).filter(|slot| slot.bit() & bound == 0).peekable();
            let Some(&first) = unbound.peek() else { return Ok(steps) };
            next = unbound.find_map(|slot| Some((slot, self.candidates(slot, bound)?))).ok_or(first)?;
        }
    }

    /// Whether `id` can be worked out now, and differs from one match to the next.
    fn is_local(&self, id: Id, bound: u32) -> bool {
        self.program().free(id) != 0 && self.program().free(id) & !bound == 0
    }

    fn candidates(&self, slot: Slot, bound: u32) -> Option<Candidates> {
        let own = self.lists[slot.index()];
        if self.program().free(own) != 0 {
            return self.is_local(own, bound).then_some(Candidates::Items(own));
        }
        let is_variable = |id: Id| self.program().node(id).op == Op::Variable(slot);
        let offer = |&condition: &Id| match self.program().node(condition) {
            Node { op: Op::In, args } if is_variable(args[0]) && self.is_local(args[1], bound) => {
                Some((0, Candidates::Items(args[1])))
            }
            Node { op: Op::Call(builtin, _), args } => {
                let relation = builtin.get().relation?;
                let place = args.iter().position(|&arg| is_variable(arg))?;
                let to = Some(args[1 - place]).filter(|&to| self.is_local(to, bound))?;
                let reach = self.reach([args[place], to], bound);
                let breadth = match relation {
                    Relation::Adjacent => 0,
                    Relation::Facing(_) if reach.is_some() => 1,
                    Relation::Coaxial => 2,
                    Relation::Coplanar | Relation::Facing(_) => 3,
                };
                Some((breadth, Candidates::Related { relation, to, reach }))
            }
            _ => None,
        };
        self.conditions.iter().filter_map(offer).min_by_key(|offer| offer.0).map(|offer| offer.1)
    }

    /// The limit that some condition puts on the distance between `pair`.
    fn reach(&self, pair: [Id; 2], bound: u32) -> Option<Id> {
        let is_distance = |id: BuiltinId| id.get().bounds_gap;
        self.conditions.iter().find_map(|&condition| {
            let Node { op: Op::Less(Slack::Length) | Op::AtMost(Slack::Length), args } =
                self.program().node(condition)
            else {
                return None;
            };
            let Node { op: Op::Call(id, _), args: faces } = self.program().node(args[0]) else { return None };
            let between = is_distance(*id) && pair.iter().all(|face| faces.contains(face));
            (between && self.program().free(args[1]) & !bound == 0).then_some(args[1])
        })
    }
}
