//! The operations for training on the CPU, each one pass over its data with a gradient of its own.
//!
//! Composed from dfdx's operations, each would make several tensors, some with a row for every arc. Here
//! an operation copies its operands out, runs one of the `kernels`, and puts a closure on dfdx's tape. On
//! the way back that closure takes the gradient of the result and adds to those of the operands. In
//! names, `x` is an input, `y` a result, `w` the weights, and `dx` the gradient at `x`.

use std::rc::Rc;

use dfdx::prelude::{Cpu, HasShape, Tape};

use super::kernels::{self, add, add_sparse_product, by_lane, lane_of, lanes_mut, mean, vectorised};
use super::matmul::{add_product, add_transposed_product, transposed};
use super::tensors::{copy_out, matrix, on_tensors, take_gradient};
use super::{Attention, Dense, Matrix, Messages, Ops, SparseMatrix, Wiring, attention};

pub(crate) struct Fused;

impl Ops for Fused {
    on_tensors!(Cpu);

    fn dense<T: Tape<f32, Cpu>>(tape: &mut T, dense: Dense<'_, Matrix<Cpu>>) -> Matrix<Cpu> {
        let Dense { input, weights, bias, plus, relu, input_is_data } = dense;
        let (depth, width) = *weights.shape();
        let (x, w) = (copy_out(input), copy_out(weights));
        let y = kernels::dense([&x, &w, &copy_out(bias)], plus.map(copy_out).as_deref(), relu);
        let out = matrix(input.device(), y, width);
        let (input, weights, bias, plus, result) =
            (input.clone(), weights.clone(), bias.clone(), plus.cloned(), out.clone());
        tape.add_backward_op(move |gradients| {
            let mut dy = take_gradient(gradients, &result)?;
            let (y, db) =
                (if relu { copy_out(&result) } else { Vec::new() }, gradients.get_or_alloc_mut(&bias)?);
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
        let (width, mut y) = (input.shape().1, copy_out(input));
        let scales = kernels::normalize(&mut y, width);
        let out = matrix(input.device(), y, width);
        let (input, result) = (input.clone(), out.clone());
        tape.add_backward_op(move |gradients| {
            let (dy, y) = (take_gradient(gradients, &result)?, copy_out(&result));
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
        messages: Messages<'_, Matrix<Cpu>>,
        wiring: &Rc<Wiring>,
    ) -> Matrix<Cpu> {
        let Messages { sent, received, arcs, weights } = messages;
        let (depth, width) = *weights.shape();
        let (from, to, x, w) = (copy_out(sent), copy_out(received), copy_out(arcs), copy_out(weights));
        let (mut carried, mut y) = (Vec::new(), vec![0.0; 2 * to.len()]);
        kernels::gather([&from, &to, &x, &w], wiring, 0..wiring.nodes(), &mut carried, &mut y);
        let out = matrix(sent.device(), y, 2 * width);
        let (sent, received, arcs, weights) = (sent.clone(), received.clone(), arcs.clone(), weights.clone());
        let (result, wiring) = (out.clone(), wiring.clone());
        tape.add_backward_op(move |gradients| {
            let (dy, y) = (take_gradient(gradients, &result)?, copy_out(&result));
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
                                *message = by_lane(|i| {
                                    let whole = d_sum[i] * scale
                                        + if message[i] == most[i] { d_most[i] } else { 0.0 };
                                    if message[i] > 0.0 { whole } else { 0.0 }
                                });
                                *d_to = by_lane(|i| d_to[i] + message[i]);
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
                            *d_from = by_lane(|i| d_from[i] + gradient[i]);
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
        let (width, x) = (input.shape().1, copy_out(input));
        let out = matrix(input.device(), kernels::pair(&x, width, pairs), 2 * width);
        let (input, result, pairs) = (input.clone(), out.clone(), pairs.clone());
        tape.add_backward_op(move |gradients| {
            let (dy, dx) = (take_gradient(gradients, &result)?, gradients.get_or_alloc_mut(&input)?);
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

    fn mix_rows<T: Tape<f32, Cpu>>(
        tape: &mut T,
        input: &Matrix<Cpu>,
        sparse: &Rc<SparseMatrix>,
    ) -> Matrix<Cpu> {
        let (width, x) = (input.shape().1, copy_out(input));
        let mut y = vec![0.0; sparse.wiring.nodes() * width];
        add_sparse_product(&mut y, &x, sparse, width, false);
        let out = matrix(input.device(), y, width);
        let (input, result, sparse) = (input.clone(), out.clone(), sparse.clone());
        tape.add_backward_op(move |gradients| {
            let dy = take_gradient(gradients, &result)?;
            add_sparse_product(gradients.get_or_alloc_mut(&input)?, &dy, &sparse, width, true);
            Ok(())
        });
        out
    }

    fn attend<T: Tape<f32, Cpu>>(
        tape: &mut T,
        attention: Attention<'_, Matrix<Cpu>>,
        wiring: &Rc<Wiring>,
    ) -> Matrix<Cpu> {
        attention::attend(tape, attention, wiring)
    }
}
