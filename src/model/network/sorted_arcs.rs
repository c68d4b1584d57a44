//! The arcs of some inputs, in the order that the operations need.

use std::rc::Rc;

use half::f16;
use half::slice::HalfFloatSliceExt;

use crate::model::inputs::{ARC_WIDTH, Inputs};
use crate::model::ops::Wiring;

/// The arcs of some inputs, sorted by their targets.
pub(super) struct SortedArcs {
    pub wiring: Rc<Wiring>,
    /// Where each arc is among the rows of the inputs.
    origins: Vec<u32>,
    /// For each pair, where its two arcs went.
    pub arc_pairs: Vec<[u32; 2]>,
}

impl SortedArcs {
    pub fn of(inputs: &Inputs) -> Self {
        let mut starts = vec![0; inputs.node_count() + 1];
        inputs.pairs.iter().flatten().for_each(|&node| starts[node as usize + 1] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let count = 2 * inputs.pairs.len();
        let (mut next, mut sources, mut origins) = (starts.clone(), vec![0; count], vec![0; count]);
        let place = |(index, pair): (usize, &[u32; 2])| {
            [0, 1].map(|side| {
                let arc = next[pair[side] as usize];
                next[pair[side] as usize] += 1;
                (sources[arc as usize], origins[arc as usize]) = (pair[1 - side], (2 * index + side) as u32);
                arc
            })
        };
        let arc_pairs = inputs.pairs.iter().enumerate().map(place).collect();
        Self { wiring: Rc::new(Wiring { sources, starts }), origins, arc_pairs }
    }

    pub fn row<'a>(&self, inputs: &'a Inputs, arc: usize) -> &'a [f16] {
        &inputs.arcs[self.origins[arc] as usize * ARC_WIDTH..][..ARC_WIDTH]
    }

    pub fn rows(&self, inputs: &Inputs, arcs: std::ops::Range<usize>) -> Vec<f32> {
        let mut halves = Vec::with_capacity(arcs.len() * ARC_WIDTH);
        arcs.for_each(|arc| halves.extend_from_slice(self.row(inputs, arc)));
        halves.to_f32_vec()
    }
}
