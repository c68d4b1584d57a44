//! BrepMFR's graph transformer. Each body has one more node, which all its faces see.

use std::ops::Range;
use std::rc::Rc;

use dfdx::prelude::Tape;
use half::slice::HalfFloatSliceExt;

use super::pass::{Pass, Rows};
use super::sorted_arcs::SortedArcs;
use crate::model::inputs::{Inputs, NO_ARC, SIGHTING_WIDTH};
use crate::model::ops::{LANES, Ops, SparseMatrix, Wiring};
use crate::model::preset::Preset;

/// The nodes of each body.
pub(super) fn bodies(inputs: &Inputs) -> Vec<Range<u32>> {
    let spans = inputs.sizes.iter().scan(0, |end, size| Some(std::mem::replace(end, *end + size)..*end));
    spans.collect()
}

/// Who attends to whom, and for each arc its sighting, if it joins two faces.
fn attention_arcs(inputs: &Inputs) -> (Rc<Wiring>, Vec<Option<u32>>) {
    let (mut arcs, mut starts, bodies) = (Vec::new(), vec![0], bodies(inputs));
    let mut sightings = (0..).zip(&inputs.window.sightings).peekable();
    for (virtual_node, body) in (inputs.node_count() as u32..).zip(&bodies) {
        for node in body.clone() {
            while let Some((place, sighting)) = sightings.next_if(|next| next.1[0] == node) {
                arcs.push((sighting[1], Some(place)));
            }
            arcs.push((virtual_node, None));
            starts.push(arcs.len() as u32);
        }
    }
    for body in bodies {
        arcs.extend(body.map(|node| (node, None)));
        starts.push(arcs.len() as u32);
    }
    let (sources, places) = arcs.into_iter().unzip();
    (Rc::new(Wiring { sources, starts }), places)
}

impl<O: Ops, T: Tape<f32, O::Device>> Pass<'_, O, T> {
    /// The states of the faces, and those of the bodies.
    pub fn transform(
        &mut self,
        preset: &Preset,
        [faces, arcs]: [&Rows<O>; 2],
        inputs: &Inputs,
        sorted: &SortedArcs,
    ) -> [Rows<O>; 2] {
        let ((wiring, places), count) = (attention_arcs(inputs), inputs.node_count() as u32);
        let bias = self.attention_bias(arcs, inputs, sorted);
        let bias = self.mix_rows(
            &bias,
            &SparseMatrix::of(places.into_iter().map(|place| place.map(|place| (place, 1.0)))),
        );

        self.scope = "virtual".into();
        let all = count + inputs.sizes.len() as u32;
        let start = self.weights(["node", "bias"], 1, preset.width);
        let start = self
            .mix_rows(&start, &SparseMatrix::of((0..all).map(|node| (node >= count).then_some((0, 1.0)))));
        let faces = self
            .mix_rows(faces, &SparseMatrix::of((0..all).map(|node| (node < count).then_some((node, 1.0)))));
        let mut state = O::add(&mut self.tape, &faces, &start);
        for index in 0..preset.blocks {
            self.scope = format!("block{index}");
            let x = self.normalize(&state);
            let [queries, keys, values] =
                ["query", "key", "value"].map(|name| self.linear(name, &x, preset.width));
            let bias = self.linear("bias", &bias, LANES);
            let attended = self.attend([&queries, &keys, &values, &bias], &wiring);
            let mixed = self.linear_plus("mix.update", &attended, &state);
            state = self.feed_forward(&mixed);
        }
        [0..count, count..all].map(|rows| self.mix_rows(&state, &SparseMatrix::picking(rows)))
    }

    /// A code for each sighting, from its hops and histograms and from the arcs on its path.
    fn attention_bias(&mut self, arcs: &Rows<O>, inputs: &Inputs, sorted: &SortedArcs) -> Rows<O> {
        self.scope = "bias".into();
        let mut code = self.relu_of_data(
            "proximity",
            &self.data(inputs.window.rows.to_f32_vec(), SIGHTING_WIDTH),
            LANES,
        );
        for (name, hops) in [("path.first", 2..3), ("path.rest", 3..5)] {
            let steps = self.linear(name, arcs, LANES);
            let paths = SparseMatrix::of(inputs.window.sightings.iter().map(|sighting| {
                let taken = sighting[hops.clone()].iter().filter(|&&arc| arc != NO_ARC);
                taken.map(|&arc| {
                    (sorted.arc_pairs[arc as usize / 2][arc as usize % 2], 1.0 / hops.len() as f32)
                })
            }));
            let steps = self.mix_rows(&steps, &paths);
            code = O::add(&mut self.tape, &code, &steps);
        }
        self.relu("code", &code, LANES)
    }
}
