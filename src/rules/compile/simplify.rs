//! Puts a program in normal form with egg: constants are folded, what is equal is shared, cheap
//! tests come first, and conditions that cannot hold become `false`.
//!
//! Every rewrite holds for floats and for undefined values. So there is no reassociation of sums,
//! `x - x` is not 0, and `not (a < b)` is not `b <= a`.

use std::sync::LazyLock;

use egg::{Analysis, CostFunction, DidMerge, EGraph, ENodeOrVar, Id, Pattern, PatternAst, Rewrite};

use crate::brep::Tolerance;
use crate::rules::language::program::{Node, Op, Program};
use crate::rules::language::slack::Slack;
use crate::rules::language::value::Value;
use crate::rules::language::vocabulary;

const ROUNDS: usize = 4;
const MOST_NODES: usize = 5000;

/// Knows which classes are constant.
#[derive(Default)]
struct Folding;

impl Analysis<Node> for Folding {
    type Data = Option<Op>;

    fn make(graph: &mut EGraph<Node, Self>, node: &Node, _: Id) -> Option<Op> {
        let number = |place: usize| match graph[*node.args.get(place)?].data? {
            Op::Number(bits) => Some(f64::from_bits(bits)),
            _ => None,
        };
        let value = |place: usize| number(place).map_or(Value::Undefined, Value::Number);
        match node.op {
            Op::Number(_) | Op::Truth(_) => Some(node.op),
            Op::Less(slack) | Op::AtMost(slack) => {
                let (a, b) = (number(0)?, number(1)?);
                (clearly_less(a, b, slack) || clearly_less(b, a, slack)).then_some(Op::Truth(a < b))
            }
            op => op.arithmetic(&value(0), &value(1))?.number().map(Op::number),
        }
    }

    fn merge(&mut self, into: &mut Option<Op>, from: Option<Op>) -> DidMerge {
        egg::merge_option(into, from, |_, _| DidMerge(false, false))
    }

    fn modify(graph: &mut EGraph<Node, Self>, id: Id) {
        if let Some(op) = graph[id].data {
            let constant = graph.add(Node::new(op, []));
            graph.union(id, constant);
        }
    }
}

/// Whether `a < b` by more than two comparisons could forgive on any body.
pub(crate) fn clearly_less(a: f64, b: f64, slack: Slack) -> bool {
    let loosest = Tolerance { fit: 0.0, size: Tolerance::LOOSEST_SIZE, angle: Tolerance::LOOSEST_ANGLE };
    b - a > 2.5 * slack.between(a, b, &loosest)
}

/// One side of a rewrite.
#[derive(Clone)]
enum Term {
    Any(&'static str),
    Of(Op, Vec<Term>),
}

impl Term {
    fn pattern(&self) -> Pattern<Node> {
        let mut ast = PatternAst::default();
        self.build(&mut ast);
        Pattern::new(ast)
    }

    fn build(&self, ast: &mut PatternAst<Node>) -> Id {
        let node = match self {
            Self::Any(name) => ENodeOrVar::Var(name.parse().expect("the rewrites' variables begin with ?")),
            Self::Of(op, args) => ENodeOrVar::ENode(Node::new(*op, args.iter().map(|arg| arg.build(ast)))),
        };
        ast.add(node)
    }
}

/// Each with the operator that it looks for.
static REWRITES: LazyLock<Vec<(Op, Rewrite<Node, Folding>)>> = LazyLock::new(|| {
    let (a, b) = (&Term::Any("?a"), &Term::Any("?b"));
    let two = |op: Op, x: &Term, y: &Term| Term::Of(op, vec![x.clone(), y.clone()]);
    let not = |x: &Term| Term::Of(Op::Not, vec![x.clone()]);
    let truth = |value: bool| Term::Of(Op::Truth(value), Vec::new());
    let mut laws = vec![("double negation".to_owned(), not(&not(a)), a.clone())];
    let mut add = |law: &str, op: Op, from: Term, to: Term| laws.push((format!("{law} of {op:?}"), from, to));
    let mut symmetric = vec![Op::And, Op::Or, Op::Add, Op::Multiply];
    for (op, dual, neutral) in [(Op::And, Op::Or, true), (Op::Or, Op::And, false)] {
        add("negation", Op::Truth(neutral), not(&truth(neutral)), truth(!neutral));
        add("idempotence", op, two(op, a, a), a.clone());
        add("identity", op, two(op, a, &truth(neutral)), a.clone());
        add("domination", op, two(op, a, &truth(!neutral)), truth(!neutral));
        add("complement", op, two(op, a, &not(a)), truth(!neutral));
        add("absorption", op, two(op, a, &two(dual, a, b)), a.clone());
        add("De Morgan's law", dual, not(&two(dual, a, b)), two(op, &not(a), &not(b)));
    }
    for slack in [Slack::Length, Slack::Angle, Slack::Relative] {
        for op in [Op::Less(slack), Op::Unequal(slack)] {
            add("irreflexivity", op, two(op, a, a), truth(false));
        }
        symmetric.extend([Op::Equal(slack), Op::Unequal(slack)]);
        symmetric.extend(vocabulary::all().filter(|id| id.get().symmetric).map(|id| Op::Call(id, slack)));
    }
    symmetric.into_iter().for_each(|op| add("commutativity", op, two(op, a, b), two(op, b, a)));
    let rewrite = |(name, from, to): (String, Term, Term)| {
        let Term::Of(root, _) = from else { return None };
        Some((root, Rewrite::new(name, from.pattern(), to.pattern()).expect("each law binds its variables")))
    };
    laws.into_iter().filter_map(rewrite).collect()
});

/// A guess at the work that a node takes.
struct Work;

impl CostFunction<Node> for Work {
    type Cost = f64;

