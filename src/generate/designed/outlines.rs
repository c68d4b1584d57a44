//! Outlines as designers sketch them.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::generate::dice::Dice;
use crate::generate::outline::{EdgeFinish, Outline};

/// How the outside and the inside corners of an outline are eased.
#[derive(Clone, Copy, Default)]
pub(in crate::generate) struct Easing {
    pub outside: Option<EdgeFinish>,
    pub inside: Option<EdgeFinish>,
}

impl Easing {
    pub fn random(dice: &mut Dice, size: f64) -> Self {
        let outside = match dice.count(0, 2) {
            0 => None,
            1 => Some(EdgeFinish::Round(size * dice.scale(0.3, 2.0))),
            _ => Some(EdgeFinish::Chamfer(size * dice.scale(0.3, 1.5))),
        };
        Self { outside, inside: dice.chance(0.5).then(|| EdgeFinish::Round(size * dice.scale(0.3, 2.0))) }
    }

    pub fn all_round(radius: f64) -> Self {
        let finish = Some(EdgeFinish::Round(radius));
        Self { outside: finish, inside: finish }
    }

    /// The polygon through anticlockwise `corners`. One that has no room for its easing stays sharp,
    /// and so does one for which `stays_sharp` holds.
    pub fn apply(self, corners: &[DVec2], mut stays_sharp: impl FnMut(DVec2) -> bool) -> Outline {
        let (count, mut path) = (corners.len(), Vec::new());
        for (place, &corner) in corners.iter().enumerate() {
            let (before, after) = (corners[(place + count - 1) % count], corners[(place + 1) % count]);
            let (back, on) = ((before - corner).normalize(), (after - corner).normalize());
            let half = back.angle_to(on).abs() / 2.0;
            let finish = if on.perp_dot(back) > 0.0 { self.outside } else { self.inside };
            let (setback, via) = match finish.filter(|_| half < 1.45 && !stays_sharp(corner)) {
                Some(EdgeFinish::Round(radius)) => {
                    let via = corner + (back + on).normalize() * (radius / half.sin() - radius);
                    (radius / half.tan(), Some(via))
                }
                Some(EdgeFinish::Chamfer(size)) => (size, None),
                None => (f64::INFINITY, None),
            };
            if setback < 0.47 * corner.distance(before).min(corner.distance(after)) {
                path.extend([(corner + back * setback, via), (corner + on * setback, None)]);
            } else {
                path.push((corner, None));
            }
        }
        Outline::Path(path)
    }
}

pub(super) fn regular(sides: usize, radius: f64) -> Vec<DVec2> {
    (0..sides).map(|side| DVec2::from_angle(TAU * side as f64 / sides as f64) * radius).collect()
}

/// Along `x`, with half rounds at its ends. It is at least a little longer than it is wide.
pub(super) fn obround(half: DVec2) -> Outline {
    let radius = half.y.min(half.x * 0.8);
    let end = |side: f64| {
        let at = |y: f64| DVec2::new(half.x - radius, y) * side;
        [(at(-radius), Some(DVec2::X * half.x * side)), (at(radius), None)]
    };
    Outline::Path([end(1.0), end(-1.0)].concat())
}

/// A rectangle, an L, a T, a U, a cross or a trapezium within the box of `half` about the origin.
pub(super) fn polygon(dice: &mut Dice, half: DVec2) -> Vec<DVec2> {
    let (a, b) = (dice.between(0.2, 0.6), dice.between(-0.4, 0.5));
    let c = b.abs().max(0.2);
    #[rustfmt::skip]
    let corners: &[[f64; 2]] = match dice.count(0, 9) {
        0 => &[[-1.0, -1.0], [1.0, -1.0], [1.0, b], [a, b], [a, 1.0], [-1.0, 1.0]],
        1 => &[[-1.0, -1.0], [1.0, -1.0], [1.0, b], [a, b], [a, 1.0], [-a, 1.0], [-a, b], [-1.0, b]],
        2 => &[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [a, 1.0], [a, b], [-a, b], [-a, 1.0], [-1.0, 1.0]],
        3 => &[[-a, -1.0], [a, -1.0], [a, -c], [1.0, -c], [1.0, c], [a, c], [a, 1.0], [-a, 1.0], [-a, c],
            [-1.0, c], [-1.0, -c], [-a, -c]],
        4 => &[[-1.0, -1.0], [1.0, -1.0], [a, 1.0], [-1.0, 1.0]],
        _ => &[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]],
    };
    corners.iter().map(|&corner| DVec2::from(corner) * half).collect()
}

/// The outline of a pocket, a window or a boss, with the radius of its corners if all are round.
pub(super) fn closed(dice: &mut Dice, half: DVec2) -> (Outline, Option<f64>) {
    let least = half.min_element();
    match dice.count(0, 9) {
        0 | 1 => (obround(half), Some(half.y.min(half.x * 0.8))),
        2 => (Outline::polygon(regular(6, least)), None),
        3 | 4 => (Outline::polygon(polygon(dice, half)), None),
        _ => {
            let radius = least * dice.scale(0.06, 0.6);
            (Easing::all_round(radius).apply(&polygon(dice, half), |_| false), Some(radius))
        }
    }
}

/// A letter's outline and its counters, within the box of `half`.
pub(super) fn letter(dice: &mut Dice, half: DVec2) -> Vec<Outline> {
    let (stroke, ring) = (half.x * dice.between(0.35, 0.6), dice.chance(0.3));
    let (right, top) = (stroke - half.x, half.y - stroke);
    #[rustfmt::skip]
    let strokes = [
        [-half.x, -half.y], [half.x, -half.y], [half.x, -top], [right, -top], [right, -stroke / 2.0],
        [half.x * 0.6, -stroke / 2.0], [half.x * 0.6, stroke / 2.0], [right, stroke / 2.0], [right, top],
        [half.x, top], [half.x, half.y], [-half.x, half.y],
    ];
    match ring {
        true => [half, half - stroke]
            .map(|half| Outline::rectangle(-half, half).rounded(half.x * 0.8))
            .into_iter()
            .flatten()
            .collect(),
        false if dice.chance(0.5) => vec![Outline::polygon(strokes)],
        false => vec![Outline::polygon(polygon(dice, half))],
    }
}
