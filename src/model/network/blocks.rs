//! Residual blocks that pass messages along the arcs.

use std::rc::Rc;

use dfdx::prelude::{HasShape, Tape};

use super::ARC_CODE;
use super::pass::{Pass, Rows};
use super::sorted_arcs::SortedArcs;
use crate::model::inputs::Inputs;
use crate::model::ops::{LANES, Messages, Ops, SparseMatrix, Wiring};
use crate::model::preset::{Aggregate, Block, Preset};

/// The sorts of neighbour that a block keeps apart, each with its name.
pub(super) fn adjacencies(
    block: Block,
    sorted: &SortedArcs,
    inputs: &Inputs,
) -> Vec<(&'static str, Rc<SparseMatrix>)> {
    let kinds: &[(&str, usize)] = match block {
        Block::Convexity => &[("convex", 0), ("concave", 1), ("smooth", 2), ("apart", 3)],
        Block::Subgraph => &[("concave", 1), ("smooth", 2)],
        _ => &[],
    };
    let share = |arc: usize, kind: usize| {
        let shares = [0, 1, 2].map(|column| sorted.row(inputs, arc)[column].to_f32());
        shares.get(kind).copied().unwrap_or_else(|| f32::from(shares.iter().all(|&share| share == 0.0)))
    };
    let of_kind = |kind: usize| {
        SparseMatrix::of((0..sorted.wiring.nodes()).map(|node| {
            let arcs = sorted.wiring.arcs_of(node).filter(move |&arc| share(arc, kind) > 0.0);
            let scale = 2.0 / arcs.clone().count().max(4) as f32;
            arcs.map(move |arc| (sorted.wiring.sources[arc], scale * share(arc, kind)))
        }))
    };
    kinds.iter().map(|&(name, kind)| (name, of_kind(kind))).collect()
}

impl<O: Ops, T: Tape<f32, O::Device>> Pass<'_, O, T> {
    /// One block of any sort but a transformer's.
    pub fn block(
        &mut self,
        preset: &Preset,
        [state, arcs]: [&Rows<O>; 2],
        wiring: &Rc<Wiring>,
        adjacencies: &[(&str, Rc<SparseMatrix>)],
    ) -> Rows<O> {
        let (x, width) = (self.normalize(state), preset.width);
        match preset.block {
            Block::Convexity | Block::Subgraph => {
                let mut sum = self.linear("own", &x, width);
                for (name, adjacency) in adjacencies {
                    let gathered = self.mix_rows(&x, adjacency);
                    sum = self.linear_plus(name, &gathered, &sum);
                }
                let hidden = self.relu("hidden", &sum, width);
                self.linear_plus("update", &hidden, state)
            }
            Block::Gine => {
                let zeros = self.data(vec![0.0; x.shape().0 * width], width);
                let gathered = self.aggregate_messages([&x, &zeros, arcs], wiring, preset.aggregate);
                let both = O::add(&mut self.tape, &x, &gathered);
                let hidden = self.relu("hidden", &both, super::hidden(width));
                self.linear_plus("update", &hidden, state)
            }
            Block::Message | Block::MetaFormer | Block::Transformer => {
                let [sent, received] = ["send", "receive"]
                    .map(|name| self.linear(name, &x, (width * 2 / 3).next_multiple_of(LANES)));
                let gathered = self.aggregate_messages([&sent, &received, arcs], wiring, preset.aggregate);
                if preset.block == Block::MetaFormer {
                    let mixed = self.linear_plus("mix.update", &gathered, state);
                    return self.feed_forward(&mixed);
                }
                let own = self.linear("own", &x, super::hidden(width));
                let hidden = self.relu_plus("heard", &gathered, &own);
                self.linear_plus("update", &hidden, state)
            }
        }
    }

    pub fn feed_forward(&mut self, state: &Rows<O>) -> Rows<O> {
        let x = self.normalize(state);
        let hidden = self.relu("hidden", &x, 2 * state.shape().1);
        self.linear_plus("update", &hidden, state)
    }

    fn aggregate_messages(
        &mut self,
        [sent, received, arcs]: [&Rows<O>; 3],
        wiring: &Rc<Wiring>,
        aggregate: Aggregate,
    ) -> Rows<O> {
        let weights = &self.weights(["arc", "weights"], ARC_CODE, sent.shape().1);
        let both = O::gather(&mut self.tape, Messages { sent, received, arcs, weights }, wiring);
        if aggregate == Aggregate::SumAndMax {
            return both;
        }
        let halves = O::reshape(&mut self.tape, &both, sent.shape().1);
        self.mix_rows(
            &halves,
            &SparseMatrix::picking(
                (0..wiring.nodes() as u32).map(|node| 2 * node + u32::from(aggregate == Aggregate::Max)),
            ),
        )
    }

    /// Each arc learns of the faces at its two ends.
    pub fn update_arcs(&mut self, [state, arcs]: [&Rows<O>; 2], wiring: &Wiring) -> Rows<O> {
        let x = self.normalize(state);
        let [from, to] = ["edge.from", "edge.to"].map(|name| self.linear(name, &x, ARC_CODE));
        let (from, to) = (
            self.mix_rows(&from, &SparseMatrix::picking(wiring.sources.iter().copied())),
            self.mix_rows(&to, &SparseMatrix::picking(wiring.targets())),
        );
        let ends = O::add(&mut self.tape, &from, &to);
        let hidden = self.relu_plus("edge.hidden", arcs, &ends);
        self.linear_plus("edge.update", &hidden, arcs)
    }
}