    fn cost<C: FnMut(Id) -> f64>(&mut self, node: &Node, mut of: C) -> f64 {
        let own = match node.op {
            Op::Call(id, _) | Op::Each(id, ..) => id.get().cost,
            Op::Defined(_) => 40.0,
            Op::Number(_) | Op::Truth(_) => 0.5,
            // A `not` outside hides the conditions inside from the planner, so it costs more there.
            Op::Not => 0.01,
            _ => 1.0,
        };
        let weight = |place: usize| match node.op {
            // The second side may never run, so the dearer one belongs there.
            Op::And | Op::Or if place == 0 => 1.01,
            Op::Not => 1.05,
            Op::Each(..) if place + 1 == node.args.len() => 5.0,
            _ => 1.0,
        };
        own + node.args.iter().enumerate().map(|(place, &arg)| weight(place) * of(arg)).sum::<f64>()
    }
}

/// A program in normal form.
pub(crate) struct Simplified {
    pub program: Program,
    /// For each node, a guess at the work that it takes.
    pub work: Vec<f64>,
}

/// Simplifies what `roots` need of `program`, and points them into the result.
pub(crate) fn simplify<'a>(program: &Program, roots: impl IntoIterator<Item = &'a mut Id>) -> Simplified {
    if let [only] = &program.nodes[..] {
        return Simplified { program: program.clone(), work: vec![Work.cost(only, |_| 0.0)] };
    }
    // egg times itself for its log, and calibrating its real clock would take longer than all the rules.
    quanta::with_clock(&quanta::Clock::mock().0, || saturate(program, roots))
}

fn saturate<'a>(program: &Program, roots: impl IntoIterator<Item = &'a mut Id>) -> Simplified {
    let mut graph = EGraph::new(Folding);
    let mut classes: Vec<Id> = Vec::with_capacity(program.nodes.len());
    for node in &program.nodes {
        classes.push(graph.add(Node::new(node.op, node.args.iter().map(|&arg| classes[usize::from(arg)]))));
    }
    graph.rebuild();
    // No time limit, unlike egg's runner, so that the result never depends on the machine.
    for _ in 0..ROUNDS {
        let present = REWRITES.iter().filter(|(root, _)| graph.classes_for_op(root).is_some());
        let found: Vec<_> = present.map(|(_, law)| (law, law.search(&graph))).collect();
        let changes: usize = found.iter().map(|(law, found)| law.apply(&mut graph, found).len()).sum();
        graph.rebuild();
        if changes == 0 || graph.total_size() > MOST_NODES {
            break;
        }
    }
    let mut builder = Builder {
        graph: &graph,
        best: cheapest(&graph),
        built: vec![None; graph.nodes().len()],
        program: Program::default(),
        work: Vec::new(),
    };
    for root in roots {
        *root = builder.build(classes[usize::from(*root)]);
        builder.program.expose(*root);
    }
    Simplified { program: builder.program, work: builder.work }
}

/// Each class's cheapest node. Classes are taken in order of age, which needs few passes: egg's own
/// extractor takes them in any order, and took longer than all else in loading a rule.
fn cheapest(graph: &EGraph<Node, Folding>) -> Vec<(f64, Option<&Node>)> {
    let mut classes: Vec<_> = graph.classes().collect();
    classes.sort_unstable_by_key(|class| class.id);
    let (mut best, mut changed) = (vec![(f64::INFINITY, None); graph.nodes().len()], true);
    while std::mem::take(&mut changed) {
        for (own, node) in
            classes.iter().flat_map(|class| class.iter().map(|node| (usize::from(class.id), node)))
        {
            let cost = Work.cost(node, |arg| best[usize::from(graph.find(arg))].0).min(f64::MAX);
            let is_known = node.args.iter().all(|&arg| best[usize::from(graph.find(arg))].1.is_some());
            if is_known && cost < best[own].0 {
                (best[own], changed) = ((cost, Some(node)), true);
            }
        }
    }
    best
}

struct Builder<'a> {
    graph: &'a EGraph<Node, Folding>,
    best: Vec<(f64, Option<&'a Node>)>,
    built: Vec<Option<Id>>,
    program: Program,
    work: Vec<f64>,
}

impl Builder<'_> {
    fn build(&mut self, class: Id) -> Id {
        let class = usize::from(self.graph.find(class));
        if let Some(id) = self.built[class] {
            return id;
        }
        let (cost, best) = self.best[class];
        let best = best.expect("each class has the node that it was made for");
        let node = Node::new(best.op, best.args.iter().map(|&arg| self.build(arg)));
        self.work.push(cost);
        *self.built[class].insert(self.program.add(node))
    }
}
