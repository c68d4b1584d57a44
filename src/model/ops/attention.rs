//! Attention along the arcs of a graph, fused for the CPU.

use std::rc::Rc;

use dfdx::prelude::{Cpu, HasShape, Tape};

use super::kernels::{add_scaled, lane_mut, lane_of, vectorised};
use super::tensors::{copy_out, matrix, take_gradient};
use super::{Attention, LANES, MOST_SCORE, Matrix, SCORE_SCALE, Wiring};

#[inline(always)]
fn dot(a: [f32; LANES], b: [f32; LANES]) -> f32 {
    let half: [f32; 8] = std::array::from_fn(|i| a[i] * b[i] + a[i + 8] * b[i + 8]);
    let quarter: [f32; 4] = std::array::from_fn(|i| half[i] + half[i + 4]);
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}

/// The forward pass. `shares` comes with the bias, and is left with each arc's share of each head.
pub(super) fn forward([q, k, v]: [&[f32]; 3], shares: &mut [f32], width: usize, wiring: &Wiring) -> Vec<f32> {
    let (heads, mut y) = (width / LANES, vec![0.0; q.len()]);
    vectorised(
        #[inline(always)]
        || {
            for own in 0..wiring.nodes() * heads {
                let (arcs, head, mut total) = (wiring.arcs_of(own / heads), own % heads, 0.0);
                for arc in arcs.clone() {
                    let fit = dot(lane_of(q, own), lane_of(k, wiring.sources[arc] as usize * heads + head));
                    let share = &mut shares[arc * LANES + head];
                    *share = (*share + SCORE_SCALE * fit).clamp(-MOST_SCORE, MOST_SCORE).exp();
                    total += *share;
                }
                for arc in arcs {
                    shares[arc * LANES + head] /= total;
                    let value = lane_of(v, wiring.sources[arc] as usize * heads + head);
                    add_scaled(lane_mut(&mut y, own), value, shares[arc * LANES + head]);
                }
            }
        },
    );
    y
}

pub(super) fn attend<T: Tape<f32, Cpu>>(
    tape: &mut T,
    attention: Attention<'_, Matrix<Cpu>>,
    wiring: &Rc<Wiring>,
) -> Matrix<Cpu> {
    let inputs = [attention.queries, attention.keys, attention.values, attention.bias].map(Clone::clone);
    let (width, [q, k, v, mut shares]) = (inputs[0].shape().1, inputs.each_ref().map(copy_out));
    let (heads, y) = (width / LANES, forward([&q, &k, &v], &mut shares, width, wiring));
    let out = matrix(inputs[0].device(), y, width);
    let (result, wiring) = (out.clone(), wiring.clone());
    tape.add_backward_op(move |gradients| {
        let (dy, y) = (take_gradient(gradients, &result)?, copy_out(&result));
        let mut all = [q.len(), k.len(), v.len(), shares.len()].map(|length| vec![0.0; length]);
        let [dq, dk, dv, d_bias] = &mut all;
        vectorised(
            #[inline(always)]
            || {
                for own in 0..wiring.nodes() * heads {
                    let (head, dy) = (own % heads, lane_of(&dy, own));
                    let usual = dot(dy, lane_of(&y, own));
                    for arc in wiring.arcs_of(own / heads) {
                        let (source, share) =
                            (wiring.sources[arc] as usize * heads + head, shares[arc * LANES + head]);
                        // Such shares change nothing, and their products would be slow subnormal floats.
                        if share < 1e-9 {
                            continue;
                        }
                        let d_score = share * (dot(dy, lane_of(&v, source)) - usual);
                        d_bias[arc * LANES + head] = d_score;
                        add_scaled(lane_mut(dv, source), dy, share);
                        add_scaled(lane_mut(dq, own), lane_of(&k, source), SCORE_SCALE * d_score);
                        add_scaled(lane_mut(dk, source), lane_of(&q, own), SCORE_SCALE * d_score);
                    }
                }
            },
        );
        for (input, own) in inputs.iter().zip(all) {
            gradients.get_or_alloc_mut(input)?.iter_mut().zip(own).for_each(|(sum, term)| *sum += term);
        }
        Ok(())
    });
    out
}
