//! The operations for the CPU, each one pass over its data with a gradient of its own.

use std::rc::Rc;

use dfdx::prelude::{Cpu, Gradients, HasShape, Tape, TensorFromVec};
use dfdx::tensor::CpuError;
use pulp::Arch;

use super::matmul::{add_product, add_transposed_product, transposed};
use super::{Attention, Blend, Dense, LANES, Matrix, Messages, NORM_EPSILON, Ops, Wiring};

pub(crate) struct Fused;

/// dfdx lends no slice of a tensor, so its values are copied out.
pub(super) fn values(matrix: &Matrix<Cpu>) -> Vec<f32> {
    let mut values = vec![0.0; matrix.shape().0 * matrix.shape().1];
    matrix.copy_into(&mut values);
    values
}

pub(super) fn matrix(like: &Matrix<Cpu>, values: Vec<f32>, width: usize) -> Matrix<Cpu> {
    let rows = values.len() / width;
    like.device().tensor_from_vec(values, (rows, width))
}

/// By the time that an operation runs backwards, nothing else needs its result's gradient.
pub(super) fn take(gradients: &mut Gradients<f32, Cpu>, of: &Matrix<Cpu>) -> Result<Vec<f32>, CpuError> {
    Ok(std::mem::take(&mut **gradients.get_or_alloc_mut(of)?))
}

/// Runs plain loops with the CPU's widest vector instructions.
#[inline(always)]
pub(super) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    Arch::new().dispatch(work)
}

#[inline(always)]
fn add(to: &mut [f32], from: &[f32]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to += from);
}

/// The mean of `term` over two rows, summed lane by lane.
#[inline(always)]
fn mean(a: &[f32], b: &[f32], term: impl Fn(f32, f32) -> f32) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        (0..LANES).for_each(|lane| sums[lane] += term(a[lane], b[lane]));
    }
    sums.iter().sum::<f32>() / a.len() as f32
}

impl Ops for Fused {
    type Device = Cpu;

    fn dense<T: Tape<f32, Cpu>>(tape: &mut T, dense: Dense<'_, Cpu>) -> Matrix<Cpu> {
        let Dense { input, weights, bias, plus, relu, input_is_data } = dense;
        let (depth, width) = *weights.shape();
        let (x, w, b) = (values(input), values(weights), values(bias));
        let mut y = plus.map_or_else(|| b.repeat(input.shape().0), values);
        if plus.is_some() {
            vectorised(
                #[inline(always)]
                || y.chunks_exact_mut(width).for_each(|row| add(row, &b)),
            );
        }
        add_product(&mut y, &x, &w, width);
        if relu {
            vectorised(
                #[inline(always)]
                || y.iter_mut().for_each(|value| *value = value.max(0.0)),
            );
        }
        let out = matrix(input, y, width);
        let (input, weights, bias, plus, result) =
            (input.clone(), weights.clone(), bias.clone(), plus.cloned(), out.clone());
        tape.add_backward_op(move |gradients| {
            let mut dy = take(gradients, &result)?;
            let (y, db) =
                (if relu { values(&result) } else { Vec::new() }, gradients.get_or_alloc_mut(&bias)?);
            vectorised(
                #[inline(always)]
                || {
                    dy.iter_mut().zip(&y).for_each(|(dy, &y)| *dy = if y > 0.0 { *dy } else { 0.0 });
                    dy.chunks_exact(width).for_each(|row| add(db, row));
                },
            );
            add_transposed_product(gradients.get_or_alloc_mut(&weights)?, &x, &dy, width);
            if !input_is_data {
                add_product(gradients.get_or_alloc_mut(&input)?, &dy, &transposed(&w, width), depth);
            }
            if let Some(plus) = &plus {
                add(gradients.get_or_alloc_mut(plus)?, &dy);
            }
            Ok(())
        });
        out
    }

