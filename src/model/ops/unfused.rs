//! The operations from dfdx's own, which run on any of its devices.

use std::marker::PhantomData;
use std::rc::Rc;

use dfdx::prelude::*;

use super::tensors::{on_tensors, taped};
use super::{
    Attention, Dense, LANES, MOST_SCORE, Matrix, Messages, NORM_EPSILON, Ops, SCORE_SCALE, SparseMatrix,
    Wiring,
};

/// Rows are reduced this many at a time, so that one large face does not pad all the others.
const FAN_IN: usize = 8;

pub(crate) struct Unfused<D>(PhantomData<D>);

fn rows<D: Device<f32>, T: Tape<f32, D>>(tape: &mut T, input: &Matrix<D>, picks: Vec<usize>) -> Matrix<D> {
    let count = picks.len();
    taped(tape, input, |x| x.gather(input.device().tensor_from_vec(picks, (count,))))
}

fn scaled<D: Device<f32>, T: Tape<f32, D>>(tape: &mut T, input: &Matrix<D>, factors: Vec<f32>) -> Matrix<D> {
    let factors = input.device().tensor_from_vec(factors, (input.shape().0,));
    taped(tape, input, |x| x * factors.broadcast_like::<_, Axis<1>>(input.shape()))
}

/// Two matrices of one width, side by side. dfdx's `concat_along` compiles its CUDA kernel at run time,
/// from a folder that only the build has, so each is multiplied into its half instead.
fn beside<D: Device<f32>, T: Tape<f32, D>>(tape: &mut T, left: &Matrix<D>, right: Matrix<D>) -> Matrix<D> {
    let width = left.shape().1;
    let into_half = |half: usize| {
        let ones =
            (0..2 * width * width).map(|i| f32::from(i % (2 * width) == half * width + i / (2 * width)));
        left.device().tensor_from_vec(ones.collect(), (width, 2 * width))
    };
    let right = taped(tape, &right, |x| x.matmul(into_half(1)));
    taped(tape, left, |x| x.matmul(into_half(0)) + right)
}

/// The sum of each node's rows, or their maximum if none is negative.
fn reduce<D: Device<f32>, T: Tape<f32, D>>(
    tape: &mut T,
    input: &Matrix<D>,
    wiring: &Wiring,
    most: bool,
) -> Matrix<D> {
    let mut spans: Vec<_> = (0..wiring.nodes()).map(|node| wiring.arcs_of(node)).collect();
    let mut current = input.clone();
    while current.shape().0 > spans.len() {
        let (mut picks, mut kept) = (Vec::new(), Vec::new());
        for span in &mut spans {
            let first = picks.len() / FAN_IN;
            for row in span.start..span.start + span.len().next_multiple_of(FAN_IN) {
                picks.push(row.min(span.end - 1));
                kept.push(f32::from(row < span.end));
            }
            *span = first..picks.len() / FAN_IN;
        }
        let shape = (picks.len() / FAN_IN, FAN_IN, input.shape().1);
        let picked = rows(tape, &current, picks);
        let padded = scaled(tape, &picked, kept);
        current = taped(tape, &padded, |x| {
            let groups = x.reshape_like(&shape);
            if most { groups.max::<_, Axis<1>>() } else { groups.sum::<_, Axis<1>>() }
        });
    }
    current
}

impl<D: Device<f32>> Ops for Unfused<D> {
    on_tensors!(D);

    fn dense<T: Tape<f32, D>>(tape: &mut T, dense: Dense<'_, Matrix<D>>) -> Matrix<D> {
        let shape = (dense.input.shape().0, dense.weights.shape().1);
        let bias =
            taped(tape, dense.bias, |b| b.reshape_like(&(shape.1,)).broadcast_like::<_, Axis<0>>(&shape));
        taped(tape, dense.input, |x| {
            let y = x.matmul(dense.weights.clone()) + bias;
            let y = dense.plus.into_iter().fold(y, |y, plus| y + plus.clone());
            if dense.relu { y.relu() } else { y }
        })
    }

    fn normalize<T: Tape<f32, D>>(tape: &mut T, input: &Matrix<D>) -> Matrix<D> {
        taped(tape, input, |x| x.normalize::<Axis<1>>(NORM_EPSILON))
    }

    fn gather<T: Tape<f32, D>>(
        tape: &mut T,
        messages: Messages<'_, Matrix<D>>,
        wiring: &Rc<Wiring>,
    ) -> Matrix<D> {
        let nodes = 0..wiring.nodes();
        let from = rows(tape, messages.sent, wiring.sources.iter().map(|&source| source as usize).collect());
        let to = rows(tape, messages.received, wiring.targets().map(|node| node as usize).collect());
        let carried = taped(tape, messages.arcs, |x| (x.matmul(messages.weights.clone()) + from + to).relu());
        let (sum, most) = (reduce(tape, &carried, wiring, false), reduce(tape, &carried, wiring, true));
        let sum = scaled(tape, &sum, nodes.map(|node| wiring.scale(node)).collect());
        beside(tape, &sum, most)
    }

    fn pair<T: Tape<f32, D>>(tape: &mut T, input: &Matrix<D>, pairs: &Rc<[[u32; 2]]>) -> Matrix<D> {
        let [a, b] =
            [0, 1].map(|side| rows(tape, input, pairs.iter().map(|pair| pair[side] as usize).collect()));
        let (sum, product) = (taped(tape, &a, |a| a + b.clone()), taped(tape, &a, |a| a * b));
        beside(tape, &sum, product)
    }

    fn mix_rows<T: Tape<f32, D>>(tape: &mut T, input: &Matrix<D>, sparse: &Rc<SparseMatrix>) -> Matrix<D> {
        let picked = rows(tape, input, sparse.wiring.sources.iter().map(|&source| source as usize).collect());
        let weighted = scaled(tape, &picked, sparse.weights.clone());
        reduce(tape, &weighted, &sparse.wiring, false)
    }

    fn attend<T: Tape<f32, D>>(
        tape: &mut T,
        attention: Attention<'_, Matrix<D>>,
        wiring: &Rc<Wiring>,
    ) -> Matrix<D> {
        let Attention { queries, keys, values, bias } = attention;
        let (width, sources) = (queries.shape().1, wiring.sources.iter().map(|&source| source as usize));
        let [keys, values] = [keys, values].map(|input| rows(tape, input, sources.clone().collect()));
        let queries = rows(tape, queries, wiring.targets().map(|node| node as usize).collect());
        // Products with these sum each head's columns, and spread a number over them.
        let summing = (0..width * LANES).map(|i| SCORE_SCALE * f32::from(i / LANES / LANES == i % LANES));
        let spreading = (0..LANES * width).map(|i| f32::from(i / width == i % width / LANES));
        let summing = bias.device().tensor_from_vec(summing.collect(), (width, LANES));
        let spreading = bias.device().tensor_from_vec(spreading.collect(), (LANES, width));
        let weights = taped(tape, &queries, |queries| {
            ((queries * keys).matmul(summing) + bias.clone())
                .clamp(-MOST_SCORE, MOST_SCORE)
                .exp()
                .matmul(spreading)
        });
        let weighted = taped(tape, &weights, |weights| weights * values);
        let [sum, total] = [weighted, weights].map(|terms| reduce(tape, &terms, wiring, false));
        taped(tape, &sum, |sum| sum / total)
    }
}
