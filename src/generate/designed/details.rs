//! The tools for one boss or cut, or for a row of like ones.

use glam::DVec2;

use super::outlines::{self, Easing};
use super::spots::{Material, Spot, Spots};
use super::{Detail, OVERSHOOT, drillings};
use crate::generate::dice::Dice;
use crate::generate::outline::{EdgeFinish, Outline, Tool};
use crate::math::Frame;

/// With what they make, which may be a variant of `detail`.
pub(super) fn tools(dice: &mut Dice, spots: &mut Spots<'_>, detail: Detail) -> Option<(Detail, Vec<Tool>)> {
    match detail {
        Detail::ThroughHole | Detail::BlindHole => Some((detail, drillings::pattern(dice, spots, detail)?)),
        Detail::Slot if dice.chance(0.12) => Some((Detail::OpenBore, vec![open_bore(dice, spots)?])),
        Detail::Slot | Detail::Step => Some((detail, open_cut(dice, spots, detail)?)),
        _ => closed_shapes(dice, spots, detail),
    }
}

fn open_bore(dice: &mut Dice, spots: &mut Spots<'_>) -> Option<Tool> {
    let Spot { frame, half } = spots.on_edge(dice)?;
    let radius = half.x.min(half.y / 2.0) * dice.between(0.1, 0.5);
    let centre = DVec2::new((half.x - radius) * dice.between(-0.7, 0.7), radius * dice.between(0.15, 0.75));
    let spot = Spot { frame: Frame { origin: frame.lift(centre), ..frame }, half: DVec2::splat(radius) };
    let [thinnest, thickest] = spots.depths(&spot)?;
    let is_through = spots.material == Material::Sheet || dice.chance(0.6);
    let depth = if is_through { thickest + OVERSHOOT } else { thinnest * dice.between(0.2, 0.7) };
    spots.take(&spot, [-depth, OVERSHOOT])?;
    Some(Tool::prism(spot.frame, Outline::Circle(DVec2::ZERO, radius), OVERSHOOT, -depth))
}

/// A spot parted along its length into `count` smaller ones, with lands between them.
fn row(spot: &Spot, count: usize) -> impl Iterator<Item = Spot> {
    let pitch = 2.0 * spot.half.x / count as f64;
    let half = if count == 1 { spot.half } else { spot.half.with_x(0.36 * pitch) };
    let middle = move |place: usize| DVec2::X * (pitch * (place as f64 + 0.5) - spot.half.x);
    (0..count).map(move |place| Spot {
        frame: Frame { origin: spot.frame.lift(middle(place)), ..spot.frame },
        half,
    })
}

fn closed_shapes(dice: &mut Dice, spots: &mut Spots<'_>, detail: Detail) -> Option<(Detail, Vec<Tool>)> {
    use Detail::{Boss, Groove, Passage, Pocket};
    let spot = spots.inside(dice)?;
    let [thinnest, thickest] = spots.depths(&spot)?;
    let is_lettering = matches!(detail, Boss | Pocket) && dice.chance(0.1);
    let count = if is_lettering || dice.chance(0.25) { dice.count(2, 5) } else { 1 };
    let half = row(&spot, count).next()?.half;
    let radius = half.min_element();
    let [bottom, top] = match detail {
        Boss if is_lettering => [-OVERSHOOT, radius * dice.between(0.1, 0.4)],
        Boss => [-OVERSHOOT, (radius * dice.scale(0.15, 4.0)).min(0.8 * spots.headroom(&spot))],
        Passage => [-thickest - OVERSHOOT, OVERSHOOT],
        _ if is_lettering => [-(0.3 * radius).min(0.3 * thinnest), OVERSHOOT],
        _ => [-(thinnest * dice.between(0.1, 0.9)).min(6.0 * radius), OVERSHOOT],
    };
    let circle = |radius: f64| Outline::Circle(DVec2::ZERO, radius);
    let (outline, corner) = outlines::closed(dice, half);
    let is_round = detail == Boss && dice.chance(0.6);
    let ease = corner.filter(|_| detail == Pocket && !is_lettering && dice.chance(0.35));
    let ease = ease.map(|corner| EdgeFinish::Round(corner.min(-bottom) * dice.between(0.15, 0.8)));
    let ring = vec![circle(radius), circle(radius * dice.between(0.6, 0.9))];
    spots.take(&spot, [bottom, top])?;
    let tool = |own: Spot| {
        let outlines = match detail {
            _ if is_lettering => {
                outlines::letter(dice, half.with_y(half.y.clamp(1.3 * half.x, 2.0 * half.x).min(half.y)))
            }
            Groove => ring.clone(),
            _ if is_round => vec![circle(radius)],
            _ => vec![outline.clone()],
        };
        Tool::Prism { frame: own.frame, outlines, top, bottom, ease }
    };
    Some((if is_lettering { Detail::Lettering } else { detail }, row(&spot, count).map(tool).collect()))
}

/// A rebate, a cut in a corner, a channel across a face, a notch or a row of notches.
fn open_cut(dice: &mut Dice, spots: &mut Spots<'_>, detail: Detail) -> Option<Vec<Tool>> {
    let Spot { frame, half: DVec2 { x: half_edge, y: reach } } = spots.on_edge(dice)?;
    let far = half_edge + OVERSHOOT;
    let mut inwards = reach * dice.between(0.08, 0.4);
    let [left, right] = match detail {
        Detail::Step if dice.chance(0.6) => [-far, far],
        Detail::Step => [half_edge * dice.between(0.0, 0.8), far],
        _ => {
            let width = half_edge * dice.scale(0.04, 0.6);
            let middle = if dice.chance(0.5) { 0.0 } else { (half_edge - width) * dice.between(-0.8, 0.8) };
            [middle - width, middle + width]
        }
    };
    let is_slot = detail == Detail::Slot;
    let is_sheet = spots.material == Material::Sheet;
    let is_channel = is_slot && !is_sheet && dice.chance(0.3);
    if is_channel {
        inwards = reach + OVERSHOOT;
    }
    let middle = DVec2::new(left.midpoint(right), (inwards - OVERSHOOT) / 2.0);
    let spot = Spot {
        frame: Frame { origin: frame.lift(middle), ..frame },
        half: DVec2::new((right - left) / 2.0, (inwards + OVERSHOOT) / 2.0),
    };
    let [thinnest, thickest] = spots.depths(&spot)?;
    let is_through = is_sheet || !is_channel && (is_slot || left > -far) && dice.chance(0.5);
    let depth = if is_through { thickest + OVERSHOOT } else { thinnest * dice.between(0.15, 0.7) };
    let count = if is_slot && dice.chance(0.2) { dice.count(2, 5) } else { 1 };
    let half = row(&spot, count).next()?.half;
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|at| half * DVec2::from(at));
    let is_in_air = |corner: DVec2| corner.y < 0.0 || is_channel || (middle.x + corner.x).abs() > half_edge;
    let outline = match dice.count(0, 4) {
        0 if is_slot && !is_channel && half.y > 0.6 * half.x => {
            let [a, b, c, d] = corners;
            let drop = DVec2::Y * half.x;
            Outline::Path(vec![(a, None), (b, None), (c - drop, Some(half.with_x(0.0))), (d - drop, None)])
        }
        1 | 2 => Easing::all_round(half.min_element() * dice.between(0.15, 0.8)).apply(&corners, is_in_air),
        _ => Outline::polygon(corners),
    };
    spots.take(&spot, [-depth, OVERSHOOT])?;
    Some(row(&spot, count).map(|own| Tool::prism(own.frame, outline.clone(), OVERSHOOT, -depth)).collect())
}