    fn normalize<T: Tape<f32, Cpu>>(tape: &mut T, input: &Matrix<Cpu>) -> Matrix<Cpu> {
        let (width, mut y, mut scales) =
            (input.shape().1, values(input), Vec::with_capacity(input.shape().0));
        vectorised(
            #[inline(always)]
            || {
                for row in y.chunks_exact_mut(width) {
                    let middle = mean(row, row, |x, _| x);
                    let scale =
                        (mean(row, row, |x, _| (x - middle) * (x - middle)) + NORM_EPSILON).sqrt().recip();
                    row.iter_mut().for_each(|x| *x = (*x - middle) * scale);
                    scales.push(scale);
                }
            },
        );
        let out = matrix(input, y, width);
        let (input, result) = (input.clone(), out.clone());
        tape.add_backward_op(move |gradients| {
            let (dy, y) = (take(gradients, &result)?, values(&result));
            let rows = gradients.get_or_alloc_mut(&input)?.chunks_exact_mut(width).zip(scales);
            vectorised(
                #[inline(always)]
                || {
                    for ((dx, scale), (dy, y)) in rows.zip(dy.chunks_exact(width).zip(y.chunks_exact(width)))
                    {
                        let (shift, along) = (mean(dy, y, |dy, _| dy), mean(dy, y, |dy, y| dy * y));
                        dx.iter_mut()
                            .zip(dy.iter().zip(y))
                            .for_each(|(dx, (dy, y))| *dx += scale * (dy - shift - y * along));
                    }
                },
            );
            Ok(())
        });
        out
    }

    fn gather<T: Tape<f32, Cpu>>(
        tape: &mut T,
        messages: Messages<'_, Cpu>,
        wiring: &Rc<Wiring>,
    ) -> Matrix<Cpu> {
        let Messages { sent, received, arcs, weights } = messages;
        let (depth, width) = *weights.shape();
        let (from, to, x, w) = (values(sent), values(received), values(arcs), values(weights));
        let (mut carried, mut y) = (vec![0.0; wiring.sources.len() * width], vec![0.0; 2 * to.len()]);
        add_product(&mut carried, &x, &w, width);
        vectorised(
            #[inline(always)]
            || {
                for (node, (out, to)) in y.chunks_exact_mut(2 * width).zip(to.chunks_exact(width)).enumerate()
                {
                    let ((sum, most), scale) = (out.split_at_mut(width), wiring.scale(node));
                    for arc in wiring.arcs_of(node) {
                        let from = &from[wiring.sources[arc] as usize * width..][..width];
                        let message = &mut carried[arc * width..][..width];
                        for (lane, ((message, sum), most)) in
                            lanes_mut(message).zip(lanes_mut(sum)).zip(lanes_mut(most)).enumerate()
                        {
                            let (from, to) = (lane_of(from, lane), lane_of(to, lane));
                            *message = std::array::from_fn(|i| (message[i] + from[i] + to[i]).max(0.0));
                            *sum = std::array::from_fn(|i| sum[i] + message[i] * scale);
                            *most =
                                std::array::from_fn(
                                    |i| if message[i] > most[i] { message[i] } else { most[i] },
                                );
                        }
                    }
                }
            },
        );
        let out = matrix(sent, y, 2 * width);
        let (sent, received, arcs, weights) = (sent.clone(), received.clone(), arcs.clone(), weights.clone());
        let (result, wiring) = (out.clone(), wiring.clone());
        tape.add_backward_op(move |gradients| {
            let (dy, y) = (take(gradients, &result)?, values(&result));
            let d_to = gradients.get_or_alloc_mut(&received)?;
            vectorised(
                #[inline(always)]
                || {
                    for (node, d_to) in d_to.chunks_exact_mut(width).enumerate() {
                        let ((d_sum, d_most), scale) =
                            (dy[2 * node * width..][..2 * width].split_at(width), wiring.scale(node));
                        let most = &y[(2 * node + 1) * width..][..width];
                        for arc in wiring.arcs_of(node) {
                            // Each message turns into its own gradient. As in dfdx, every tie gets the maximum's.
                            for (lane, (message, d_to)) in lanes_mut(&mut carried[arc * width..][..width])
                                .zip(lanes_mut(d_to))
                                .enumerate()
                            {
                                let (d_sum, d_most, most) =
                                    (lane_of(d_sum, lane), lane_of(d_most, lane), lane_of(most, lane));
                                *message = std::array::from_fn(|i| {
                                    let whole = d_sum[i] * scale
                                        + if message[i] == most[i] { d_most[i] } else { 0.0 };
                                    if message[i] > 0.0 { whole } else { 0.0 }
                                });
                                *d_to = std::array::from_fn(|i| d_to[i] + message[i]);
                            }
                        }
                    }
                },
            );
            let d_from = gradients.get_or_alloc_mut(&sent)?;
            vectorised(
                #[inline(always)]
                || {
                    for (&source, gradient) in wiring.sources.iter().zip(carried.chunks_exact(width)) {
                        for (lane, d_from) in
                            lanes_mut(&mut d_from[source as usize * width..][..width]).enumerate()
                        {
                            let gradient = lane_of(gradient, lane);
                            *d_from = std::array::from_fn(|i| d_from[i] + gradient[i]);
                        }
                    }
                },
            );
            add_transposed_product(gradients.get_or_alloc_mut(&weights)?, &x, &carried, width);
            add_product(gradients.get_or_alloc_mut(&arcs)?, &carried, &transposed(&w, width), depth);
            Ok(())
        });
        out
    }

