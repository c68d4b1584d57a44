//! The forward operations for the CPU, on matrices stored row by row.
//!
//! They are plain loops over arrays of `LANES` numbers, which the compiler turns into vector
//! instructions. [`vectorised`] compiles a closure once for each instruction set and picks one at run
//! time. That reaches only inlined code, which is why the closures and helpers are `#[inline(always)]`.

use std::ops::Range;

use pulp::Arch;

use super::matmul::add_product;
use super::{LANES, NORM_EPSILON, SparseMatrix, Wiring};

/// Rows to take through all steps of an operation at once, so that they stay in the cache.
pub(super) const BAND: usize = 96;

/// Runs plain loops with the CPU's widest vector instructions.
#[inline(always)]
pub(super) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    Arch::new().dispatch(work)
}

#[inline(always)]
pub(super) fn add(to: &mut [f32], from: &[f32]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to += from);
}

/// The mean of `term` over two rows, summed lane by lane.
#[inline(always)]
pub(super) fn mean(a: &[f32], b: &[f32], term: impl Fn(f32, f32) -> f32) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        (0..LANES).for_each(|lane| sums[lane] += term(a[lane], b[lane]));
    }
    sums.iter().sum::<f32>() / a.len() as f32
}

pub(super) fn dense([x, weights, bias]: [&[f32]; 3], plus: Option<&[f32]>, relu: bool) -> Vec<f32> {
    let (width, depth) = (bias.len(), weights.len() / bias.len());
    let mut y = Vec::with_capacity(x.len() / depth * width);
    for x in x.chunks(BAND * depth) {
        let start = y.len();
        y.extend_from_slice(bias);
        // Doubling makes a few long copies of what would be many short ones.
        let size = x.len() / depth * width;
        while y.len() - start < size {
            y.extend_from_within(start..start + (y.len() - start).min(start + size - y.len()));
        }
        let band = &mut y[start..];
        if let Some(plus) = plus {
            vectorised(
                #[inline(always)]
                || add(band, &plus[start..]),
            );
        }
        add_product(band, x, weights, width);
        if relu {
            vectorised(
                #[inline(always)]
                || band.iter_mut().for_each(|value| *value = if *value > 0.0 { *value } else { 0.0 }),
            );
        }
    }
    y
}

/// Returns what each row was scaled by.
pub(super) fn normalize(rows: &mut [f32], width: usize) -> Vec<f32> {
    let mut scales = Vec::with_capacity(rows.len() / width);
    vectorised(
        #[inline(always)]
        || {
            for row in rows.chunks_exact_mut(width) {
                let middle = mean(row, row, |x, _| x);
                let scale =
                    (mean(row, row, |x, _| (x - middle) * (x - middle)) + NORM_EPSILON).sqrt().recip();
                row.iter_mut().for_each(|x| *x = (*x - middle) * scale);
                scales.push(scale);
            }
        },
    );
    scales
}

/// Fills the rows of `y` for some `nodes`, and leaves the messages of their arcs in `carried`.
pub(super) fn gather(
    [from, to, arcs, weights]: [&[f32]; 4],
    wiring: &Wiring,
    nodes: Range<usize>,
    carried: &mut Vec<f32>,
    y: &mut [f32],
) {
    let (width, first) = (to.len() / wiring.nodes(), wiring.starts[nodes.start] as usize);
    let (depth, count) = (weights.len() / width, wiring.starts[nodes.end] as usize - first);
    carried.clear();
    carried.resize(count * width, 0.0);
    add_product(carried, &arcs[first * depth..][..count * depth], weights, width);
    vectorised(
        #[inline(always)]
        || {
            for node in nodes {
                let ((sums, mosts), scale) =
                    (y[2 * node * width..][..2 * width].split_at_mut(width), wiring.scale(node));
                for (lane, (total, greatest)) in lanes_mut(sums).zip(lanes_mut(mosts)).enumerate() {
                    let (to, mut sum, mut most) =
                        (lane_of(&to[node * width..], lane), [0.0; LANES], [0.0; LANES]);
                    for arc in wiring.arcs_of(node) {
                        let from = lane_of(&from[wiring.sources[arc] as usize * width..], lane);
                        let kept = lane_mut(&mut carried[(arc - first) * width..], lane);
                        let message = greater(by_lane(|i| kept[i] + from[i] + to[i]), [0.0; LANES]);
                        add_scaled(&mut sum, message, scale);
                        (*kept, most) = (message, greater(message, most));
                    }
                    (*total, *greatest) = (sum, most);
                }
            }
        },
    );
}

pub(super) fn pair(x: &[f32], width: usize, pairs: &[[u32; 2]]) -> Vec<f32> {
    let mut y = Vec::with_capacity(2 * width * pairs.len());
    for pair in pairs {
        let [a, b] = pair.map(|row| &x[row as usize * width..][..width]);
        y.extend(a.iter().zip(b).map(|(a, b)| a + b));
        y.extend(a.iter().zip(b).map(|(a, b)| a * b));
    }
    y
}

/// As `std::array::from_fn`, which is not always inlined.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "nor are the adapters of an iterator")]
pub(super) fn by_lane(value: impl Fn(usize) -> f32) -> [f32; LANES] {
    let mut values = [0.0; LANES];
    for lane in 0..LANES {
        values[lane] = value(lane);
    }
    values
}

#[inline(always)]
fn greater(a: [f32; LANES], b: [f32; LANES]) -> [f32; LANES] {
    by_lane(|i| if a[i] > b[i] { a[i] } else { b[i] })
}

#[inline(always)]
pub(super) fn lane_mut(all: &mut [f32], lane: usize) -> &mut [f32; LANES] {
    &mut all.as_chunks_mut().0[lane]
}

/// `out += sparse × input`, or with `sparse` transposed.
pub(super) fn add_sparse_product(
    out: &mut [f32],
    input: &[f32],
    sparse: &SparseMatrix,
    width: usize,
    transposed: bool,
) {
    vectorised(
        #[inline(always)]
        || {
            for node in 0..sparse.wiring.nodes() {
                for arc in sparse.wiring.arcs_of(node) {
                    let (source, weight) = (sparse.wiring.sources[arc] as usize, sparse.weights[arc]);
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
    *to = by_lane(|i| to[i] + factor * from[i]);
}

#[inline(always)]
pub(super) fn lanes_mut(row: &mut [f32]) -> std::slice::IterMut<'_, [f32; LANES]> {
    row.as_chunks_mut().0.iter_mut()
}

#[inline(always)]
pub(super) fn lane_of(row: &[f32], lane: usize) -> [f32; LANES] {
    row.as_chunks().0[lane]
}
