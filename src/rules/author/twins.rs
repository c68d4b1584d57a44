//! Finds rules that are the same but for the names and order of their variables and conditions.

use egg::Id;

use crate::rules::RuleSet;
use crate::rules::compile::Rule;
use crate::rules::compile::simplify::simplify;
use crate::rules::language::program::{Node, Op, Program, Slot};
use crate::rules::text::diagnostic::Problems;

/// Variables are tried in every order only if there are no more than this.
const MOST_PERMUTED: usize = 4;
/// How many like rules before it each is held against.
const MOST_COMPARED: usize = 8;

pub(super) fn find(rules: &RuleSet, problems: &mut Problems) {
    let outline =
        |rule: &Rule| (rule.lists.len(), conditions(rule).count(), rule.keep.len(), rule.merge.is_some());
    for (place, rule) in rules.rules.iter().enumerate().filter(|rule| rule.1.requested) {
        let mut earlier = rules.rules[..place]
            .iter()
            .rev()
            .filter(|other| outline(other) == outline(rule))
            .take(MOST_COMPARED);
        if let Some(twin) =
            earlier.find(|other| orders(rule.lists.len()).iter().any(|order| are_alike(other, rule, order)))
        {
            let warning = rule.text.kind.error(format!("this rule finds just what {} does", twin.title()));
            problems.warn(warning.advise("remove one, or add the condition that tells them apart"));
        }
    }
}

fn conditions(rule: &Rule) -> impl Iterator<Item = Id> {
    rule.steps.iter().flat_map(|step| step.conditions.iter().copied())
}

fn orders(count: usize) -> Vec<Vec<u8>> {
    (0..count).fold(vec![Vec::new()], |orders, next| {
        let places = if count > MOST_PERMUTED { next..=next } else { 0..=next };
        let with = |order: &[u8], place: usize| [&order[..place], &[next as u8], &order[place..]].concat();
        orders.iter().flat_map(|order| places.clone().map(|place| with(order, place))).collect()
    })
}

/// Adds a rule to `program` with its variables in other slots, and gives the sets of nodes that decide what it finds.
fn add(program: &mut Program, rule: &Rule, order: &[u8]) -> [Vec<Id>; 4] {
    let (slot, first) =
        (|slot: Slot| order.get(slot.index()).map_or(slot, |&to| Slot(to)), program.nodes.len());
    let moved = |id: Id| Id::from(first + usize::from(id));
    for node in &rule.program.nodes {
        let op = if let Op::Variable(own) = node.op { Op::Variable(slot(own)) } else { node.op };
        program.add(Node::new(op, node.args.iter().copied().map(moved)));
    }
    let ranges = rule.lists.iter().enumerate().map(|(own, &list)| {
        let variable = program.add(Node::new(Op::Variable(slot(Slot(own as u8))), []));
        program.add(Node::new(Op::In, [variable, moved(list)]))
    });
    let conditions = ranges.chain(conditions(rule).map(moved)).collect();
    [
        conditions,
        rule.keep.iter().copied().map(moved).collect(),
        rule.merge.map(moved).into_iter().collect(),
        vec![moved(rule.faces)],
    ]
}

fn are_alike(first: &Rule, second: &Rule, order: &[u8]) -> bool {
    let mut both = Program::default();
    let mut roots = [add(&mut both, first, &[]), add(&mut both, second, order)];
    let program = simplify(&both, roots.iter_mut().flatten().flatten()).program;
    for sets in &mut roots {
        // The order and nesting of a list of faces mean nothing.
        while let Some(place) = sets[3].iter().position(|&id| program.node(id).op == Op::List) {
            let list = sets[3].swap_remove(place);
            sets[3].extend(&program.node(list).args);
        }
        for set in sets {
            set.sort_unstable();
            set.dedup();
        }
    }
    roots[0] == roots[1]
}
