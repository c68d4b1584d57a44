//! Checked expressions, as nodes that refer to each other by number. egg rewrites the same nodes.

use egg::{Id, Language};
use smallvec::SmallVec;

use crate::math::index_type;
use crate::rules::language::slack::Slack;
use crate::rules::language::types::{ClassName, FieldId, KindId};
use crate::rules::language::value::{EdgeKind, Value};
use crate::rules::language::vocabulary::BuiltinId;

index_type!(
    /// A function that a rule file defines.
    FunctionId
);

/// Where a variable's value is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slot(pub u8);

impl Slot {
    pub const COUNT: usize = 32;

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn bit(self) -> u32 {
        1 << self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Op {
    /// The bits of a float.
    Number(u64),
    Truth(bool),
    Edge(EdgeKind),
    Class(ClassName),
    Variable(Slot),
    /// All features of a kind.
    Kind(KindId),
    Field(FieldId),
    /// The faces of features.
    Faces,
    List,
    /// The slack is that of the values which the function may compare.
    Call(BuiltinId, Slack),
    /// Likewise; the last argument is worked out for each value put in the slot.
    Each(BuiltinId, Slack, Slot),
    Defined(FunctionId),
    And,
    Or,
    Not,
    If,
    In,
    /// Whether a face is in any of some features.
    InFeature,
    Less(Slack),
    AtMost(Slack),
    Equal(Slack),
    Unequal(Slack),
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
}

impl Op {
    pub fn number(value: f64) -> Self {
        Self::Number(value.to_bits())
    }

    pub fn is_test(self) -> bool {
        use Op::*;
        matches!(self, And | Or | Not | In | InFeature | Less(_) | AtMost(_) | Equal(_) | Unequal(_))
    }

    /// The value of an arithmetic operator; `None` for any other.
    pub fn arithmetic(self, a: &Value, b: &Value) -> Option<Value> {
        use Value::{Number, Vector};
        Some(match (self, a, b) {
            (Self::Add, Number(a), Number(b)) => (a + b).into(),
            (Self::Add, Vector(a), Vector(b)) => (a + b).into(),
            (Self::Subtract, Number(a), Number(b)) => (a - b).into(),
            (Self::Subtract, Vector(a), Vector(b)) => (a - b).into(),
            (Self::Multiply, Number(a), Number(b)) => (a * b).into(),
            (Self::Multiply, Vector(v), Number(n)) | (Self::Multiply, Number(n), Vector(v)) => (v * n).into(),
            (Self::Divide, Number(a), Number(b)) => (a / b).into(),
            (Self::Divide, Vector(a), Number(b)) => (a / b).into(),
            (Self::Negate, Number(a), _) => (-a).into(),
            (Self::Negate, Vector(a), _) => (-a).into(),
            _ => return None,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node {
    pub op: Op,
    pub args: SmallVec<[Id; 3]>,
}

impl Node {
    pub fn new(op: Op, args: impl IntoIterator<Item = Id>) -> Self {
        Self { op, args: args.into_iter().collect() }
    }
}

impl Language for Node {
    type Discriminant = Op;

    fn discriminant(&self) -> Op {
        self.op
    }

    fn matches(&self, other: &Self) -> bool {
        self.op == other.op && self.args.len() == other.args.len()
    }

    fn children(&self) -> &[Id] {
        &self.args
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.args
    }
}

/// Nodes, each after its arguments.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub nodes: Vec<Node>,
    /// For each node, the bits of the slots that its value depends on.
    free: Vec<u32>,
    depths: Vec<usize>,
    uses: Vec<Use>,
}

/// How often a node's value is wanted while its variables stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Use {
    Unknown,
    Once,
    Again,
}

impl Program {
    pub fn add(&mut self, node: Node) -> Id {
        let below = node.args.iter().fold(0, |all, &arg| all | self.free(arg));
        for &arg in &node.args {
            let is_only = self.uses[usize::from(arg)] == Use::Unknown && self.free(arg) == below;
            // A loop asks for its body again with each item, whether or not the body looks at it.
            let ignores_item = matches!(node.op, Op::Each(_, _, slot) if below & slot.bit() == 0);
            self.uses[usize::from(arg)] = if is_only && !ignores_item { Use::Once } else { Use::Again };
        }
        self.uses.push(Use::Unknown);
        self.free.push(match node.op {
            Op::Variable(slot) => slot.bit(),
            Op::Each(_, _, slot) => below & !slot.bit(),
            _ => below,
        });
        self.depths.push(1 + node.args.iter().map(|&arg| self.depth(arg)).max().unwrap_or(0));
        self.nodes.push(node);
        Id::from(self.nodes.len() - 1)
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[usize::from(id)]
    }

    pub fn free(&self, id: Id) -> u32 {
        self.free[usize::from(id)]
    }

    /// Notes that a node is also asked for from outside.
    pub fn expose(&mut self, id: Id) {
        self.uses[usize::from(id)] = Use::Again;
    }

    pub fn is_worth_keeping(&self, id: Id) -> bool {
        self.uses[usize::from(id)] != Use::Once
    }

    pub fn depth(&self, id: Id) -> usize {
        self.depths[usize::from(id)]
    }

    /// The conditions that must all hold for `id` to.
    pub fn conjuncts(&self, id: Id, found: &mut Vec<Id>) {
        match self.node(id) {
            _ if found.contains(&id) => {}
            Node { op: Op::And, args } => args.iter().for_each(|&arg| self.conjuncts(arg, found)),
            Node { op: Op::Truth(true), .. } => {}
            _ => found.push(id),
        }
    }
}
