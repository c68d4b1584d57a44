//! Works out the values of nodes, each once for as long as its variables stand.

use std::cell::{Cell, RefCell};

use egg::Id;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::math::deadline;
use crate::rules::compile::Function;
use crate::rules::language::program::{FunctionId, Node, Op, Program, Slot};
use crate::rules::language::slack::Slack;
use crate::rules::language::types::KindId;
use crate::rules::language::value::{Memo, Value};
use crate::rules::language::vocabulary::{BuiltinId, Call, Run, World};

/// The variables of a program, and the values worked out from them.
pub(crate) struct Frame {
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
        // The same face again leaves all that was worked out for it standing.
        if matches!((&value, self.get(slot)), (Value::Face(new), Value::Face(old)) if new == old) {
            return;
        }
        self.clock += 1;
        (self.slots[slot.index()], self.set_at[slot.index()]) = (value, self.clock);
    }

    pub fn get(&self, slot: Slot) -> &Value {
        &self.slots[slot.index()]
    }

    #[inline(always)]
    fn knows(&self, id: Id, mut free: u32) -> bool {
        let (when, _) = &self.known[usize::from(id)];
        while free != 0 && self.set_at[free.trailing_zeros() as usize] <= *when {
            free &= free - 1;
        }
        free == 0 && *when > 0
    }
}

/// A defined function's frame, and its results for the faces and features it has been given.
struct Memory {
    frame: Frame,
    for_one: Memo,
    for_several: FxHashMap<u128, Value>,
}

pub(crate) struct Evaluator<'a> {
    pub world: World<'a>,
    functions: &'a [Function],
    /// Each is made when its function is first called.
    memories: Vec<RefCell<Option<Box<Memory>>>>,
    /// The steps that may still be taken. After the last, everything is undefined.
    steps_left: Cell<u64>,
}

impl<'a> Evaluator<'a> {
    pub fn new(world: World<'a>, functions: &'a [Function]) -> Self {
        Self {
            world,
            functions,
            memories: functions.iter().map(|_| RefCell::default()).collect(),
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

    /// To be called when a kind gains features.
    pub fn forget(&mut self, kind: KindId) {
        for (function, memory) in self.functions.iter().zip(&mut self.memories) {
            memory.get_mut().take_if(|_| function.reads.contains(&kind));
        }
    }

    pub fn forget_all(&self) {
        self.memories.iter().for_each(|memory| drop(memory.take()));
    }

    #[inline(always)]
    pub fn value(&self, program: &Program, frame: &mut Frame, id: Id) -> Value {
        match program.node(id) {
            Node { op: Op::Variable(slot), .. } => frame.get(*slot).clone(),
            Node { op: Op::Edge(kind), .. } => Value::Edge(*kind),
            node if !program.is_worth_keeping(id) => self.compute(program, frame, node),
            _ => self.kept(program, frame, id).clone(),
        }
    }

    /// As `value`, but with no copy of one that is kept.
    #[inline(always)]
    fn look<T>(&self, program: &Program, frame: &mut Frame, id: Id, view: impl FnOnce(&Value) -> T) -> T {
        match program.node(id) {
            Node { op: Op::Variable(slot), .. } => view(frame.get(*slot)),
            node if !program.is_worth_keeping(id) => view(&self.compute(program, frame, node)),
            _ => view(self.kept(program, frame, id)),
        }
    }

    #[inline(always)]
    fn kept<'f>(&self, program: &Program, frame: &'f mut Frame, id: Id) -> &'f Value {
        if !frame.knows(id, program.free(id)) {
            self.keep(program, frame, id);
        }
        &frame.known[usize::from(id)].1
    }

    #[inline(never)]
    fn keep(&self, program: &Program, frame: &mut Frame, id: Id) {
        let value = self.compute(program, frame, program.node(id));
        frame.known[usize::from(id)] = (frame.clock, value);
    }

    pub fn holds(&self, program: &Program, frame: &mut Frame, id: Id) -> bool {
        match program.node(id) {
            node if !program.is_worth_keeping(id) && node.op.is_test() => self.test(program, frame, node),
            _ => self.look(program, frame, id, Value::truth),
        }
    }

