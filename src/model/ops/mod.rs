//! The few operations that the network is made of, as the trait [`Ops`], which has three implementations.
//!
//! [`Unfused`] composes dfdx's own operations, so it runs on any device. [`Fused`] trains on the CPU,
//! with kernels and gradients of our own. [`Direct`] runs the same kernels without tensors, where no
//! gradient is wanted.

mod attention;
mod direct;
mod fused;
mod kernels;
mod matmul;
mod tensors;
#[cfg(test)]
mod tests;
mod unfused;

use std::borrow::Cow;
use std::rc::Rc;

use dfdx::prelude::{Device, HasShape, Tape, Tensor};

pub(crate) use direct::{Direct, Plain};
pub(crate) use fused::Fused;
pub(crate) use tensors::copy_out;
pub(crate) use unfused::Unfused;

/// Widths are multiples of this, so that rows are whole vector registers.
pub(crate) const LANES: usize = 16;
/// Keeps a row of equal values from dividing by zero.
const NORM_EPSILON: f32 = 1e-5;

pub(crate) type Matrix<D> = Tensor<(usize, usize), f32, D>;

/// `input × weights + bias + plus`, perhaps with negatives cut to zero.
pub(crate) struct Dense<'a, M> {
    pub input: &'a M,
    pub weights: &'a M,
    /// One row.
    pub bias: &'a M,
    pub plus: Option<&'a M>,
    pub relu: bool,
    /// The input is data, so its gradient is not needed.
    pub input_is_data: bool,
}

/// Each arc carries `relu(sent[source] + received[target] + arc × weights)`.
pub(crate) struct Messages<'a, M> {
    pub sent: &'a M,
    pub received: &'a M,
    pub arcs: &'a M,
    pub weights: &'a M,
}

/// Each node takes a mean of the `values` of its sources, weighted by how its query fits their keys.
/// There is a head for each `LANES` columns.
pub(crate) struct Attention<'a, M> {
    pub queries: &'a M,
    pub keys: &'a M,
    pub values: &'a M,
    /// A row of `LANES` for each arc, which has a number to add for each head.
    pub bias: &'a M,
}

/// Scores of attention are cut to this, so that their exponentials need no other guard.
const MOST_SCORE: f32 = 30.0;
/// One over the root of a head's width.
const SCORE_SCALE: f32 = 0.25;

/// A sparse matrix: each row of the result is a weighted sum of some rows of the input.
pub(crate) struct SparseMatrix {
    pub wiring: Wiring,
    pub weights: Vec<f32>,
}

impl SparseMatrix {
    /// From each row's sources with their weights. A row that has none is zero.
    pub fn of<Terms: IntoIterator<Item = (u32, f32)>>(rows: impl IntoIterator<Item = Terms>) -> Rc<Self> {
        let (mut terms, mut starts) = (Vec::new(), vec![0]);
        for row in rows {
            let before = terms.len();
            terms.extend(row);
            terms.extend((terms.len() == before).then_some((0, 0.0)));
            starts.push(terms.len() as u32);
        }
        let (sources, weights) = terms.into_iter().unzip();
        Rc::new(Self { wiring: Wiring { sources, starts }, weights })
    }

    pub fn picking(rows: impl IntoIterator<Item = u32>) -> Rc<Self> {
        Self::of(rows.into_iter().map(|row| [(row, 1.0)]))
    }

    pub fn means<Rows: ExactSizeIterator<Item = u32>>(groups: impl IntoIterator<Item = Rows>) -> Rc<Self> {
        Self::of(groups.into_iter().map(|rows| {
            let share = 1.0 / rows.len() as f32;
            rows.map(move |row| (row, share))
        }))
    }
}

/// The arcs of a graph, in order of their targets. Every node has at least one.
pub(crate) struct Wiring {
    pub sources: Vec<u32>,
    /// Where each node's arcs begin, and at last where they end.
    pub starts: Vec<u32>,
}

impl Wiring {
    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn arcs_of(&self, node: usize) -> std::ops::Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    /// The node at which each arc ends.
    pub fn targets(&self) -> impl Iterator<Item = u32> {
        (0..self.nodes()).flat_map(|node| self.arcs_of(node).map(move |_| node as u32))
    }

    /// A sum tells how many neighbours there are, but must not grow without bound on a large face.
    fn scale(&self, node: usize) -> f32 {
        2.0 / self.arcs_of(node).len().max(12) as f32
    }
}

/// Each records what its gradient needs on `tape`.
pub(crate) trait Ops {
    type Device: Device<f32>;
    type Rows: Clone + HasShape<Shape = (usize, usize)>;
    /// The most rows to take through several layers at once. A tape needs them all in one piece.
    const PIECE: usize = usize::MAX;

    fn rows(device: &Self::Device, values: Vec<f32>, width: usize) -> Self::Rows;

    fn values(rows: &Self::Rows) -> Cow<'_, [f32]>;

    fn dense<T: Tape<f32, Self::Device>>(tape: &mut T, dense: Dense<'_, Self::Rows>) -> Self::Rows;

    /// Each row to mean 0 and variance 1. The layer after it does the scaling.
    fn normalize<T: Tape<f32, Self::Device>>(tape: &mut T, input: &Self::Rows) -> Self::Rows;

    /// For each node, the scaled sum and then the greatest of the messages that reach it.
    fn gather<T: Tape<f32, Self::Device>>(
        tape: &mut T,
        messages: Messages<'_, Self::Rows>,
        wiring: &Rc<Wiring>,
    ) -> Self::Rows;

    /// For each pair of rows, their sum and then their product, which do not depend on its order.
    fn pair<T: Tape<f32, Self::Device>>(
        tape: &mut T,
        input: &Self::Rows,
        pairs: &Rc<[[u32; 2]]>,
    ) -> Self::Rows;

    /// `sparse × input`.
    fn mix_rows<T: Tape<f32, Self::Device>>(
        tape: &mut T,
        input: &Self::Rows,
        sparse: &Rc<SparseMatrix>,
    ) -> Self::Rows;

    fn attend<T: Tape<f32, Self::Device>>(
        tape: &mut T,
        attention: Attention<'_, Self::Rows>,
        wiring: &Rc<Wiring>,
    ) -> Self::Rows;

    fn add<T: Tape<f32, Self::Device>>(tape: &mut T, a: &Self::Rows, b: &Self::Rows) -> Self::Rows;

    /// `input × sigmoid(gates)`, number by number.
    fn gate<T: Tape<f32, Self::Device>>(tape: &mut T, input: &Self::Rows, gates: &Self::Rows) -> Self::Rows;

    /// The same numbers in rows of another width.
    fn reshape<T: Tape<f32, Self::Device>>(tape: &mut T, input: &Self::Rows, width: usize) -> Self::Rows;
}
