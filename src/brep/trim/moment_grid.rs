//! The moments of a free-form surface, from one grid of samples that serves every segment of a boundary.
//!
//! The cells end where the surface's spans do. Each is sampled at its 3 × 3 Gauss points, and between them the integrand is taken as
//! biquadratic. Running sums up each line of samples give the integral below any point, without
//! evaluating the surface again.

use glam::{DVec2, DVec4};

use super::Segment;
use crate::brep::freeform::Freeform;
use crate::math::{GAUSS, Interval, deadline, integrate};

/// The pace of a parameter may jump from one span to the next, which no parabola follows. So a cell takes in
/// several spans only where a face has more than this many, in both directions together.
const MOST_SPANS: usize = 128 * 128;

pub(super) struct MomentGrid {
    /// The ends of the cells along `u` and `v`, ascending.
    ends: [Vec<f64>; 2],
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

/// The ends of the spans within `reach`, along one parameter.
fn inner_breaks(free: &Freeform, axis: usize, reach: Interval) -> Vec<f64> {
    let (domain, breaks) = (free.domain[axis], free.breaks(axis));
    // On a closed surface the face may lie a cycle or two from the domain.
    let first_turn = ((reach.lo - domain.lo) / domain.length()).floor();
    let turns = [0.0, 1.0].map(|turn| (first_turn + turn) * domain.length());
    let all = turns.iter().flat_map(|turn| breaks[1..].iter().map(move |own| own + turn));
    all.filter(|&own| reach.grown(-1e-6 * reach.length()).contains(own)).collect()
}

/// The ends of the cells that cover `reach` along one parameter, with those of `breaks` among them.
fn cell_ends(free: &Freeform, axis: usize, reach: Interval, breaks: impl Iterator<Item = f64>) -> Vec<f64> {
    let whole = (free.pieces[axis] as f64 / 2.0).clamp(3.0, 24.0);
    let count = (reach.length() / free.domain[axis].length() * whole).clamp(2.0, 48.0);
    let mut ends = vec![reach.lo];
    for end in breaks.chain([reach.hi.max(reach.lo.next_up())]) {
        let span = Interval::new(ends[ends.len() - 1], end);
        ends.extend(
            span.steps((count * span.length() / reach.length()).round().clamp(1.0, 48.0) as usize).skip(1),
        );
    }
    ends
}

impl MomentGrid {
    pub fn new(free: &Freeform, reach: [Interval; 2]) -> Self {
        let breaks = [0, 1].map(|axis| inner_breaks(free, axis, reach[axis]));
        let ends = [0, 1].map(|axis| {
            let across = (breaks[1 - axis].len() + 1).min(MOST_SPANS.isqrt());
            let step = breaks[axis].len() * across / MOST_SPANS + 1;
            cell_ends(free, axis, reach[axis], breaks[axis].iter().copied().skip(step - 1).step_by(step))
        });
        let cells = |axis: usize| ends[axis].windows(2).map(|pair| Interval::new(pair[0], pair[1]));
        let mut entries = Vec::with_capacity(3 * ends[0].len() * ends[1].len());
        for u in cells(0).flat_map(|column| GAUSS.map(|(node, _)| column.at(node))) {
            deadline::check();
            let mut sum = DVec4::ZERO;
            for row in cells(1) {
                let samples = GAUSS.map(|(node, _)| {
                    let [point, du, dv] = free.at(DVec2::new(u, row.at(node)));
                    point.extend(1.0) * du.cross(dv * row.length()).length()
                });
                entries.push((sum, samples));
                sum += samples[0] * GAUSS[0].1 + samples[1] * GAUSS[1].1 + samples[2] * GAUSS[2].1;
            }
        }
        Self { ends, entries }
    }

    /// The cell that holds a place along one parameter.
    fn cell_of(&self, axis: usize, place: f64) -> usize {
        self.ends[axis].partition_point(|&end| end <= place).clamp(1, self.ends[axis].len() - 1) - 1
    }

    fn share_of(&self, axis: usize, cell: usize, place: f64) -> f64 {
        let ends = &self.ends[axis];
        (place - ends[cell]) / (ends[cell + 1] - ends[cell]).max(f64::MIN_POSITIVE)
    }

    /// The moments of the strip between a segment and the bottom of the grid.
    pub fn below(&self, [a, b]: Segment) -> DVec4 {
        let (span, parabolas, mut sum) = (Interval::of([a.x, b.x]), parabolas(), DVec4::ZERO);
        for column in self.cell_of(0, span.lo)..=self.cell_of(0, span.hi) {
            let [from, to] = [0, 1].map(|side| span.clamp(self.ends[0][column + side]));
            sum += integrate(from, to, 1, |u| {
                let v = a.y + (b.y - a.y) * (u - a.x) / (b.x - a.x);
                let (row, mut height) = (self.cell_of(1, v), DVec4::ZERO);
                let (s, t) = (self.share_of(0, column, u), self.share_of(1, row, v));
                let shares = parabolas.map(|[p, q, r]| t * (p + t * (q / 2.0 + t * r / 3.0)));
                for (line, [p, q, r]) in parabolas.into_iter().enumerate() {
                    let (before, samples) =
                        &self.entries[(3 * column + line) * (self.ends[1].len() - 1) + row];
                    let within = samples[0] * shares[0] + samples[1] * shares[1] + samples[2] * shares[2];
                    height += (before + within) * (p + s * (q + s * r));
                }
                height
            });
        }
        if span.length() > 0.0 { sum * (a.x - b.x).signum() } else { DVec4::ZERO }
    }
}
