//! One pass through a network. A part asks for its weights by name as it goes, so a first pass
//! that only takes notes gives the list of parameters.

use std::ops::Range;
use std::rc::Rc;

use dfdx::prelude::{HasShape, Tape};

use crate::math::deadline;
use crate::model::ops::{Attention, Dense, Ops, SparseMatrix, Wiring};

pub(super) type Rows<O> = <O as Ops>::Rows;

/// One matrix of weights, and where it lies among all of them.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub rows: usize,
    pub columns: usize,
    pub start: usize,
}

impl Parameter {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.rows * self.columns
    }

    pub fn is_bias(&self) -> bool {
        self.rows == 1
    }
}

pub(super) struct Pass<'a, O: Ops, T> {
    pub tape: T,
    device: &'a O::Device,
    /// The weights that have not been asked for yet.
    weights: std::slice::Iter<'a, Rows<O>>,
    /// Those that were asked for and not given.
    pub missing: Vec<Parameter>,
    /// What the names of the next weights begin with.
    pub scope: String,
}

impl<'a, O: Ops, T: Tape<f32, O::Device>> Pass<'a, O, T> {
    pub fn new(device: &'a O::Device, weights: &'a [Rows<O>]) -> Self {
        Self {
            tape: T::default(),
            device,
            weights: weights.iter(),
            missing: Vec::new(),
            scope: String::new(),
        }
    }

    pub fn data(&self, values: Vec<f32>, width: usize) -> Rows<O> {
        O::rows(self.device, values, width)
    }

    /// For layers that treat each of `count` rows by itself: a few at a time stay in the cache.
    pub fn in_pieces(
        &mut self,
        count: usize,
        layers: impl Fn(&mut Self, Range<usize>) -> Rows<O>,
    ) -> Rows<O> {
        if count <= O::PIECE {
            return layers(self, 0..count);
        }
        let (weights, mut all) = (self.weights.clone(), Vec::new());
        for first in (0..count).step_by(O::PIECE) {
            self.weights = weights.clone();
            let piece = layers(self, first..count.min(first + O::PIECE));
            all.reserve_exact(count * piece.shape().1 - all.len());
            all.extend_from_slice(&O::values(&piece));
        }
        let width = all.len() / count;
        self.data(all, width)
    }

    pub fn weights(&mut self, [name, part]: [&str; 2], rows: usize, columns: usize) -> Rows<O> {
        self.weights.next().cloned().unwrap_or_else(|| {
            let start = self.missing.last().map_or(0, |last| last.range().end);
            self.missing.push(Parameter {
                name: format!("{}.{name}.{part}", self.scope),
                rows,
                columns,
                start,
            });
            self.data(vec![0.0; rows * columns], columns)
        })
    }

    fn dense(
        &mut self,
        name: &str,
        input: &Rows<O>,
        to: usize,
        plus: Option<&Rows<O>>,
        [relu, input_is_data]: [bool; 2],
    ) -> Rows<O> {
        deadline::check();
        let (weights, bias) =
            (&self.weights([name, "weights"], input.shape().1, to), &self.weights([name, "bias"], 1, to));
        O::dense(&mut self.tape, Dense { input, weights, bias, plus, relu, input_is_data })
    }

    pub fn linear(&mut self, name: &str, input: &Rows<O>, to: usize) -> Rows<O> {
        self.dense(name, input, to, None, [false, false])
    }

    pub fn relu(&mut self, name: &str, input: &Rows<O>, to: usize) -> Rows<O> {
        self.dense(name, input, to, None, [true, false])
    }

    /// As `relu`, of data, which needs no gradient.
    pub fn relu_of_data(&mut self, name: &str, input: &Rows<O>, to: usize) -> Rows<O> {
        self.dense(name, input, to, None, [true, true])
    }

    /// `plus` and a linear map of `input`.
    pub fn linear_plus(&mut self, name: &str, input: &Rows<O>, plus: &Rows<O>) -> Rows<O> {
        self.dense(name, input, plus.shape().1, Some(plus), [false, false])
    }

    pub fn relu_plus(&mut self, name: &str, input: &Rows<O>, plus: &Rows<O>) -> Rows<O> {
        self.dense(name, input, plus.shape().1, Some(plus), [true, false])
    }

    pub fn normalize(&mut self, input: &Rows<O>) -> Rows<O> {
        O::normalize(&mut self.tape, input)
    }

    pub fn mix_rows(&mut self, input: &Rows<O>, sparse: &Rc<SparseMatrix>) -> Rows<O> {
        O::mix_rows(&mut self.tape, input, sparse)
    }

    pub fn attend(&mut self, [queries, keys, values, bias]: [&Rows<O>; 4], wiring: &Rc<Wiring>) -> Rows<O> {
        O::attend(&mut self.tape, Attention { queries, keys, values, bias }, wiring)
    }
}
