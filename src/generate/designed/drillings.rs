//! Patterns of like holes.

use glam::DVec2;

use super::outlines::regular;
use super::spots::{Flat, Spot, Spots};
use super::{Detail, OVERSHOOT};
use crate::generate::dice::Dice;
use crate::generate::outline::{Outline, Tool};

pub(super) fn pattern(dice: &mut Dice, spots: &mut Spots<'_>, detail: Detail) -> Option<Vec<Tool>> {
    let flat = spots.flat(dice)?;
    let points = places(dice, &flat);
    let room = points.iter().map(|&point| flat.clearance(point)).fold(0.0, f64::max);
    let pitch = points.windows(2).map(|pair| pair[0].distance(pair[1])).fold(f64::INFINITY, f64::min);
    let share = if points.len() == 1 { dice.between(0.2, 0.9) } else { dice.scale(0.15, 0.85) };
    let widest = Some(room.min(0.45 * pitch) * share).filter(|&radius| radius > 0.003 * spots.size())?;
    let drill = Drill::random(dice, widest, detail == Detail::ThroughHole);
    let mut tools = Vec::new();
    for point in points.into_iter().filter(|&point| flat.clearance(point) > 1.1 * widest) {
        let spot = Spot { frame: flat.frame_at(point), half: DVec2::splat(widest) };
        let Some(depths) = spots.depths(&spot) else { continue };
        let Some((profile, depth)) = drill.profile(depths) else { continue };
        let tool = Tool::Turned { frame: spot.frame, profile: Outline::polygon(profile) };
        tools.extend(spots.take(&spot, [-depth, 0.0]).map(|()| tool));
    }
    (!tools.is_empty()).then_some(tools)
}

/// The middle of a flat, its corners, a row, a grid, a circle or a few places anywhere.
fn places(dice: &mut Dice, flat: &Flat<'_>) -> Vec<DVec2> {
    let [lo, hi] = flat.bounds();
    let (middle, half) = (lo.midpoint(hi), (hi - lo) / 2.0);
    let inset = half - half.min_element() * dice.between(0.1, 0.5);
    let grid = |counts: [usize; 2], half: DVec2| {
        let share = |place: usize, count: usize| {
            if count == 1 { 0.0 } else { 2.0 * place as f64 / (count - 1) as f64 - 1.0 }
        };
        let at = |place: usize| {
            DVec2::new(share(place % counts[0], counts[0]), share(place / counts[0], counts[1]))
        };
        (0..counts[0] * counts[1]).map(|place| middle + at(place) * half).collect()
    };
    let is_ring = flat.clearance(middle) == 0.0;
    match dice.count(0, 7) {
        0 | 1 if !is_ring => vec![middle],
        0..=2 => {
            let radii = (0..6).map(|_| half.min_element() * dice.between(0.3, 0.95));
            let clearance = |radius: &f64| flat.clearance(middle + DVec2::X * *radius);
            let radius = radii.max_by(|a, b| clearance(a).total_cmp(&clearance(b))).unwrap_or(0.0);
            regular(dice.count(3, 10), radius).into_iter().map(|spoke| middle + spoke).collect()
        }
        3 | 4 => grid([2, 2], inset),
        5 => grid([dice.count(2, 7), 1], inset),
        6 => grid([dice.count(2, 6), dice.count(2, 4)], inset * dice.between(0.4, 1.0)),
        _ => (0..dice.count(1, 4))
            .map(|_| DVec2::new(dice.between(lo.x, hi.x), dice.between(lo.y, hi.y)))
            .collect(),
    }
}

/// What the holes of one pattern share.
struct Drill {
    /// Radii and heights, from the mouth down to where the bore begins.
    mouth: Vec<[f64; 2]>,
    /// A chamfer at the exit of a through hole, or the length of a blind hole's point.
    end: f64,
    /// In radii. None for a through hole.
    depth: Option<f64>,
}

impl Drill {
    fn random(dice: &mut Dice, widest: f64, is_through: bool) -> Self {
        let (narrow, sunk) = (widest * dice.between(0.45, 0.7), widest * dice.scale(0.2, 1.5));
        let cone = |radius: f64| vec![[widest + OVERSHOOT, OVERSHOOT], [radius, radius - widest]];
        let mouth = match dice.count(0, 7) {
            0 | 1 => vec![[widest, OVERSHOOT], [widest, -sunk], [narrow, -sunk]],
            2 => cone(narrow),
            3 | 7 => cone(widest * 0.87),
            4 if dice.chance(0.4) => {
                [cone(widest * 0.9), vec![[widest * 0.9, -sunk], [narrow, -sunk]]].concat()
            }
            _ => vec![[widest, OVERSHOOT]],
        };
        let has_end = dice.chance(if is_through { 0.12 } else { 0.7 });
        let end = f64::from(has_end) * narrow * if is_through { 0.2 } else { dice.between(0.4, 1.0) };
        Self { mouth, end, depth: (!is_through).then(|| dice.scale(0.5, 7.0)) }
    }

    /// With its whole depth, in material of these least and greatest `depths`.
    fn profile(&self, [thinnest, thickest]: [f64; 2]) -> Option<(Vec<[f64; 2]>, f64)> {
        let [radius, start] = *self.mouth.last()?;
        let (end, depth) = match self.depth {
            Some(radii) => {
                let depth = (radii * radius - start + self.end).min(0.85 * thinnest);
                (vec![[radius, self.end - depth]], depth)
            }
            None if self.end > 0.0 => {
                let depth = thickest + OVERSHOOT;
                (vec![[radius, self.end - thickest], [radius + self.end + OVERSHOOT, -depth]], depth)
            }
            None => (vec![[radius, -thickest - OVERSHOOT]], thickest + OVERSHOOT),
        };
        let has_bore = start - end[0][1] > 0.2 * radius + OVERSHOOT && -start < 0.8 * thinnest;
        has_bore.then(|| ([&[[0.0, OVERSHOOT]], &self.mouth[..], &end, &[[0.0, -depth]]].concat(), depth))
    }
}
