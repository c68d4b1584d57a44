//! The few operations that the network is made of. Each exists twice: from dfdx's own operations,
//! for any device, and fused into one pass, for the CPU.

mod fused;
mod matmul;
mod stock;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use dfdx::prelude::{Device, Tape, Tensor};

pub(crate) use fused::Fused;
pub(crate) use stock::Stock;

/// Widths are multiples of this, so that rows are whole vector registers.
pub(crate) const LANES: usize = 16;
/// Keeps a row of equal values from dividing by zero.
const NORM_EPSILON: f32 = 1e-5;

pub(crate) type Matrix<D> = Tensor<(usize, usize), f32, D>;

/// `input × weights + bias + plus`, perhaps with negatives cut to zero.
pub(crate) struct Dense<'a, D: Device<f32>> {
    pub input: &'a Matrix<D>,
    pub weights: &'a Matrix<D>,
    /// One row.
    pub bias: &'a Matrix<D>,
    pub plus: Option<&'a Matrix<D>>,
    pub relu: bool,
    /// The input is data, so its gradient is not needed.
    pub input_is_data: bool,
}

/// Each arc carries `relu(sent[source] + received[target] + arc × weights)`.
pub(crate) struct Messages<'a, D: Device<f32>> {
    pub sent: &'a Matrix<D>,
    pub received: &'a Matrix<D>,
    pub arcs: &'a Matrix<D>,
    pub weights: &'a Matrix<D>,
}

/// The arcs of a graph, in order of their targets. Every node has at least one.
pub(crate) struct Wiring {
    pub sources: Vec<u32>,
    /// Where each node's arcs begin, and at last where they end.
    pub starts: Vec<u32>,
}

impl Wiring {
    fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    fn arcs_of(&self, node: usize) -> std::ops::Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    /// A sum tells how many neighbours there are, but must not grow without bound on a large face.
    fn scale(&self, node: usize) -> f32 {
        2.0 / self.arcs_of(node).len().max(12) as f32
    }
}

/// Each records what its gradient needs on `tape`.
pub(crate) trait Ops {
    type Device: Device<f32>;

    fn dense<T: Tape<f32, Self::Device>>(
        tape: &mut T,
        dense: Dense<'_, Self::Device>,
    ) -> Matrix<Self::Device>;

    /// Each row to mean 0 and variance 1. The layer after it does the scaling.
    fn normalize<T: Tape<f32, Self::Device>>(
        tape: &mut T,
        input: &Matrix<Self::Device>,
    ) -> Matrix<Self::Device>;

    /// For each node, the scaled sum and then the greatest of the messages that reach it.
    fn gather<T: Tape<f32, Self::Device>>(
        tape: &mut T,
        messages: Messages<'_, Self::Device>,
        wiring: &Rc<Wiring>,
    ) -> Matrix<Self::Device>;

    /// For each pair of rows, their sum and then their product, which do not depend on its order.
    fn pair<T: Tape<f32, Self::Device>>(
        tape: &mut T,
        input: &Matrix<Self::Device>,
        pairs: &Rc<[[u32; 2]]>,
    ) -> Matrix<Self::Device>;
}
