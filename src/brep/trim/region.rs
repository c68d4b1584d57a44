//! The part of a parameter plane that a face covers.
//!
//! A point is inside if its winding number is positive: each segment above it counts +1 or -1 by its
//! direction. So that a test need not visit every segment, a long boundary is sorted into columns of `u`,
//! and many separate loops into a tree of boxes.

use glam::DVec2;
use smallvec::SmallVec;

use super::{Segment, is_vertical};
use crate::math::{Aabb, BoxTree, Interval, deadline};

pub(crate) struct Region {
    segments: Vec<Segment>,
    /// For long boundaries, where each equal column of `bounds` begins in `members`, and at last where they end.
    starts: Vec<u32>,
    /// The segments that touch each column.
    members: Vec<u32>,
    /// How many times the face covers what lies above all segments.
    above: i32,
    /// The one cycle in which the segments lie, for each direction that closes.
    window: [Option<Interval>; 2],
    pub bounds: [Interval; 2],
    /// If there are many closed loops, each by itself: only those round a point count for it.
    loops: Option<Box<(BoxTree, Vec<Region>)>>,
}

impl Region {
    pub(super) fn new(
        mut segments: Vec<Segment>,
        above: i32,
        window: [Option<Interval>; 2],
        bounds: [Interval; 2],
    ) -> Self {
        segments.shrink_to_fit();
        let count = if segments.len() > 24 { 4 * segments.len().isqrt() } else { 0 };
        let mut this =
            Self { segments, starts: Vec::new(), members: Vec::new(), above, window, bounds, loops: None };
        if count > 0 {
            this.starts = vec![0; count + 1];
            let span = |[a, b]: &Segment| (this.column(a.x.min(b.x)), this.column(a.x.max(b.x)) + 1);
            let spans: Vec<(usize, usize)> = this.segments.iter().map(span).collect();
            spans
                .iter()
                .for_each(|&(first, end)| this.starts[first..end].iter_mut().for_each(|size| *size += 1));
            (1..=count).for_each(|column| this.starts[column] += this.starts[column - 1]);
            this.members = vec![0; this.starts[count] as usize];
            for (index, (first, end)) in (0..).zip(spans) {
                for start in &mut this.starts[first..end] {
                    *start -= 1;
                    this.members[*start as usize] = index;
                }
            }
        }
        this
    }

    /// The region of one closed loop on an open surface.
    pub(super) fn of_loop(segments: impl Iterator<Item = Segment>, bounds: [Interval; 2]) -> Self {
        Self::new(segments.filter(|segment| !is_vertical(segment)).collect(), 0, [None; 2], bounds)
    }

    pub(super) fn with_loops(self, loops: Vec<Self>) -> Self {
        let corners = |ring: &Self| {
            Aabb::of([0.0, 1.0].map(|end| DVec2::from(ring.bounds.map(|range| range.at(end))).extend(0.0)))
        };
        Self { loops: Some(Box::new((BoxTree::new(loops.iter().map(corners)), loops))), ..self }
    }

    /// Calls `visit` with regions whose segments are together all that matter at `uv`.
    #[inline(always)]
    fn parts_at(&self, uv: DVec2, mut visit: impl FnMut(&Self)) {
        match self.loops.as_deref() {
            Some((tree, loops)) => tree.within(Aabb::of([uv.extend(0.0)]), |place| visit(&loops[place])),
            None => visit(self),
        }
    }

