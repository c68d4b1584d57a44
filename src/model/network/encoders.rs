//! From the rows of patches and arcs to vectors.

use std::rc::Rc;

use dfdx::prelude::{HasShape, Tape};
use half::slice::HalfFloatSliceExt;

use super::ARC_CODE;
use super::pass::{Pass, Rows};
use crate::model::inputs::{Inputs, NODE_WIDTH};
use crate::model::ops::{LANES, Ops, Wiring};
use crate::model::preset::{Encoder, Preset};

impl<O: Ops, T: Tape<f32, O::Device>> Pass<'_, O, T> {
    pub fn encode_nodes(&mut self, preset: &Preset, inputs: &Inputs) -> Rows<O> {
        let (width, grid, rows) = (preset.width, preset.needs().grid_columns(), inputs.nodes.to_f32_vec());
        let hidden = super::hidden(width);
        if preset.encoder == Encoder::Joint {
            return self.encode(
                "nodes",
                &self.data(rows, NODE_WIDTH),
                [hidden, width],
                preset.channel_attention,
            );
        }
        let [attributes, samples] = [false, true].map(|of_grid| {
            let columns: Vec<usize> =
                (0..NODE_WIDTH).filter(|column| grid.contains(column) == of_grid).collect();
            let padded = columns.len().next_multiple_of(LANES);
            let pick = |row: &[f32], i: usize| columns.get(i).map_or(0.0, |&column| row[column]);
            self.data(
                rows.chunks_exact(NODE_WIDTH)
                    .flat_map(|row| (0..padded).map(move |i| pick(row, i)))
                    .collect(),
                padded,
            )
        });
        let global = self.encode("attributes", &attributes, [hidden, width], preset.channel_attention);
        if preset.encoder == Encoder::Attributes {
            return global;
        }
        let local = self.encode("grid", &samples, [width, width], false);
        let both = O::add(&mut self.tape, &global, &local);
        if preset.encoder == Encoder::Separate {
            return both;
        }
        let guided = self.cross_attend("cross_local", [&global, &local], &both);
        self.cross_attend("cross_global", [&local, &global], &guided)
    }

    pub fn encode_arcs(&mut self, preset: &Preset, rows: &Rows<O>) -> Rows<O> {
        self.encode("arcs", rows, [2 * ARC_CODE, ARC_CODE], preset.channel_attention)
    }

    fn encode(
        &mut self,
        scope: &str,
        rows: &Rows<O>,
        [hidden, to]: [usize; 2],
        channel_attention: bool,
    ) -> Rows<O> {
        self.scope = scope.into();
        let mut code = self.relu_of_data("0", rows, hidden);
        if channel_attention {
            let squeezed = self.relu("squeeze", &code, LANES);
            let gates = self.linear("excite", &squeezed, hidden);
            code = O::gate(&mut self.tape, &code, &gates);
        }
        self.linear("1", &code, to)
    }

    /// Each piece of one vector of a face attends to all pieces of its other vector.
    fn cross_attend(&mut self, scope: &str, [asking, answering]: [&Rows<O>; 2], plus: &Rows<O>) -> Rows<O> {
        self.scope = scope.into();
        let (faces, width) = *asking.shape();
        let (pieces, count) = ((width / LANES) as u32, (faces * width / LANES) as u32);
        let sources =
            (0..count).flat_map(|own| (0..pieces).map(move |other| own / pieces * pieces + other)).collect();
        let wiring = Rc::new(Wiring { sources, starts: (0..=count).map(|own| own * pieces).collect() });
        let [queries, keys, values] =
            [("query", asking), ("key", answering), ("value", answering)].map(|(name, from)| {
                let whole = self.linear(name, from, width);
                O::reshape(&mut self.tape, &whole, LANES)
            });
        let bias = self.data(vec![0.0; wiring.sources.len() * LANES], LANES);
        let answers = self.attend([&queries, &keys, &values, &bias], &wiring);
        let answers = O::reshape(&mut self.tape, &answers, width);
        self.linear_plus("out", &answers, plus)
    }
}
