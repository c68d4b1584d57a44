//! The part of a parameter plane that a face covers.

use glam::DVec2;
use smallvec::SmallVec;

use super::Segment;
use crate::math::Interval;
use crate::math::deadline;

#[derive(Clone, Debug)]
pub(crate) struct Region {
    segments: Vec<Segment>,
    /// For long boundaries, the segments that touch each equal column of `bounds`.
    columns: Vec<Vec<u32>>,
    /// How many times the face covers what lies above all segments.
    above: i32,
    /// The one cycle in which the segments lie, for each direction that closes.
    window: [Option<Interval>; 2],
    pub bounds: [Interval; 2],
}

impl Region {
    pub(super) fn new(
        mut segments: Vec<Segment>,
        above: i32,
        window: [Option<Interval>; 2],
        bounds: [Interval; 2],
    ) -> Self {
        segments.shrink_to_fit();
        let count = if segments.len() > 48 { 6 * segments.len().isqrt() } else { 0 };
        let mut this = Self { segments, columns: vec![Vec::new(); count], above, window, bounds };
        for index in 0..if count > 0 { this.segments.len() } else { 0 } {
            let [a, b] = this.segments[index].map(|end| this.column(end.x));
            this.columns[a.min(b)..=a.max(b)].iter_mut().for_each(|c| c.push(index as u32));
        }
        this
    }

    /// The boundary, without the segments along `v`.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    fn column(&self, u: f64) -> usize {
        let share = (u - self.bounds[0].lo) / self.bounds[0].length();
        ((share * self.columns.len() as f64) as usize).min(self.columns.len().saturating_sub(1))
    }

    /// Calls `visit` with the height of each segment over `u`, and +1 if the face is below it.
    fn crossings(&self, u: f64, mut visit: impl FnMut(f64, i32)) {
        let mut test = |[a, b]: &Segment| {
            if (a.x <= u) != (b.x <= u) {
                visit(a.y + (b.y - a.y) * (u - a.x) / (b.x - a.x), if b.x < a.x { 1 } else { -1 });
            }
        };
        match self.columns.get(self.column(u)) {
            Some(column) => column.iter().for_each(|&index| test(&self.segments[index as usize])),
            None => self.segments.iter().for_each(test),
        }
    }

    /// The same place, in the cycle where the region lies.
    pub fn home(&self, uv: DVec2) -> DVec2 {
        DVec2::from([0, 1].map(|i| self.window[i].map_or(uv[i], |window| window.wrap(uv[i]))))
    }

    pub fn contains(&self, uv: DVec2) -> bool {
        deadline::check();
        let (uv, mut cover) = (self.home(uv), self.above);
        if !self.bounds[0].contains(uv.x) || !self.bounds[1].contains(uv.y) {
            return false;
        }
        self.crossings(uv.x, |v, step| cover += if v > uv.y { step } else { 0 });
        cover > 0
    }

    /// Whether `uv` is inside, or on the boundary but for rounding.
    pub fn touches(&self, uv: DVec2) -> bool {
        let hair = DVec2::from(self.bounds.map(Interval::length)) * 1e-7;
        let beside = [[0.0, 0.0], [1.0, 0.6], [-0.6, 1.0], [-1.0, -0.6], [0.6, -1.0]];
        let tries = if self.is_far_from_boundary(uv, hair) { 1 } else { beside.len() };
        beside.into_iter().take(tries).any(|way| self.contains(uv + hair * DVec2::from(way)))
    }

    /// A quick test for long boundaries. If it holds, all within `hair` of `uv` is on one side.
    fn is_far_from_boundary(&self, uv: DVec2, hair: DVec2) -> bool {
        let (low, high) = (uv - hair, uv + hair);
        let within = (0..2).all(|i| self.bounds[i].contains(low[i]) && self.bounds[i].contains(high[i]));
        // Upright segments are not kept, so the end of any other may be the start of one.
        let is_near = |&index: &u32| {
            let [a, b] = self.segments[index as usize];
            let (least, most) = (a.min(b), a.max(b));
            (least.x <= high.x && low.x <= most.x)
                && (low.x <= least.x || most.x <= high.x || (least.y <= high.y && low.y <= most.y))
        };
        within
            && self.column(low.x) == self.column(high.x)
            && self.columns.get(self.column(low.x)).is_some_and(|column| !column.iter().any(is_near))
    }

    /// The stretches of the line at `u` that are inside.
    pub fn spans(&self, u: f64) -> SmallVec<[Interval; 4]> {
        let mut steps: SmallVec<[(f64, i32); 8]> = SmallVec::new();
        self.crossings(u, |v, step| steps.push((v, step)));
        steps.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut spans, mut cover, mut top) = (SmallVec::new(), self.above, self.bounds[1].hi);
        for (v, step) in steps.into_iter().chain([(self.bounds[1].lo, 0)]) {
            if cover > 0 && top - v > 1e-9 * self.bounds[1].length() {
                spans.push(Interval::new(v, top));
            }
            (cover, top) = (cover + step, v);
        }
        spans
    }
}