    fn test(&self, program: &Program, frame: &mut Frame, Node { op, args }: &Node) -> bool {
        self.spend(args.len());
        let (world, args) = (&self.world, &args[..]);
        let tolerance = &world.graph.body.tolerance;
        match *op {
            Op::And => self.holds(program, frame, args[0]) && self.holds(program, frame, args[1]),
            Op::Or => self.holds(program, frame, args[0]) || self.holds(program, frame, args[1]),
            Op::Not => !self.holds(program, frame, args[0]),
            Op::In | Op::InFeature => {
                let item = self.value(program, frame, args[0]);
                // The commonest tests need no list at all.
                match (program.node(args[1]).op, *op, item.face()) {
                    (Op::Call(list, _), Op::In, Some(face))
                        if let Run::Surfaces(Some(kind)) = list.get().run =>
                    {
                        world.graph.patch(face).kind == kind
                    }
                    (Op::Kind(kind), Op::InFeature, Some(face)) => world.is_held(kind, face),
                    (_, Op::In, _) => self.look(program, frame, args[1], |list| list.holds(&item)),
                    (_, _, face) => face.is_some_and(|face| {
                        self.look(program, frame, args[1], |list| world.holding(list, face).next().is_some())
                    }),
                }
            }
            Op::Less(slack) | Op::AtMost(slack) => {
                let Some(a) = self.look(program, frame, args[0], Value::number) else { return false };
                let Some(b) = self.look(program, frame, args[1], Value::number) else { return false };
                let slack = slack.between(a, b, tolerance);
                if matches!(op, Op::Less(_)) { b - a > slack } else { a - b <= slack }
            }
            Op::Equal(slack) | Op::Unequal(slack) => {
                let (a, wanted) = (self.value(program, frame, args[0]), matches!(op, Op::Equal(_)));
                let fits =
                    |b: &Value| !matches!(b, Value::Undefined) && slack.equal(&a, b, tolerance) == wanted;
                !matches!(a, Value::Undefined) && self.look(program, frame, args[1], fits)
            }
            _ => false,
        }
    }

    fn compute(&self, program: &Program, frame: &mut Frame, node: &Node) -> Value {
        let (args, world) = (&node.args[..], &self.world);
        self.spend(1 + args.len());
        match node.op {
            _ if self.is_spent() => Value::Undefined,
            Op::Number(bits) => f64::from_bits(bits).into(),
            Op::Variable(slot) => frame.get(slot).clone(),
            Op::Truth(truth) => truth.into(),
            Op::Edge(kind) => Value::Edge(kind),
            Op::Class(class) => Value::Class(class),
            Op::Kind(kind) => world.features_of(kind),
            Op::Field(field) => {
                let owner = self.look(program, frame, args[0], Value::feature);
                owner.and_then(|owner| world.feature(owner).field(field)).cloned().unwrap_or_default()
            }
            Op::Faces | Op::List => self.gather(program, frame, node),
            Op::If => match args.get(if self.holds(program, frame, args[0]) { 1 } else { 2 }) {
                Some(&chosen) => self.value(program, frame, chosen),
                None => Value::Undefined,
            },
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Negate => {
                let a = self.value(program, frame, args[0]);
                let b = args.get(1).map_or(Value::Undefined, |&id| self.value(program, frame, id));
                node.op.arithmetic(&a, &b).unwrap_or_default()
            }
            Op::Defined(function) => match args {
                [only] => self.call(function, &[self.value(program, frame, *only)]),
                _ => self.call_with(program, frame, function, args),
            },
            Op::Call(builtin, slack) => match *args {
                [a] => self.look(program, frame, a, |a| self.apply(builtin, slack, std::slice::from_ref(a))),
                [a, b] => self.apply(
                    builtin,
                    slack,
                    &[self.value(program, frame, a), self.value(program, frame, b)],
                ),
                _ => self.apply(builtin, slack, &self.values(program, frame, args)),
            },
            Op::Each(builtin, slack, slot) => self.each(program, frame, (builtin, slack, slot), args),
            _ => {
                debug_assert!(node.op.is_test());
                self.test(program, frame, node).into()
            }
        }
    }

