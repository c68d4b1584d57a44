//! The bodies that a lesson looks at, and how expressions are tried on their faces.

use egg::Id;

use crate::graph::{Aag, PatchId};
use crate::rules::author::words::letter;
use crate::rules::compile::check::{Checker, Typed};
use crate::rules::compile::globals::Globals;
use crate::rules::language::program::{Program, Slot};
use crate::rules::language::types::Type;
use crate::rules::language::value::Value;
use crate::rules::run::evaluate::{Evaluator, Frame};
use crate::rules::text::source::Span;

/// One body of the lesson's parts, or of the built-in examples.
pub(super) struct Scene<'a> {
    pub evaluator: Evaluator<'a>,
    pub globals: &'a Globals,
    /// The place of its part among the lesson's; none for a built-in one.
    pub part: Option<usize>,
}

/// Some faces of one scene.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Spot {
    pub scene: usize,
    pub faces: Vec<PatchId>,
}

/// Faces for the variables, and the feature that they make.
#[derive(Clone)]
pub(super) struct Case {
    pub values: Vec<PatchId>,
    pub spot: Spot,
}

impl<'a> Scene<'a> {
    pub fn graph(&self) -> &'a Aag<'a> {
        self.evaluator.world.graph
    }

    /// The value of an expression in which `a`, `b` and so on stand for these values of one type.
    pub fn ask(&self, text: &str, of: Type, values: &[Value]) -> Value {
        let mut checker = checker_with(self.globals, of, values.len());
        let Some((id, _)) = parse(&mut checker, text) else { return Value::Undefined };
        let mut frame = Frame::new(&checker.program);
        (0..).zip(values).for_each(|(slot, value)| frame.set(Slot(slot), value.clone()));
        self.evaluator.value(&checker.program, &mut frame, id)
    }

    /// The faces of an expression in which `a` stands for some faces.
    pub fn faces_of(&self, text: &str, faces: &[PatchId]) -> Vec<PatchId> {
        self.ask(text, Type::FACES, &[Value::list(faces.iter().copied())]).faces().collect()
    }
}

/// A checker that knows `count` variables of one type, from `a` on.
pub(super) fn checker_with(globals: &Globals, of: Type, count: usize) -> Checker<'_> {
    let mut checker = Checker::new(globals, count);
    for slot in 0..count {
        checker.bind(&letter(slot), Slot(slot as u8), of);
    }
    checker
}

pub(super) fn parse(checker: &mut Checker<'_>, text: &str) -> Option<Typed> {
    checker.text(&Span::whole(String::new(), text.into())).ok()
}

pub(super) fn value(scenes: &[Scene<'_>], case: &Case, program: &Program, ids: &[Id]) -> Vec<Value> {
    let mut frame = Frame::new(program);
    case.values.iter().enumerate().for_each(|(slot, &face)| frame.set(Slot(slot as u8), face.into()));
    ids.iter().map(|&id| scenes[case.spot.scene].evaluator.value(program, &mut frame, id)).collect()
}
