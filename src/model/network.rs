//! The graph network, written once for any device and either set of operations.
//!
//! Encoders turn the rows of patches and arcs into vectors. Residual blocks pass messages along
//! the arcs. Then one head gives each patch its class and whether it is a bottom, and another says
//! for each pair whether both are of one feature.

use std::rc::Rc;

use dfdx::prelude::{Backward, HasShape, PutTape, SplitTape, SumTo};
use dfdx::prelude::{NoneTape, OwnedTape, Tape, TensorFromVec};
use half::slice::HalfFloatSliceExt;
use serde::{Deserialize, Serialize};

use super::inputs::{ARC_WIDTH, Inputs, NODE_WIDTH};
use super::ops::{Dense, LANES, Matrix, Messages, Ops, Wiring};

const ARC_CODE: usize = 32;
const LINK_CODE: usize = 32;

/// The sizes that a network may be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shape {
    pub width: usize,
    pub blocks: usize,
    pub classes: usize,
}

/// One matrix of weights, and where it lies among all of them.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub rows: usize,
    pub columns: usize,
    pub start: usize,
}

impl Parameter {
    pub fn range(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.rows * self.columns
    }

    pub fn is_bias(&self) -> bool {
        self.rows == 1
    }
}

/// Places in the list of parameters.
#[derive(Clone, Copy)]
struct Layer {
    weights: usize,
    bias: usize,
}

struct Block {
    send: Layer,
    receive: Layer,
    arc: usize,
    own: Layer,
    heard: Layer,
    update: Layer,
}

pub(crate) struct Network {
    pub shape: Shape,
    pub parameters: Vec<Parameter>,
    nodes: [Layer; 2],
    arcs: [Layer; 2],
    blocks: Vec<Block>,
    faces: [Layer; 2],
    /// The patches' codes, their pair, the pair of arcs, and the score.
    links: [Layer; 4],
}

/// Logits, or their gradients.
#[derive(Clone, Debug)]
pub(crate) struct Scores {
    /// A row of `Network::face_width` for each patch: its classes, and then its bottom.
    pub faces: Vec<f32>,
    /// One for each pair.
    pub links: Vec<f32>,
}

#[derive(Default)]
struct Allotter(Vec<Parameter>);

impl Allotter {
    fn matrix(&mut self, name: String, rows: usize, columns: usize) -> usize {
        let start = self.0.last().map_or(0, |last| last.range().end);
        self.0.push(Parameter { name, rows, columns, start });
        self.0.len() - 1
    }

    fn layer(&mut self, name: &str, from: usize, to: usize) -> Layer {
        Layer {
            weights: self.matrix(format!("{name}.weights"), from, to),
            bias: self.matrix(format!("{name}.bias"), 1, to),
        }
    }
}

impl Network {
    pub fn new(shape: Shape) -> Self {
        let width = shape.width;
        let [message, hidden] = [2, 4].map(|thirds| (width * thirds / 3).next_multiple_of(LANES));
        let mut all = Allotter::default();
        let nodes = [all.layer("nodes.0", NODE_WIDTH, hidden), all.layer("nodes.1", hidden, width)];
        let arcs =
            [all.layer("arcs.0", ARC_WIDTH, 2 * ARC_CODE), all.layer("arcs.1", 2 * ARC_CODE, ARC_CODE)];
        let block = |index: usize| Block {
            send: all.layer(&format!("block{index}.send"), width, message),
            receive: all.layer(&format!("block{index}.receive"), width, message),
            arc: all.matrix(format!("block{index}.arc.weights"), ARC_CODE, message),
            own: all.layer(&format!("block{index}.own"), width, hidden),
            heard: all.layer(&format!("block{index}.heard"), 2 * message, hidden),
            update: all.layer(&format!("block{index}.update"), hidden, width),
        };
        let blocks = (0..shape.blocks).map(block).collect();
        let faces = [
            all.layer("faces.0", width, width),
            all.layer("faces.1", width, (shape.classes + 1).next_multiple_of(LANES)),
        ];
        let links = [
            all.layer("links.code", width, LINK_CODE),
            all.layer("links.nodes", 2 * LINK_CODE, LINK_CODE),
            all.layer("links.arcs", 2 * ARC_CODE, LINK_CODE),
            all.layer("links.score", LINK_CODE, LANES),
        ];
        Self { shape, parameters: all.0, nodes, arcs, blocks, faces, links }
    }

    pub fn size(&self) -> usize {
        self.parameters.last().map_or(0, |last| last.range().end)
    }

    pub fn face_width(&self) -> usize {
        self.parameters[self.faces[1].bias].columns
    }

    /// Uniform weights that keep the variance, with each block starting as a small change.
    pub fn initial_weights(&self, seed: u64) -> Vec<f32> {
        let (mut random, mut weights) = (fastrand::Rng::with_seed(seed), vec![0.0; self.size()]);
        for (place, parameter) in self.parameters.iter().enumerate().filter(|entry| !entry.1.is_bias()) {
            let is_update = self.blocks.iter().any(|block| block.update.weights == place);
            let limit = (3.0 / parameter.rows as f32).sqrt() * if is_update { 0.3 } else { 1.0 };
            weights[parameter.range()].fill_with(|| (2.0 * random.f32() - 1.0) * limit);
        }
        weights
    }

