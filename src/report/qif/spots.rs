//! A size that varies has no one nominal, so it is taken at spots, each with the nominal there.

use glam::DVec3;

use super::fixing::is_fixed;
use super::locus::{Reach, Ruler, Way};
use super::method::{Method, Operand, Taken, probed};
use crate::inspect::{Characteristic, Element, Probes, Shape, Unit};
use crate::math::Axis;

/// Pairs that are no farther than this from a wall's nominal can go by that, in mm.
const SLACK: f64 = 0.0005;
/// A height or depth is taken at so many spots.
const SPOTS: usize = 3;
/// A spot stands for a size if its own nominal is within this share of that.
const MOST_VARIATION: f64 = 0.5;

/// None if the size cannot be taken so, or if it is a thickness that one nominal serves.
pub(super) fn methods(size: &Characteristic, elements: &[&Element], probes: &Probes) -> Vec<Method> {
    if size.unit == Unit::Degree || size.name.ends_with("diameter") {
        Vec::new()
    } else if size.name.ends_with("radius") {
        elements.iter().filter_map(|element| of_arc(element)).collect()
    } else if size.name.ends_with("thickness") {
        across_wall(size, elements, probes)
    } else {
        let &[a, b] = elements else { return Vec::new() };
        let orders = if matches!(b.shape, Shape::Plane(_)) { [(b, a), (a, b)] } else { [(a, b), (b, a)] };
        let found = orders.into_iter().map(|(base, other)| between_faces(size, base, other, probes));
        found.into_iter().find(|methods| !methods.is_empty()).unwrap_or_default()
    }
}

fn of_arc(element: &Element) -> Option<Method> {
    let Shape::Arc { radius, .. } = element.shape else { return None };
    Some(Method::with(Taken::On("Radius", vec![probed(element)]), radius))
}

fn spot(probes: &Probes, place: usize) -> Operand {
    let probe = probes.points[place];
    let shape = Shape::Point(Axis { origin: probe.point.into(), direction: probe.normal.into() });
    Operand::Probed(Element { shape, faces: vec![probe.face], points: vec![place] })
}

/// Flat sides need none, as QIF can state their taper. Any but cylinders always do.
fn across_wall(size: &Characteristic, elements: &[&Element], probes: &Probes) -> Vec<Method> {
    let curved = elements.iter().filter(|element| !matches!(element.shape, Shape::Planes { .. }));
    let is_own = |pair: &(&[usize; 2], &f64)| curved.clone().any(|side| side.points.contains(&pair.0[0]));
    let pairs = probes.pairs.iter().zip(&probes.nominals).filter(is_own);
    let can_fit =
        curved.clone().all(|side| matches!(side.shape, Shape::Cylinder { .. }) && is_fixed(side, probes));
    if can_fit && pairs.clone().all(|pair| (pair.1 - size.nominal).abs() <= SLACK) {
        return Vec::new();
    }
    let at_pair = |(pair, &nominal): (&[usize; 2], &f64)| {
        Method::with(Taken::On("Thickness", pair.map(|place| spot(probes, place)).into()), nominal)
    };
    pairs.map(at_pair).collect()
}

/// From a plane to points of the other face; or else from each point to the nearest of the other face,
/// along its normal.
fn between_faces(size: &Characteristic, base: &Element, other: &Element, probes: &Probes) -> Vec<Method> {
    let point = |place: usize| DVec3::from(probes.points[place].point);
    let at_spot = |&place: &usize| {
        let (from, Axis { origin, direction }) = match base.shape {
            Shape::Plane(frame) => (probed(base), frame.axis()),
            _ => {
                let distance = |own: &usize| point(*own).distance(point(place));
                let near = *base.points.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
                (
                    spot(probes, near),
                    Axis { origin: point(near), direction: probes.points[near].normal.into() },
                )
            }
        };
        let nominal = (point(place) - origin).dot(direction).abs();
        let ruler = Ruler { way: Way::Along(direction), reach: Reach::Centre };
        ((nominal - size.nominal).abs() <= MOST_VARIATION * size.nominal)
            .then(|| Method::with(Taken::Distance(ruler, vec![[from, spot(probes, place)]]), nominal))
    };
    let all: Vec<Method> = other.points.iter().filter_map(at_spot).collect();
    let step = all.len().div_ceil(SPOTS).max(1);
    all.into_iter().step_by(step).collect()
}
