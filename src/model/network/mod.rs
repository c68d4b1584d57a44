//! The graph network, written once for any device and either set of operations.
//!
//! Encoders turn the rows of patches and arcs into vectors. Residual blocks pass messages along
//! the arcs. Then one head gives each patch its class and whether it is a bottom, and for each kind
//! whether it is in such a feature. Another says for each pair whether both are of one instance of a
//! class, and for each kind whether they are of one such feature. A preset chooses the parts before the heads.

mod blocks;
mod critic;
mod encoders;
mod hierarchy;
mod pass;
mod sorted_arcs;
#[cfg(test)]
mod tests;
mod transformer;

use dfdx::prelude::{Backward, Cpu, Device, Gradients, HasShape, PutTape, SplitTape, SumTo};
use dfdx::prelude::{NoneTape, OwnedTape, Tape};

pub(crate) use critic::Critic;
pub(crate) use pass::Parameter;

use super::inputs::{ARC_WIDTH, Inputs};
use super::ops::{Direct, LANES, Matrix, Ops, Plain, SparseMatrix, copy_out};
use super::preset::{Block, Preset, Whole};
use pass::{Pass, Rows};
use sorted_arcs::SortedArcs;

/// The widths of the vectors for an arc, and for a link.
const ARC_CODE: usize = 32;
const LINK_CODE: usize = 32;
const MOST_CLASSES: usize = 1000;

fn hidden(width: usize) -> usize {
    (width * 4 / 3).next_multiple_of(LANES)
}

#[derive(Clone)]
pub(crate) struct Network {
    pub preset: Preset,
    pub classes: usize,
    pub kinds: usize,
    /// Models of the released formats have one link for all kinds.
    pub links_by_kind: bool,
    pub parameters: Vec<Parameter>,
}

/// What the network gives, or the gradients of that.
#[derive(Clone, Debug)]
pub(crate) struct Scores {
    /// A row of `Network::face_width` logits for each patch: its classes, its bottom, and its kinds.
    pub faces: Vec<f32>,
    /// A logit for each pair, that both are of one instance.
    pub links: Vec<f32>,
    /// A row of `Network::kind_link_count` for each pair, that both are of one feature.
    pub kind_links: Vec<f32>,
    /// A row for each patch, as the heads get it. As a gradient it may be empty, for zeros.
    pub states: Vec<f32>,
}

/// Uniform weights that keep the variance, with each block starting as a small change.
pub(crate) fn initial_weights(parameters: &[Parameter], seed: u64) -> Vec<f32> {
    let (mut random, mut weights) = (fastrand::Rng::with_seed(seed), Vec::new());
    for parameter in parameters {
        let scale =
            if parameter.name.ends_with("update.weights") { 0.3 } else { f32::from(!parameter.is_bias()) };
        let limit = (3.0 / parameter.rows as f32).sqrt() * scale;
        weights.extend(parameter.range().map(|_| (2.0 * random.f32() - 1.0) * limit));
    }
    weights
}

impl Network {
    pub fn new(preset: &Preset, classes: usize, kinds: usize, links_by_kind: bool) -> Result<Self, String> {
        preset.check()?;
        if !(1..=MOST_CLASSES).contains(&classes) || kinds > MOST_CLASSES {
            return Err(format!("a network must have 1 to {MOST_CLASSES} classes, and no more kinds"));
        }
        let (network, device) = (
            Self { preset: preset.clone(), classes, kinds, links_by_kind, parameters: Vec::new() },
            Cpu::default(),
        );
        let mut pass = Pass::<Direct<'_>, NoneTape>::new(&device, &[]);
        network.run(&mut pass, &Inputs::sample());
        Ok(Self { parameters: pass.missing, ..network })
    }

    pub fn face_width(&self) -> usize {
        self.kind_columns().end.next_multiple_of(LANES)
    }

    pub fn kind_link_count(&self) -> usize {
        if self.links_by_kind { self.kinds } else { 1 }
    }

