//! Works out the values of nodes, each once for as long as its variables stand.

use std::cell::{Cell, RefCell};

use egg::Id;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::compile::Function;
use super::program::{FunctionId, Op, Program, Slot};
use super::value::Value;
use super::vocabulary::{Call, Run, World};
use crate::math::deadline;

/// The variables of a program, and the values worked out from them.
pub(super) struct Frame {
    slots: [Value; Slot::COUNT],
    /// When each slot was last set, and when each node was last worked out.
    set_at: [u64; Slot::COUNT],
    known: Vec<(u64, Value)>,
    clock: u64,
}

impl Frame {
    pub fn new(program: &Program) -> Self {
        let known = vec![(0, Value::Undefined); program.nodes.len()];
        Self { slots: Default::default(), set_at: [0; _], known, clock: 1 }
    }

    pub fn set(&mut self, slot: Slot, value: Value) {
        self.clock += 1;
        (self.slots[slot.index()], self.set_at[slot.index()]) = (value, self.clock);
    }

    pub fn get(&self, slot: Slot) -> &Value {
        &self.slots[slot.index()]
    }

    fn recall(&self, id: Id, mut free: u32) -> Option<&Value> {
        let (when, value) = &self.known[usize::from(id)];
        while free != 0 && self.set_at[free.trailing_zeros() as usize] <= *when {
            free &= free - 1;
        }
        (free == 0 && *when > 0).then_some(value)
    }
}

/// A defined function's frame, and its results for the faces and features it has been given.
struct Memory {
    frame: Frame,
    results: FxHashMap<SmallVec<[usize; 2]>, Value>,
}

pub(super) struct Evaluator<'a> {
    pub world: World<'a>,
    functions: &'a [Function],
    memories: Vec<RefCell<Memory>>,
    /// The steps that may still be taken. After the last, everything is undefined.
    steps_left: Cell<u64>,
}

impl Memory {
    fn new(function: &Function) -> RefCell<Self> {
        RefCell::new(Self { frame: Frame::new(&function.program), results: FxHashMap::default() })
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(world: World<'a>, functions: &'a [Function]) -> Self {
        Self {
            world,
            functions,
            memories: functions.iter().map(Memory::new).collect(),
            steps_left: Cell::new(u64::MAX),
        }
    }

    pub fn allow(&self, steps: u64) {
        self.steps_left.set(steps);
    }

    pub fn spend(&self, steps: usize) {
        self.steps_left.set(self.steps_left.get().saturating_sub(steps as u64));
    }

    pub fn is_spent(&self) -> bool {
        self.steps_left.get() == 0
    }

    /// To be called when a kind that functions may have read gains features.
    pub fn forget_features(&mut self) {
        for (function, memory) in self.functions.iter().zip(&mut self.memories) {
            if !function.reads.is_empty() {
                *memory = Memory::new(function);
            }
        }
    }

    pub fn value(&self, program: &Program, frame: &mut Frame, id: Id) -> Value {
        self.spend(1);
        match program.node(id).op {
            _ if self.is_spent() => Value::Undefined,
            Op::Number(bits) => f64::from_bits(bits).into(),
            Op::Variable(slot) => frame.get(slot).clone(),
            _ if let Some(known) = frame.recall(id, program.free(id)) => known.clone(),
            _ => {
                let value = self.compute(program, frame, id).unwrap_or_default();
                // A kind's or a surface's list is only handed on.
                self.spend(if program.node(id).args.is_empty() { 0 } else { value.items().len() });
                frame.known[usize::from(id)] = (frame.clock, value.clone());
                value
            }
        }
    }

    fn compute(&self, program: &Program, frame: &mut Frame, id: Id) -> Option<Value> {
        deadline::check();
        let node = program.node(id);
        let (args, world) = (&node.args, &self.world);
        let mut arg =
            |place: usize| args.get(place).map_or(Value::Undefined, |&id| self.value(program, frame, id));
        let tolerance = &world.graph.body.tolerance;
        Some(match node.op {
            Op::Number(_) | Op::Variable(_) => self.value(program, frame, id),
            Op::Truth(truth) => truth.into(),
            Op::Edge(kind) => Value::Edge(kind),
            Op::Class(class) => Value::Class(class),
            Op::Kind(kind) => world.features_of(kind),
            Op::Field(field) => world.feature(arg(0).feature()?).field(field)?.clone(),
            Op::Faces => Value::joined(
                arg(0).items().iter().filter_map(Value::feature).map(|f| world.feature(f).faces.clone()),
            ),
            Op::List => Value::joined((0..args.len()).map(arg)),
            Op::And => (arg(0).truth() && arg(1).truth()).into(),
            Op::Or => (arg(0).truth() || arg(1).truth()).into(),
            Op::Not => (!arg(0).truth()).into(),
            Op::If => {
                if arg(0).truth() {
                    arg(1)
                } else {
                    arg(2)
                }
            }
            Op::In => arg(1).holds(&arg(0)).into(),
            Op::InFeature => world.holding(&arg(1), arg(0).face()?).next().is_some().into(),
            Op::Less(slack) | Op::AtMost(slack) => {
                let (a, b) = (arg(0).number()?, arg(1).number()?);
                let slack = slack.between(a, b, tolerance);
                if matches!(node.op, Op::Less(_)) { b - a > slack } else { a - b <= slack }.into()
            }
            Op::Equal(slack) => slack.equal(&arg(0), &arg(1), tolerance).into(),
            Op::Unequal(slack) => {
                let (a, b) = (arg(0), arg(1));
                (a != Value::Undefined && b != Value::Undefined && !slack.equal(&a, &b, tolerance)).into()
            }
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Negate => {
                node.op.arithmetic(&arg(0), &arg(1))?
            }
            Op::Defined(function) => self.call(function, (0..args.len()).map(arg).collect()),
            Op::Call(builtin, slack) | Op::Each(builtin, slack, _) => {
                let plain = args.len() - usize::from(matches!(node.op, Op::Each(..)));
                let values: SmallVec<[Value; 3]> = (0..plain).map(arg).collect();
                self.spend(builtin.get().cost as usize);
                let call = Call { world, args: &values, slack };
                match (builtin.get().run, node.op) {
                    (Run::Plain(run), _) => run(&call)?,
                    (Run::Each(run), Op::Each(.., slot)) => run(&call, &mut |item| {
                        frame.set(slot, item.clone());
                        let value = self.value(program, frame, args[plain]);
                        self.spend(value.items().len());
                        if self.is_spent() { Value::Undefined } else { value }
                    })?,
                    (Run::Each(_), _) => return None,
                }
            }
        })
    }

    /// Functions cannot call themselves, so each needs only one frame.
    pub fn call(&self, id: FunctionId, args: SmallVec<[Value; 3]>) -> Value {
        let function = &self.functions[id.index()];
        let memory = &mut *self.memories[id.index()].borrow_mut();
        let key: Option<SmallVec<_>> = args.iter().map(Value::identity).collect();
        if let Some(known) = key.as_ref().and_then(|key| memory.results.get(key)) {
            return known.clone();
        }
        for (slot, value) in args.into_iter().enumerate() {
            memory.frame.set(Slot(slot as u8), value);
        }
        let value = self.value(&function.program, &mut memory.frame, function.result);
        memory.results.extend(key.map(|key| (key, value.clone())));
        value
    }
}
