//! The moments of a free-form surface, from one grid of samples that serves every segment of a boundary.
//!
//! Each cell is sampled at its 3 × 3 Gauss points, and between them the integrand is taken as
//! biquadratic. Running sums up each line of samples give the integral below any point, without
//! evaluating the surface again.

use glam::{DVec2, DVec4};

use super::Segment;
use crate::brep::freeform::Freeform;
use crate::math::{GAUSS, Interval, deadline, integrate};

pub(super) struct MomentGrid {
    origin: DVec2,
    cell: DVec2,
    counts: [usize; 2],
    /// For each line of constant `u` and each cell on it: the integral up to the cell, and its three samples.
    entries: Vec<(DVec4, [DVec4; 3])>,
}

/// For each Gauss point, the terms of the parabola that is 1 there and 0 at the other two, the constant first.
fn parabolas() -> [[f64; 3]; 3] {
    std::array::from_fn(|i| {
        let [own, p, q] = [i, (i + 1) % 3, (i + 2) % 3].map(|place| GAUSS[place].0);
        [p * q, -p - q, 1.0].map(|term| term / ((own - p) * (own - q)))
    })
}

impl MomentGrid {
    pub fn new(free: &Freeform, reach: [Interval; 2]) -> Self {
        let counts = [0, 1].map(|i| {
            let whole = (free.pieces[i] as f64 / 2.0).clamp(3.0, 24.0);
            ((reach[i].length() / free.domain[i].length() * whole - 1e-3).ceil() as usize).clamp(2, 48)
        });
        let origin = DVec2::new(reach[0].lo, reach[1].lo);
        let cell = DVec2::from([0, 1].map(|i| reach[i].length().max(1e-300) / counts[i] as f64));
        let mut entries = Vec::with_capacity(3 * counts[0] * counts[1]);
        for line in 0..3 * counts[0] {
            deadline::check();
            let (u, mut sum) = ((line / 3) as f64 + GAUSS[line % 3].0, DVec4::ZERO);
            for row in 0..counts[1] {
                let samples = GAUSS.map(|(node, _)| {
                    let [point, du, dv] = free.at(origin + cell * DVec2::new(u, row as f64 + node));
                    point.extend(1.0) * (du * cell.x).cross(dv * cell.y).length()
                });
                entries.push((sum, samples));
                sum += samples[0] * GAUSS[0].1 + samples[1] * GAUSS[1].1 + samples[2] * GAUSS[2].1;
            }
        }
        Self { origin, cell, counts, entries }
    }

    /// The moments of the strip between a segment and the bottom of the grid.
    pub fn below(&self, segment: Segment) -> DVec4 {
        let ([a, b], parabolas) = (segment.map(|end| (end - self.origin) / self.cell), parabolas());
        let cell_of = |place: f64, i: usize| (place as usize).min(self.counts[i] - 1);
        let (span, mut sum) = (Interval::of([a.x, b.x]), DVec4::ZERO);
        for column in cell_of(span.lo, 0)..=cell_of(span.hi, 0) {
            let [from, to] = [0.0, 1.0].map(|side| span.clamp(column as f64 + side));
            sum += integrate(from, to, 1, |u| {
                let v = a.y + (b.y - a.y) * (u - a.x) / (b.x - a.x);
                let (row, mut height) = (cell_of(v, 1), DVec4::ZERO);
                let (s, t) = (u - column as f64, v - row as f64);
                let shares = parabolas.map(|[p, q, r]| t * (p + t * (q / 2.0 + t * r / 3.0)));
                for (line, [p, q, r]) in parabolas.into_iter().enumerate() {
                    let (before, samples) = &self.entries[(3 * column + line) * self.counts[1] + row];
                    let within = samples[0] * shares[0] + samples[1] * shares[1] + samples[2] * shares[2];
                    height += (before + within) * (p + s * (q + s * r));
                }
                height
            });
        }
        if span.length() > 0.0 { sum * (a.x - b.x).signum() } else { DVec4::ZERO }
    }
}
