//! A workpiece with a record of what each operation on it was meant to make.

use arris::topo::Edge;
use glam::DVec3;

use super::built::{self, Kind, Operation, Work};
use super::outline::{EdgeFinish, Tool};
use super::workpiece::{Maker, Workpiece};
use crate::brep::FaceId;
use crate::truth::Truth;

/// Each step gives `None`, and leaves the piece as it was, if it has no tools or the kernel refuses it.
pub(super) struct Job {
    pub piece: Workpiece,
    operations: Vec<Operation>,
}

impl Job {
    pub fn new(stock: &Tool, operation: Operation) -> Option<Self> {
        Some(Self { piece: Workpiece::new(stock)?, operations: vec![operation] })
    }

    pub fn with_budget(self, budget: u64) -> Self {
        Self { piece: self.piece.with_budget(budget), ..self }
    }

    /// In the order of their makers.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    pub fn operation_of(&self, face: FaceId) -> &Operation {
        &self.operations[self.piece.maker(face).index()]
    }

    pub fn record(&mut self, operation: Operation) -> Maker {
        self.operations.push(operation);
        Maker::new(self.operations.len() - 1)
    }

    fn recorded(&mut self, tools: Vec<(Operation, Tool)>) -> Vec<(Maker, Tool)> {
        tools.into_iter().map(|(operation, tool)| (self.record(operation), tool)).collect()
    }

    pub fn cut(&mut self, tools: Vec<(Operation, Tool)>) -> Option<()> {
        let tools = self.recorded(tools);
        self.piece.cut_each(&tools)
    }

    /// Each tool does the same work, from the way of its own frame.
    pub fn cut_all(&mut self, work: Work, tools: Vec<Tool>) -> Option<()> {
        self.cut(tools.into_iter().map(|tool| (Operation::new(work, tool.frame().z), tool)).collect())
    }

    pub fn fuse(&mut self, tools: Vec<(Operation, Tool)>) -> Option<()> {
        let tools = self.recorded(tools);
        self.piece.fuse_each(&tools)
    }

    pub fn ease(&mut self, edges: &[Edge], finish: EdgeFinish) -> Option<()> {
        let kind = match finish {
            EdgeFinish::Round(_) => Kind::Fillet,
            EdgeFinish::Chamfer(_) => Kind::Chamfer,
        };
        let maker = self.record(Operation::new(Work::Makes(kind), DVec3::Z));
        self.piece.ease(maker, edges, finish)
    }

    /// The STEP text, and `truth` with the features as they were built.
    pub fn finish(self, mut truth: Truth) -> Option<(String, Truth)> {
        built::label(&self.piece, &self.operations, &mut truth);
        Some((self.piece.finish()?, truth))
    }
}