    #[inline(never)]
    fn values(&self, program: &Program, frame: &mut Frame, args: &[Id]) -> SmallVec<[Value; 3]> {
        let mut values = SmallVec::new();
        args.iter().for_each(|&id| values.push(self.value(program, frame, id)));
        values
    }

    #[inline(never)]
    fn gather(&self, program: &Program, frame: &mut Frame, node: &Node) -> Value {
        let faces = |features: &Value| {
            Value::joined(
                features
                    .items()
                    .iter()
                    .filter_map(Value::feature)
                    .map(|id| self.world.feature(id).faces.clone()),
            )
        };
        let list = match node.op {
            Op::Faces => self.look(program, frame, node.args[0], faces),
            _ => Value::joined(node.args.iter().map(|&id| self.value(program, frame, id))),
        };
        self.spend(list.items().len());
        list
    }

    #[inline(always)]
    fn apply(&self, builtin: BuiltinId, slack: Slack, args: &[Value]) -> Value {
        let (builtin, call) = (builtin.get(), Call { world: &self.world, args, slack });
        let value = match builtin.run {
            Run::Plain(run) => run(&call).unwrap_or_default(),
            Run::Surfaces(kind) => self.world.surfaces(kind).unwrap_or_default(),
            Run::Each(_) => Value::Undefined,
        };
        // A surface's list is only handed on.
        self.spend(builtin.cost as usize + if args.is_empty() { 0 } else { value.items().len() });
        value
    }

    #[inline(never)]
    fn each(
        &self,
        program: &Program,
        frame: &mut Frame,
        (builtin, slack, slot): (BuiltinId, Slack, Slot),
        args: &[Id],
    ) -> Value {
        let (Run::Each(run), Some((&body, plain))) = (builtin.get().run, args.split_last()) else {
            return Value::Undefined;
        };
        deadline::check();
        self.spend(builtin.get().cost as usize);
        let (one, several);
        let args: &[Value] = if let [only] = *plain {
            one = [self.value(program, frame, only)];
            &one
        } else {
            several = self.values(program, frame, plain);
            &several
        };
        let value = run(&Call { world: &self.world, args, slack }, &mut |item| {
            frame.set(slot, item.clone());
            let value = self.value(program, frame, body);
            self.spend(1 + value.items().len());
            if self.is_spent() { Value::Undefined } else { value }
        });
        value.unwrap_or_default()
    }

    #[inline(never)]
    fn call_with(&self, program: &Program, frame: &mut Frame, id: FunctionId, args: &[Id]) -> Value {
        match *args {
            [a, b] => self.call(id, &[self.value(program, frame, a), self.value(program, frame, b)]),
            _ => self.call(id, &self.values(program, frame, args)),
        }
    }

    /// Functions cannot call themselves, so each needs only one frame.
    pub fn call(&self, id: FunctionId, args: &[Value]) -> Value {
        let (function, mut memory) = (&self.functions[id.index()], self.memories[id.index()].borrow_mut());
        let memory = memory.get_or_insert_with(|| Memory::new(function));
        let key = args
            .iter()
            .try_fold(0, |key: u128, arg| Some(key << 32 | arg.identity()? as u128))
            .filter(|_| args.len() <= if function.is_cheap { 1 } else { 4 });
        let known = key.and_then(|key| {
            if args.len() <= 1 {
                memory.for_one.get(key as usize)
            } else {
                memory.for_several.get(&key).cloned()
            }
        });
        known.unwrap_or_else(|| {
            (0..).zip(args).for_each(|(slot, value)| memory.frame.set(Slot(slot), value.clone()));
            let value =
                self.compute(&function.program, &mut memory.frame, function.program.node(function.result));
            match key {
                Some(key) if args.len() <= 1 => memory.for_one.set(key as usize, &value),
                _ => memory.for_several.extend(key.map(|key| (key, value.clone()))),
            }
            value
        })
    }
}

impl Memory {
    #[inline(never)]
    fn new(function: &Function) -> Box<Self> {
        Box::new(Self {
            frame: Frame::new(&function.program),
            for_one: Memo::default(),
            for_several: FxHashMap::default(),
        })
    }
}
