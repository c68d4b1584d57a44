//! Mends a loop whose edges do not run end to end.

use glam::DVec3;

use crate::brep::{Coedge, Edge};

pub(super) struct Chain<'a> {
    pub edges: &'a [Edge],
    /// Ends that are no farther apart than this meet.
    pub gap: f64,
}

/// What a loop shows of the direction of its edges.
pub(super) enum Verdict {
    /// It is closed, and those at these places had to be turned round for that.
    Sure(Vec<usize>),
    /// Likewise, but turning the others would do as well.
    Guessed(Vec<usize>),
    Open,
}

impl Chain<'_> {
    /// Where a coedge starts and ends.
    fn ends(&self, coedge: &Coedge) -> [DVec3; 2] {
        let [a, b] = self.edges[coedge.edge.index()].corners();
        if coedge.forward { [a, b] } else { [b, a] }
    }

    fn meet(&self, a: DVec3, b: DVec3) -> bool {
        a.distance_squared(b) <= self.gap * self.gap
    }

    fn is_closed(&self, coedges: &[Coedge]) -> bool {
        let next = coedges.iter().cycle().skip(1);
        coedges.iter().zip(next).all(|(own, next)| self.meet(self.ends(own)[1], self.ends(next)[0]))
    }

    /// Exporters list edges out of order, and name the ends of an edge the wrong way round.
    pub fn mend(&self, coedges: &mut [Coedge]) -> Verdict {
        if self.is_closed(coedges) {
            return Verdict::Sure(Vec::new());
        }
        let mut sorted = coedges.to_vec();
        self.sort(&mut sorted);
        let is_sorted = self.is_closed(&sorted);
        let mut ways: Vec<Vec<usize>> =
            [false, true].into_iter().filter_map(|first| self.backwards(coedges, first)).collect();
        // The ties of two loops over the same two edges must go the same way.
        ways.sort_by_key(|way| (way.len(), way.first().map(|&place| coedges[place].edge)));
        let Some(way) = ways.first().filter(|_| !is_sorted).cloned() else {
            coedges.copy_from_slice(&sorted);
            return if is_sorted { Verdict::Sure(Vec::new()) } else { Verdict::Open };
        };
        way.iter().for_each(|&place| coedges[place].forward ^= true);
        if coedges.len() == 2 { Verdict::Guessed(way) } else { Verdict::Sure(way) }
    }

    fn sort(&self, coedges: &mut [Coedge]) {
        for i in 1..coedges.len() {
            let reached = self.ends(&coedges[i - 1])[1];
            if let Some(next) = coedges[i..].iter().position(|own| self.meet(self.ends(own)[0], reached)) {
                coedges[i..=i + next].rotate_right(1);
            }
        }
    }

    /// The places of the coedges that must be turned round to close the loop in its order, if any can.
    fn backwards(&self, coedges: &[Coedge], turns_first: bool) -> Option<Vec<usize>> {
        let start = self.ends(coedges.first()?)[usize::from(turns_first)];
        let (mut reached, mut turned) = (start, Vec::new());
        for (place, coedge) in coedges.iter().enumerate() {
            let ends = self.ends(coedge);
            let entry = ends.iter().position(|&end| self.meet(end, reached))?;
            turned.extend((entry == 1).then_some(place));
            reached = ends[1 - entry];
        }
        self.meet(reached, start).then_some(turned)
    }
}
