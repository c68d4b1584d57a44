//! What follows from conditions in normal form, and what cannot hold with them.

use egg::Id;

use crate::math::Interval;
use crate::rules::compile::simplify::clearly_less;
use crate::rules::language::program::{Node, Op, Program};
use crate::rules::language::slack::Slack;
use crate::rules::language::vocabulary::Run;

/// The range in which a comparison with a number puts a term.
struct Bound {
    term: Id,
    range: Interval,
    slack: Slack,
    strict: bool,
}

fn bound(program: &Program, id: Id) -> Option<Bound> {
    let Node { op: op @ (Op::Less(slack) | Op::AtMost(slack) | Op::Equal(slack)), args } = program.node(id)
    else {
        return None;
    };
    let constant =
        |id: Id| if let Op::Number(bits) = program.node(id).op { Some(f64::from_bits(bits)) } else { None };
    let (term, lo, hi) = match (constant(args[0]), constant(args[1]), op) {
        (Some(only), None, Op::Equal(_)) => (args[1], only, only),
        (None, Some(only), Op::Equal(_)) => (args[0], only, only),
        (Some(lo), None, _) => (args[1], lo, f64::INFINITY),
        (None, Some(hi), _) => (args[0], f64::NEG_INFINITY, hi),
        _ => return None,
    };
    Some(Bound { term, range: Interval::new(lo, hi), slack: *slack, strict: matches!(op, Op::Less(_)) })
}

fn bounds(program: &Program, p: Id, q: Id) -> Option<(Bound, Bound)> {
    bound(program, p).zip(bound(program, q)).filter(|(p, q)| p.term == q.term)
}

/// Whether `id` is the list of the faces on one type of surface.
pub(crate) fn is_surface(program: &Program, id: Id) -> bool {
    matches!(program.node(id).op, Op::Call(builtin, _) if matches!(builtin.get().run, Run::Surfaces(Some(_))))
}

/// Whether two conditions can never hold together.
pub(crate) fn contradict(program: &Program, first: Id, second: Id) -> bool {
    let one_way = |p: Id, q: Id| match (program.node(p), program.node(q)) {
        (Node { op: Op::Not, args }, _) => args[0] == q,
        (Node { op: Op::In, args: one }, Node { op: Op::In, args: other }) => {
            one[0] == other[0]
                && one[1] != other[1]
                && is_surface(program, one[1])
                && is_surface(program, other[1])
        }
        (Node { op: Op::Less(_), args: one }, Node { op: Op::Less(_) | Op::AtMost(_), args: other })
            if one[0] == other[1] && one[1] == other[0] =>
        {
            true
        }
        _ => bounds(program, p, q).is_some_and(|(p, q)| clearly_less(p.range.hi, q.range.lo, p.slack)),
    };
    one_way(first, second) || one_way(second, first)
}

/// Whether `then` holds whenever `given` does.
pub(crate) fn implies(program: &Program, given: Id, then: Id) -> bool {
    let within = |(p, q): (Bound, Bound)| {
        let reaches = |inner: f64, outer: f64| {
            outer == f64::INFINITY
                || clearly_less(inner, outer, p.slack)
                || inner == outer && (p.strict || !q.strict)
        };
        reaches(p.range.hi, q.range.hi) && reaches(-p.range.lo, -q.range.lo)
    };
    match program.node(then) {
        _ if given == then => true,
        Node { op: Op::Or, args } => args.iter().any(|&way| implies(program, given, way)),
        Node { op: Op::Not, args } => contradict(program, given, args[0]),
        _ => bounds(program, given, then).is_some_and(within),
    }
}

/// The value of `a in list` or its negation, if the list that `a` ranges over settles it.
pub(crate) fn against_list(program: &Program, condition: Id, lists: &[Id]) -> Option<bool> {
    match program.node(condition) {
        Node { op: Op::Not, args } => against_list(program, args[0], lists).map(|holds| !holds),
        Node { op: Op::In, args } if let Op::Variable(slot) = program.node(args[0]).op => {
            let own = *lists.get(slot.index())?;
            (own == args[1] || is_surface(program, own) && is_surface(program, args[1]))
                .then_some(own == args[1])
        }
        _ => None,
    }
}