    pub fn load<O: Ops>(&self, device: &O::Device, weights: &[f32]) -> Vec<Matrix<O::Device>> {
        let load = |p: &Parameter| device.tensor_from_vec(weights[p.range()].to_vec(), (p.rows, p.columns));
        self.parameters.iter().map(load).collect()
    }

    pub fn score<O: Ops>(&self, weights: &[Matrix<O::Device>], inputs: &Inputs) -> Scores {
        read(&self.run::<O, _>(&mut NoneTape, weights, inputs))
    }

    /// `loss` turns scores into their own gradients. Returns those of the weights.
    pub fn gradients<O: Ops>(
        &self,
        weights: &[Matrix<O::Device>],
        inputs: &Inputs,
        loss: impl FnOnce(&mut Scores),
    ) -> Vec<f32> {
        let mut tape = OwnedTape::default();
        let [faces, links] = self.run::<O, _>(&mut tape, weights, inputs);
        let mut scores = read(&[faces.clone(), links.clone()]);
        loss(&mut scores);
        let mut link_rows = vec![0.0; LANES * scores.links.len()];
        link_rows.iter_mut().step_by(LANES).zip(scores.links).for_each(|(to, from)| *to = from);
        // The gradient of `sum(output * given)` at the output is what was given.
        let weigh = |output: Matrix<O::Device>, given: Vec<f32>, tape: OwnedTape<f32, O::Device>| {
            let given = output.device().tensor_from_vec(given, *output.shape());
            (output.put_tape(tape) * given).sum::<(), _>()
        };
        let (first, tape) = weigh(faces, scores.faces, tape).split_tape();
        let gradients = (weigh(links, link_rows, tape) + first).backward();
        let mut flat = vec![0.0; self.size()];
        for (parameter, matrix) in self.parameters.iter().zip(weights) {
            gradients.get(matrix).copy_into(&mut flat[parameter.range()]);
        }
        flat
    }

    fn run<O: Ops, T: Tape<f32, O::Device>>(
        &self,
        tape: &mut T,
        weights: &[Matrix<O::Device>],
        inputs: &Inputs,
    ) -> [Matrix<O::Device>; 2] {
        let wired = Wired::of(inputs);
        let data = |values: Vec<f32>, width: usize| {
            let rows = values.len() / width;
            weights[0].device().tensor_from_vec(values, (rows, width))
        };
        let (node_rows, arc_rows) =
            (data(inputs.nodes.to_f32_vec(), NODE_WIDTH), data(wired.arc_rows, ARC_WIDTH));
        let dense = |tape: &mut T,
                     layer: Layer,
                     input: &Matrix<O::Device>,
                     plus: Option<&Matrix<O::Device>>,
                     relu: bool| {
            let input_is_data = [self.nodes[0].bias, self.arcs[0].bias].contains(&layer.bias);
            O::dense(
                tape,
                Dense {
                    input,
                    weights: &weights[layer.weights],
                    bias: &weights[layer.bias],
                    plus,
                    relu,
                    input_is_data,
                },
            )
        };
        let two_layers = |tape: &mut T, [first, second]: [Layer; 2], input: &Matrix<O::Device>| {
            let hidden = dense(tape, first, input, None, true);
            dense(tape, second, &hidden, None, false)
        };

        let (mut state, arcs) =
            (two_layers(tape, self.nodes, &node_rows), two_layers(tape, self.arcs, &arc_rows));
        for block in &self.blocks {
            let x = O::normalize(tape, &state);
            let [sent, received, own] =
                [block.send, block.receive, block.own].map(|layer| dense(tape, layer, &x, None, false));
            let messages =
                Messages { sent: &sent, received: &received, arcs: &arcs, weights: &weights[block.arc] };
            let heard = O::gather(tape, messages, &wired.wiring);
            let hidden = dense(tape, block.heard, &heard, Some(&own), true);
            state = dense(tape, block.update, &hidden, Some(&state), false);
        }
        let state = O::normalize(tape, &state);

        let [code, of_nodes, of_arcs, score] = self.links;
        let codes = dense(tape, code, &state, None, false);
        let (node_pairs, arc_pairs) =
            (O::pair(tape, &codes, &inputs.pairs[..].into()), O::pair(tape, &arcs, &wired.arc_pairs));
        let from_arcs = dense(tape, of_arcs, &arc_pairs, None, false);
        let hidden = dense(tape, of_nodes, &node_pairs, Some(&from_arcs), true);
        [two_layers(tape, self.faces, &state), dense(tape, score, &hidden, None, false)]
    }
}

fn read<D: dfdx::prelude::Device<f32>>(outputs: &[Matrix<D>; 2]) -> Scores {
    let [faces, links] = outputs.each_ref().map(|output| {
        let mut values = vec![0.0; output.shape().0 * output.shape().1];
        output.copy_into(&mut values);
        values
    });
    Scores { faces, links: links.into_iter().step_by(LANES).collect() }
}

/// The arcs of some inputs, sorted by their targets.
struct Wired {
    wiring: Rc<Wiring>,
    arc_rows: Vec<f32>,
    /// For each pair, where its two arcs went.
    arc_pairs: Rc<[[u32; 2]]>,
}

impl Wired {
    fn of(inputs: &Inputs) -> Self {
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