    fn pair<T: Tape<f32, Cpu>>(tape: &mut T, input: &Matrix<Cpu>, pairs: &Rc<[[u32; 2]]>) -> Matrix<Cpu> {
        let (width, x) = (input.shape().1, values(input));
        let mut y = Vec::with_capacity(2 * width * pairs.len());
        for pair in pairs.iter() {
            let [a, b] = pair.map(|row| &x[row as usize * width..][..width]);
            y.extend(a.iter().zip(b).map(|(a, b)| a + b));
            y.extend(a.iter().zip(b).map(|(a, b)| a * b));
        }
        let out = matrix(input, y, 2 * width);
        let (input, result, pairs) = (input.clone(), out.clone(), pairs.clone());
        tape.add_backward_op(move |gradients| {
            let (dy, dx) = (take(gradients, &result)?, gradients.get_or_alloc_mut(&input)?);
            for (&[a, b], dy) in pairs.iter().zip(dy.chunks_exact(2 * width)) {
                for (own, other) in [(a as usize, b as usize), (b as usize, a as usize)] {
                    let terms = dy[..width].iter().zip(&dy[width..]).zip(&x[other * width..][..width]);
                    dx[own * width..][..width]
                        .iter_mut()
                        .zip(terms)
                        .for_each(|(dx, ((sum, product), x))| *dx += sum + product * x);
                }
            }
            Ok(())
        });
        out
    }

    fn blend<T: Tape<f32, Cpu>>(tape: &mut T, input: &Matrix<Cpu>, blend: &Rc<Blend>) -> Matrix<Cpu> {
        let (width, x) = (input.shape().1, values(input));
        let mut y = vec![0.0; blend.wiring.nodes() * width];
        spread(&mut y, &x, blend, width, false);
        let out = matrix(input, y, width);
        let (input, result, blend) = (input.clone(), out.clone(), blend.clone());
        tape.add_backward_op(move |gradients| {
            let dy = take(gradients, &result)?;
            spread(gradients.get_or_alloc_mut(&input)?, &dy, &blend, width, true);
            Ok(())
        });
        out
    }

    fn attend<T: Tape<f32, Cpu>>(
        tape: &mut T,
        attention: Attention<'_, Cpu>,
        wiring: &Rc<Wiring>,
    ) -> Matrix<Cpu> {
        super::attention::attend(tape, attention, wiring)
    }
}

/// `out += blend × input`, or with the blend transposed.
fn spread(out: &mut [f32], input: &[f32], blend: &Blend, width: usize, transposed: bool) {
    vectorised(
        #[inline(always)]
        || {
            for node in 0..blend.wiring.nodes() {
                for arc in blend.wiring.arcs_of(node) {
                    let (source, weight) = (blend.wiring.sources[arc] as usize, blend.weights[arc]);
                    let (to, from) = if transposed { (source, node) } else { (node, source) };
                    for (lane, to) in lanes_mut(&mut out[to * width..][..width]).enumerate() {
                        add_scaled(to, lane_of(&input[from * width..], lane), weight);
                    }
                }
            }
        },
    );
}

#[inline(always)]
pub(super) fn add_scaled(to: &mut [f32; LANES], from: [f32; LANES], factor: f32) {
    *to = std::array::from_fn(|i| to[i] + factor * from[i]);
}

#[inline(always)]
pub(super) fn lanes_mut(row: &mut [f32]) -> std::slice::IterMut<'_, [f32; LANES]> {
    row.as_chunks_mut().0.iter_mut()
}

#[inline(always)]
pub(super) fn lane_of(row: &[f32], lane: usize) -> [f32; LANES] {
    row.as_chunks().0[lane]
}
