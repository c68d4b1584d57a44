//! The arcs of some inputs, in the order that the operations need.

use std::rc::Rc;

use half::slice::HalfFloatSliceExt;

use crate::model::inputs::{ARC_WIDTH, Inputs};
use crate::model::ops::Wiring;

/// The arcs of some inputs, sorted by their targets.
pub(super) struct Wired {
    pub wiring: Rc<Wiring>,
    pub arc_rows: Vec<f32>,
    /// For each pair, where its two arcs went.
    pub arc_pairs: Rc<[[u32; 2]]>,
}

impl Wired {
    pub fn of(inputs: &Inputs) -> Self {
        let mut starts = vec![0; inputs.node_count() + 1];
        inputs.pairs.iter().flatten().for_each(|&node| starts[node as usize + 1] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let (mut next, mut sources, mut arc_rows) =
            (starts.clone(), vec![0; 2 * inputs.pairs.len()], vec![0.0; inputs.arcs.len()]);
        let place = |(pair, rows): (&[u32; 2], &[half::f16])| {
            [0, 1].map(|side| {
                let arc = next[pair[side] as usize];
                next[pair[side] as usize] += 1;
                sources[arc as usize] = pair[1 - side];
                rows[side * ARC_WIDTH..][..ARC_WIDTH]
                    .convert_to_f32_slice(&mut arc_rows[arc as usize * ARC_WIDTH..][..ARC_WIDTH]);
                arc
            })
        };
        let arc_pairs = inputs.pairs.iter().zip(inputs.arcs.chunks_exact(2 * ARC_WIDTH)).map(place).collect();
        Self { wiring: Rc::new(Wiring { sources, starts }), arc_rows, arc_pairs }
    }
}
