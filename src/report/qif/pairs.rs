//! A curved wall whose thickness varies has no one nominal, so each pair of points gets its own.

use crate::inspect::{Characteristic, Element, Probes, Shape};
use crate::math::{Axis, rounded};

/// A pair that is no farther than this from the wall's nominal can go by that, in mm.
const SLACK: f64 = 0.005;

/// A size for each pair, numbered from 1 and with the limits moved to its nominal, and its two
/// points. None if one nominal serves them all, or the sides are planes, whose taper QIF can state.
pub(super) fn own_sizes(size: &Characteristic, probes: &Probes) -> Vec<(Characteristic, [Element; 2])> {
    let surfaces = size.elements.iter().map(|&place| &probes.elements[place]);
    let curved = surfaces.filter(|element| !matches!(element.shape, Shape::Planes { .. }));
    let is_own = |pair: &(&[usize; 2], &f64)| curved.clone().any(|side| side.points.contains(&pair.0[0]));
    let pairs = probes.pairs.iter().zip(&probes.nominals).filter(is_own);
    if !size.name.ends_with("thickness") || pairs.clone().all(|pair| (pair.1 - size.nominal).abs() <= SLACK) {
        return Vec::new();
    }
    let point = |place: usize| {
        let probe = probes.points[place];
        let shape = Shape::Point(Axis { origin: probe.point.into(), direction: probe.normal.into() });
        Element { shape, faces: vec![probe.face], points: vec![place] }
    };
    let own_size = |((pair, &nominal), number): ((&[usize; 2], &f64), usize)| {
        let [lower, upper] = [size.lower, size.upper]
            .map(|limit| limit.map(|limit| rounded(limit - size.nominal + nominal, 6)));
        (Characteristic { number, nominal, lower, upper, ..size.clone() }, pair.map(point))
    };
    pairs.zip(1..).map(own_size).collect()
}