    fn link_width(&self) -> usize {
        (1 + self.kind_link_count()).next_multiple_of(LANES)
    }

    /// Where a patch's row of scores has its kinds.
    pub fn kind_columns(&self) -> std::ops::Range<usize> {
        self.classes + 1..self.classes + 1 + self.kinds
    }

    pub fn score<O: Ops>(&self, device: &O::Device, weights: &[f32], inputs: &Inputs) -> Scores {
        let weights = load::<O>(device, &self.parameters, weights);
        self.read::<O>(&self.run(&mut Pass::<O, NoneTape>::new(device, &weights), inputs))
    }

    /// As `score`, on the CPU and without a copy of the weights.
    pub fn score_direct(&self, weights: &[f32], inputs: &Inputs) -> Scores {
        let weights: Vec<_> =
            self.parameters.iter().map(|p| Plain::new(&weights[p.range()], p.columns)).collect();
        let outputs = self.run(&mut Pass::<Direct<'_>, NoneTape>::new(&Cpu::default(), &weights), inputs);
        self.read::<Direct<'_>>(&outputs)
    }

    /// `loss` turns scores into their own gradients. Returns those of the weights.
    pub fn gradients<O: Ops<Rows = Matrix<<O as Ops>::Device>>>(
        &self,
        device: &O::Device,
        weights: &[f32],
        inputs: &Inputs,
        loss: &mut dyn FnMut(&mut Scores),
    ) -> Vec<f32> {
        let weights = load::<O>(device, &self.parameters, weights);
        let mut pass = Pass::<O, OwnedTape<f32, O::Device>>::new(device, &weights);
        let outputs = self.run(&mut pass, inputs);
        let mut scores = self.read::<O>(&outputs);
        loss(&mut scores);
        let (count, mut link_rows) =
            (self.kind_link_count(), vec![0.0; self.link_width() * scores.links.len()]);
        for (pair, row) in link_rows.chunks_exact_mut(self.link_width()).enumerate() {
            row[0] = scores.links[pair];
            row[1..=count].copy_from_slice(&scores.kind_links[pair * count..][..count]);
        }
        let given = outputs
            .into_iter()
            .zip([scores.faces, link_rows, scores.states])
            .filter(|given| !given.1.is_empty());
        flat(&backward(pass.tape, given.collect()), &weights)
    }

    fn read<O: Ops>(&self, outputs: &[Rows<O>; 3]) -> Scores {
        let [faces, links, states] = outputs.each_ref().map(O::values);
        let rows = links.chunks_exact(self.link_width());
        let mut kind_links = Vec::with_capacity(rows.len() * self.kind_link_count());
        rows.clone().for_each(|row| kind_links.extend_from_slice(&row[1..=self.kind_link_count()]));
        Scores {
            faces: faces.into(),
            links: rows.map(|row| row[0]).collect(),
            kind_links,
            states: states.into(),
        }
    }

    fn run<O: Ops, T: Tape<f32, O::Device>>(
        &self,
        pass: &mut Pass<'_, O, T>,
        inputs: &Inputs,
    ) -> [Rows<O>; 3] {
        let (preset, sorted) = (&self.preset, SortedArcs::of(inputs));
        let adjacencies = blocks::adjacencies(preset.block, &sorted, inputs);
        let mut state = pass.encode_nodes(preset, inputs);
        let mut arcs = pass.in_pieces(sorted.wiring.sources.len(), |pass, piece| {
            pass.encode_arcs(preset, &pass.data(sorted.rows(inputs, piece), ARC_WIDTH))
        });
        let mut bodies = None;
        if preset.block == Block::Transformer {
            let [faces, wholes] = pass.transform(preset, [&state, &arcs], inputs, &sorted);
            (state, bodies) = (faces, Some(wholes));
        } else {
            let mut level = preset.facets.then(|| pass.facet_level(inputs, preset.block == Block::Subgraph));
            for index in 0..preset.blocks {
                pass.scope = format!("block{index}");
                state = pass.block(preset, [&state, &arcs], &sorted.wiring, &adjacencies);
                if let Some(level) = &mut level {
                    state = pass.transfer(&state, level);
                }
                if preset.edge_updates {
                    arcs = pass.update_arcs([&state, &arcs], &sorted.wiring);
                }
            }
        }
        if preset.whole != Whole::Never {
            state = pass.join_whole(preset.whole, &state, bodies, inputs);
        }
        let state = pass.normalize(&state);

        pass.scope = "faces".into();
        let hidden = pass.relu("0", &state, preset.width);
        let faces = pass.linear("1", &hidden, self.face_width());

        pass.scope = "links".into();
        let codes = pass.linear("code", &state, LINK_CODE);
        let links = pass.in_pieces(inputs.pairs.len(), |pass, piece| {
            let node_pairs = O::pair(&mut pass.tape, &codes, &inputs.pairs[piece.clone()].into());
            let arc_pairs = O::pair(&mut pass.tape, &arcs, &sorted.arc_pairs[piece].into());
            let from_arcs = pass.linear("arcs", &arc_pairs, LINK_CODE);
            let hidden = pass.relu_plus("nodes", &node_pairs, &from_arcs);
            pass.linear("score", &hidden, self.link_width())
        });
        [faces, links, state]
    }
}

impl<O: Ops, T: Tape<f32, O::Device>> Pass<'_, O, T> {
    /// Brings each face its body's state, which is the mean of its faces' unless one is given.
    fn join_whole(
        &mut self,
        whole: Whole,
        state: &Rows<O>,
        bodies: Option<Rows<O>>,
        inputs: &Inputs,
    ) -> Rows<O> {
        self.scope = "whole".into();
        let (spans, x) = (transformer::bodies(inputs), self.normalize(state));
        let bodies = bodies.unwrap_or_else(|| self.mix_rows(&x, &SparseMatrix::means(spans.iter().cloned())));
        let bodies = self.normalize(&bodies);
        let bodies = self.relu("code", &bodies, state.shape().1);
        let owners = |weight: f32| {
            SparseMatrix::of(
                (0..).zip(&spans).flat_map(|(body, span)| span.clone().map(move |_| [(body, weight)])),
            )
        };
        let shared = self.mix_rows(&bodies, &owners(1.0));
        if whole == Whole::Pooled {
            return self.linear_plus("update", &shared, state);
        }
        // A softmax over two scores is the sigmoid of their difference.
        let scores = self.linear("face_score", &x, state.shape().1);
        let scores = self.linear_plus("body_score", &shared, &scores);
        let less_shared = self.mix_rows(&bodies, &owners(-1.0));
        let difference = O::add(&mut self.tape, &x, &less_shared);
        let own = O::gate(&mut self.tape, &difference, &scores);
        O::add(&mut self.tape, &own, &shared)
    }
}

fn load<O: Ops>(device: &O::Device, parameters: &[Parameter], weights: &[f32]) -> Vec<Rows<O>> {
    parameters.iter().map(|p| O::rows(device, weights[p.range()].to_vec(), p.columns)).collect()
}

/// Runs the tape backwards from some outputs, each with its gradient.
fn backward<D: Device<f32>>(
    mut tape: OwnedTape<f32, D>,
    outputs: Vec<(Matrix<D>, Vec<f32>)>,
) -> Gradients<f32, D> {
    let mut total = outputs[0].0.device().tensor_from_vec(vec![0.0], ());
    // The gradient of `sum(output * given)` at the output is what was given.
    for (output, given) in outputs {
        let given = output.device().tensor_from_vec(given, *output.shape());
        (total, tape) = ((output.put_tape(tape) * given).sum::<(), _>() + total).split_tape();
    }
    total.put_tape(tape).backward()
}

fn flat<D: Device<f32>>(gradients: &Gradients<f32, D>, weights: &[Matrix<D>]) -> Vec<f32> {
    weights.iter().map(|matrix| copy_out(&gradients.get(matrix))).collect::<Vec<_>>().concat()
}
