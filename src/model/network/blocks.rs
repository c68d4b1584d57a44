//! Residual blocks that pass messages along the arcs.

use std::rc::Rc;

use dfdx::prelude::{HasShape, Tape};

use super::ARC_CODE;
use super::pass::{Pass, Rows};
use super::wired::Wired;
use crate::model::inputs::Inputs;
use crate::model::ops::{Blend, LANES, Messages, Ops, Wiring};
use crate::model::preset::{Aggregate, Block, Preset};

/// The sorts of neighbour that a block keeps apart, each with its name.
pub(super) fn adjacencies(block: Block, wired: &Wired, inputs: &Inputs) -> Vec<(&'static str, Rc<Blend>)> {
    let sorts: &[(&str, usize)] = match block {
        Block::Convexity => &[("convex", 0), ("concave", 1), ("smooth", 2), ("apart", 3)],
        Block::Subgraph => &[("concave", 1), ("smooth", 2)],
        _ => &[],
    };
    let share = |arc: usize, sort: usize| {
        let shares = [0, 1, 2].map(|column| wired.row(inputs, arc)[column].to_f32());
        shares.get(sort).copied().unwrap_or_else(|| f32::from(shares.iter().all(|&share| share == 0.0)))
    };
    let of_sort = |sort: usize| {
        Blend::of((0..wired.wiring.nodes()).map(|node| {
            let arcs = wired.wiring.arcs_of(node).filter(move |&arc| share(arc, sort) > 0.0);
            let scale = 2.0 / arcs.clone().count().max(4) as f32;
            arcs.map(move |arc| (wired.wiring.sources[arc], scale * share(arc, sort)))
        }))
    };
    sorts.iter().map(|&(name, sort)| (name, of_sort(sort))).collect()
}

impl<O: Ops, T: Tape<f32, O::Device>> Pass<'_, O, T> {
    /// One block of any sort but a transformer's.
    pub fn block(
        &mut self,
        preset: &Preset,
        [state, arcs]: [&Rows<O>; 2],
        wiring: &Rc<Wiring>,
        adjacencies: &[(&str, Rc<Blend>)],
    ) -> Rows<O> {
        let (x, width) = (self.normalize(state), preset.width);
        match preset.block {
            Block::Convexity | Block::Subgraph => {
                let mut sum = self.linear("own", &x, width);
                for (name, adjacency) in adjacencies {
                    let heard = self.blend(&x, adjacency);
                    sum = self.onto(name, &heard, &sum);
                }
                let hidden = self.relu("hidden", &sum, width);
                self.onto("update", &hidden, state)
            }
            Block::Gine => {
                let nothing = self.data(vec![0.0; x.shape().0 * width], width);
                let heard = self.hear([&x, &nothing, arcs], wiring, preset.aggregate);
                let both = O::add(&mut self.tape, &x, &heard);
                let hidden = self.relu("hidden", &both, super::hidden(width));
                self.onto("update", &hidden, state)
            }
            Block::Message | Block::MetaFormer | Block::Transformer => {
                let [sent, received] = ["send", "receive"]
                    .map(|name| self.linear(name, &x, (width * 2 / 3).next_multiple_of(LANES)));
                let heard = self.hear([&sent, &received, arcs], wiring, preset.aggregate);
                if preset.block == Block::MetaFormer {
                    let mixed = self.onto("mix.update", &heard, state);
                    return self.feed_forward(&mixed);
                }
                let own = self.linear("own", &x, super::hidden(width));
                let hidden = self.relu_onto("heard", &heard, &own);
                self.onto("update", &hidden, state)
            }
        }
    }

    pub fn feed_forward(&mut self, state: &Rows<O>) -> Rows<O> {
        let x = self.normalize(state);
        let hidden = self.relu("hidden", &x, 2 * state.shape().1);
        self.onto("update", &hidden, state)
    }

    fn hear(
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
        let halves = O::refold(&mut self.tape, &both, sent.shape().1);
        self.blend(
            &halves,
            &Blend::picking(
                (0..wiring.nodes() as u32).map(|node| 2 * node + u32::from(aggregate == Aggregate::Max)),
            ),
        )
    }

    /// Each arc learns of the faces at its two ends.
    pub fn update_arcs(&mut self, [state, arcs]: [&Rows<O>; 2], wiring: &Wiring) -> Rows<O> {
        let x = self.normalize(state);
        let [from, to] = ["edge.from", "edge.to"].map(|name| self.linear(name, &x, ARC_CODE));
        let (from, to) = (
            self.blend(&from, &Blend::picking(wiring.sources.iter().copied())),
            self.blend(&to, &Blend::picking(wiring.targets())),
        );
        let ends = O::add(&mut self.tape, &from, &to);
        let hidden = self.relu_onto("edge.hidden", arcs, &ends);
        self.onto("edge.update", &hidden, arcs)
    }
}
