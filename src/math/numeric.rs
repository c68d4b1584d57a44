//! Quadrature, roots and gaps.

use glam::DVec4;
use smallvec::SmallVec;

use super::bounds::{Interval, modulo};

/// Gauss-Legendre nodes and weights on `0..1`.
pub(crate) const GAUSS: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];

/// The integral of `f` from `from` to `to`, over `count` equal panels.
pub(crate) fn integrate(from: f64, to: f64, count: usize, f: impl Fn(f64) -> DVec4) -> DVec4 {
    let (width, mut sum) = ((to - from) / count as f64, DVec4::ZERO);
    for panel in 0..count {
        for (node, weight) in GAUSS {
            sum += f(from + (panel as f64 + node) * width) * (weight * width);
        }
    }
    sum
}

/// The places in `range` where a polynomial changes sign, ascending. The constant term is first.
pub(crate) fn polynomial_roots(terms: &[f64], range: Interval) -> SmallVec<[f64; 4]> {
    let mut roots = SmallVec::new();
    if terms.len() < 2 {
        return roots;
    }
    let positive = |x: f64| terms.iter().rev().fold(0.0, |sum, c| sum * x + c) > 0.0;
    let slope: SmallVec<[f64; 4]> = (1..terms.len()).map(|i| terms[i] * i as f64).collect();
    let mut from = range.lo;
    // The polynomial is monotonic between the roots of its slope.
    for to in polynomial_roots(&slope, range).into_iter().chain([range.hi]) {
        let starts_positive = positive(from);
        if starts_positive != positive(to) {
            let (mut lo, mut hi) = (from, to);
            for _ in 0..44 {
                let middle = (lo + hi) / 2.0;
                if positive(middle) == starts_positive { lo = middle } else { hi = middle }
            }
            roots.push((lo + hi) / 2.0);
        }
        from = to;
    }
    roots
}

/// The widest stretch of a circle of length `period` that none of `covered` touches.
pub(crate) fn widest_gap(covered: impl Iterator<Item = Interval>, period: f64) -> Option<Interval> {
    let mut arcs: SmallVec<[Interval; 16]> = covered
        .map(|arc| {
            let lo = modulo(arc.lo, period);
            Interval::new(lo, lo + arc.length())
        })
        .collect();
    arcs.sort_unstable_by(|a, b| a.lo.total_cmp(&b.lo));
    let mut reached = arcs.iter().map(|arc| arc.hi - period).reduce(f64::max)?;
    let mut widest = Interval::new(0.0, 0.0);
    for arc in arcs {
        if arc.lo - reached > widest.length() {
            widest = Interval::new(reached, arc.lo);
        }
        reached = reached.max(arc.hi);
    }
    (widest.length() > 1e-7 * period).then_some(widest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_all_four_roots_of_a_quartic() {
        let roots = polynomial_roots(&[24.0, -50.0, 35.0, -10.0, 1.0], Interval::new(0.0, 9.0));
        assert_eq!(roots.len(), 4);
        for (root, wanted) in roots.iter().zip([1.0, 2.0, 3.0, 4.0]) {
            assert!((root - wanted).abs() < 1e-9);
        }
    }

    #[test]
    fn a_gap_may_straddle_the_seam() {
        let arcs = [Interval::new(2.0, 5.0), Interval::new(6.0, 8.0)];
        assert_eq!(widest_gap(arcs.into_iter(), 10.0), Some(Interval::new(-2.0, 2.0)));
        let closed = [Interval::new(2.0, 7.0), Interval::new(7.0, 12.0)];
        assert_eq!(widest_gap(closed.into_iter(), 10.0), None);
    }
}