    /// The boundary, without the segments along `v`.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    fn column(&self, u: f64) -> usize {
        let (share, count) = ((u - self.bounds[0].lo) / self.bounds[0].length(), self.starts.len() - 1);
        ((share * count as f64) as usize).min(count - 1)
    }

    /// Calls `visit` with every segment that is over some `u` in the range, and perhaps others.
    #[inline(always)]
    fn over(&self, us: Interval, mut visit: impl FnMut(&Segment)) {
        if self.starts.is_empty() {
            return self.segments.iter().for_each(visit);
        }
        let [first, end] = [self.starts[self.column(us.lo)], self.starts[self.column(us.hi) + 1]];
        self.members[first as usize..end as usize]
            .iter()
            .for_each(|&index| visit(&self.segments[index as usize]));
    }

    /// Calls `visit` with the height of each segment over `u`, and +1 if the face is below it.
    #[inline(always)]
    fn crossings(&self, u: f64, mut visit: impl FnMut(f64, i32)) {
        self.over(Interval::new(u, u), |[a, b]| {
            if (a.x <= u) != (b.x <= u) {
                visit(a.y + (b.y - a.y) * (u - a.x) / (b.x - a.x), if b.x < a.x { 1 } else { -1 });
            }
        });
    }

    /// The same place, in the cycle where the region lies.
    pub fn wrap(&self, uv: DVec2) -> DVec2 {
        let along = |i: usize| self.window[i].map_or(uv[i], |window| window.wrap(uv[i]));
        DVec2::new(along(0), along(1))
    }

    pub fn contains(&self, uv: DVec2) -> bool {
        deadline::check();
        let (uv, mut winding) = (self.wrap(uv), self.above);
        if !self.bounds[0].contains(uv.x) || !self.bounds[1].contains(uv.y) {
            return false;
        }
        self.parts_at(uv, |part| part.crossings(uv.x, |v, step| winding += if v > uv.y { step } else { 0 }));
        winding > 0
    }

    /// Whether `uv` is inside, or on the boundary but for rounding.
    pub fn touches(&self, uv: DVec2) -> bool {
        let margin = DVec2::new(self.bounds[0].length(), self.bounds[1].length()) * 1e-7;
        let beside = [[1.0, 0.6], [-0.6, 1.0], [-1.0, -0.6], [0.6, -1.0]];
        self.contains(uv)
            || self.is_near_boundary(self.wrap(uv), margin)
                && beside.into_iter().any(|offset| self.contains(uv + margin * DVec2::from(offset)))
    }

    /// If this fails, all within `margin` of `uv` is on one side.
    fn is_near_boundary(&self, uv: DVec2, margin: DVec2) -> bool {
        let (low, high) = (uv - margin, uv + margin);
        let meets = |i: usize, value: f64| low[i] <= value && value <= high[i];
        let is_at_end = |range: Interval, i: usize| meets(i, range.lo) || meets(i, range.hi);
        if (0..2).any(|i| {
            is_at_end(self.bounds[i], i) || self.window[i].is_some_and(|window| is_at_end(window, i))
        }) {
            return true;
        }
        let mut near = false;
        if self.bounds[0].contains(uv.x) && self.bounds[1].contains(uv.y) {
            // Vertical segments are not kept, so the end of any other may be the start of one.
            let mut test = |[a, b]: &Segment| {
                let (least, most) = (a.min(*b), a.max(*b));
                near |= (least.x <= high.x && low.x <= most.x)
                    && (low.x <= least.x || most.x <= high.x || (least.y <= high.y && low.y <= most.y));
            };
            self.parts_at(uv, |part| part.over(Interval::new(low.x, high.x), &mut test));
        }
        near
    }

    /// The stretches of the line at `u` that are inside.
    pub fn spans(&self, u: f64) -> SmallVec<[Interval; 4]> {
        let mut steps: SmallVec<[(f64, i32); 8]> = SmallVec::new();
        self.crossings(u, |v, step| steps.push((v, step)));
        steps.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut spans, mut winding, mut top) = (SmallVec::new(), self.above, self.bounds[1].hi);
        for (v, step) in steps.into_iter().chain([(self.bounds[1].lo, 0)]) {
            if winding > 0 && top - v > 1e-9 * self.bounds[1].length() {
                spans.push(Interval::new(v, top));
            }
            (winding, top) = (winding + step, v);
        }
        spans
    }
}
