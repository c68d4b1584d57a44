//! The fused operations with no tape. dfdx lends no slice of a tensor, and copying every operand
//! out would take as long as the arithmetic.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::rc::Rc;

use dfdx::prelude::{Cpu, HasShape, Shape, Tape};

use super::kernels::{self, BAND};
use super::{Attention, Dense, Messages, Ops, SparseMatrix, Wiring, attention};
use crate::model::sigmoid;

/// The lifetime is that of the weights, which are only borrowed.
pub(crate) struct Direct<'w>(PhantomData<&'w [f32]>);

#[derive(Clone)]
pub(crate) struct Plain<'w> {
    values: Rc<Cow<'w, [f32]>>,
    shape: (usize, usize),
}

impl<'w> Plain<'w> {
    pub fn new(values: impl Into<Cow<'w, [f32]>>, width: usize) -> Self {
        let values = Rc::new(values.into());
        Self { shape: (values.len() / width, width), values }
    }

    fn as_slice(&self) -> &[f32] {
        &self.values
    }

    fn zipped(&self, other: &Self, join: impl Fn(f32, f32) -> f32) -> Self {
        Self::new(
            Vec::from_iter(self.as_slice().iter().zip(other.as_slice()).map(|(&a, &b)| join(a, b))),
            self.shape.1,
        )
    }
}

impl HasShape for Plain<'_> {
    type WithShape<New: Shape> = New;
    type Shape = (usize, usize);

    fn shape(&self) -> &Self::Shape {
        &self.shape
    }
}

impl<'w> Ops for Direct<'w> {
    type Device = Cpu;
    type Rows = Plain<'w>;
    const PIECE: usize = 4 * BAND;

    fn rows(_: &Cpu, values: Vec<f32>, width: usize) -> Plain<'w> {
        Plain::new(values, width)
    }

    fn values(rows: &Self::Rows) -> Cow<'_, [f32]> {
        rows.as_slice().into()
    }

    fn dense<T: Tape<f32, Cpu>>(_: &mut T, dense: Dense<'_, Plain<'w>>) -> Plain<'w> {
        let operands = [dense.input, dense.weights, dense.bias].map(Plain::as_slice);
        Plain::new(
            kernels::dense(operands, dense.plus.map(Plain::as_slice), dense.relu),
            dense.weights.shape.1,
        )
    }

    fn normalize<T: Tape<f32, Cpu>>(_: &mut T, input: &Plain<'w>) -> Plain<'w> {
        let mut y = input.as_slice().to_vec();
        kernels::normalize(&mut y, input.shape.1);
        Plain::new(y, input.shape.1)
    }

    fn gather<T: Tape<f32, Cpu>>(
        _: &mut T,
        messages: Messages<'_, Plain<'w>>,
        wiring: &Rc<Wiring>,
    ) -> Plain<'w> {
        const NODES: usize = 8;
        let Messages { sent, received, arcs, weights } = messages;
        let (mut carried, mut y) = (Vec::new(), vec![0.0; 2 * received.as_slice().len()]);
        for first in (0..wiring.nodes()).step_by(NODES) {
            let nodes = first..wiring.nodes().min(first + NODES);
            kernels::gather(
                [sent, received, arcs, weights].map(Plain::as_slice),
                wiring,
                nodes,
                &mut carried,
                &mut y,
            );
        }
        Plain::new(y, 2 * weights.shape.1)
    }

    fn pair<T: Tape<f32, Cpu>>(_: &mut T, input: &Plain<'w>, pairs: &Rc<[[u32; 2]]>) -> Plain<'w> {
        Plain::new(kernels::pair(input.as_slice(), input.shape.1, pairs), 2 * input.shape.1)
    }

    fn mix_rows<T: Tape<f32, Cpu>>(_: &mut T, input: &Plain<'w>, sparse: &Rc<SparseMatrix>) -> Plain<'w> {
        let mut y = vec![0.0; sparse.wiring.nodes() * input.shape.1];
        kernels::add_sparse_product(&mut y, input.as_slice(), sparse, input.shape.1, false);
        Plain::new(y, input.shape.1)
    }

    fn attend<T: Tape<f32, Cpu>>(
        _: &mut T,
        attention: Attention<'_, Plain<'w>>,
        wiring: &Rc<Wiring>,
    ) -> Plain<'w> {
        let Attention { queries, keys, values, bias } = attention;
        let (operands, width) = ([queries, keys, values].map(Plain::as_slice), queries.shape.1);
        Plain::new(attention::forward(operands, &mut bias.as_slice().to_vec(), width, wiring), width)
    }

    fn add<T: Tape<f32, Cpu>>(_: &mut T, a: &Plain<'w>, b: &Plain<'w>) -> Plain<'w> {
        a.zipped(b, |a, b| a + b)
    }

    fn gate<T: Tape<f32, Cpu>>(_: &mut T, input: &Plain<'w>, gates: &Plain<'w>) -> Plain<'w> {
        input.zipped(gates, |value, gate| value * sigmoid(gate))
    }

    fn reshape<T: Tape<f32, Cpu>>(_: &mut T, input: &Plain<'w>, width: usize) -> Plain<'w> {
        Plain { values: input.values.clone(), shape: (input.as_slice().len() / width, width) }
    }
}
