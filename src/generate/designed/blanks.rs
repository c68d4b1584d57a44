//! Plates, blocks and housings.

use glam::{DVec2, DVec3};

use super::outlines::{self, Easing};
use super::{BUDGET, Blank, Detail};
use crate::generate::built::{Kind, Operation, Work};
use crate::generate::dice::Dice;
use crate::generate::job::Job;
use crate::generate::outline::{EdgeFinish, Outline, Tool};
use crate::math::Frame;

pub(super) fn upright() -> Frame {
    Frame::new(DVec3::ZERO, DVec3::Z, DVec3::X)
}

/// `easing` is that of the stock's outline.
pub(super) fn blank(stock: &Tool, easing: Easing, detail: f64) -> Option<Blank> {
    let is_chamfered = matches!(easing.outside, Some(EdgeFinish::Chamfer(_)));
    let job = Job::new(stock, Operation::new(Work::Stock { is_chamfered }, DVec3::Z))?;
    Some(Blank { job: job.with_budget(BUDGET), detail })
}

fn extruded(dice: &mut Dice, half: DVec2, height: f64) -> Option<Blank> {
    let easing = Easing::random(dice, 0.15 * half.min_element());
    let outline = match dice.count(0, 9) {
        0 => outlines::obround(half),
        1 => Outline::Circle(DVec2::ZERO, half.x),
        _ => easing.apply(&outlines::polygon(dice, half), |_| false),
    };
    blank(&Tool::prism(upright(), outline, height, 0.0), easing, dice.between(0.3, 1.4))
}

fn footprint(dice: &mut Dice, most: f64) -> DVec2 {
    DVec2::new(1.0, dice.scale(0.15, 1.0)) * dice.scale(12.0, most)
}

pub(super) fn plate(dice: &mut Dice) -> Option<Blank> {
    let half = footprint(dice, 150.0);
    let thickness = dice.scale(1.5, 16.0).min(half.y);
    extruded(dice, half, thickness)
}

pub(super) fn block(dice: &mut Dice) -> Option<Blank> {
    let half = footprint(dice, 80.0);
    let height = half.y * dice.scale(0.6, 3.0);
    extruded(dice, half, height)
}

/// A tray with thin walls, and perhaps lugs in its corners, partitions and a seat for its lid.
pub(super) fn housing(dice: &mut Dice) -> Option<Blank> {
    let half = footprint(dice, 120.0).max(DVec2::splat(14.0));
    let (height, wall) = (half.y * dice.scale(0.3, 1.6), dice.scale(1.2, 8.0).min(0.2 * half.y));
    let corner = dice.chance(0.75).then(|| wall * dice.between(0.4, 2.0));
    let rounded = |corners: &[DVec2], more: f64| {
        corner.map_or(Easing::default(), |radius| Easing::all_round(radius + more)).apply(corners, |_| false)
    };
    let rectangle =
        |half: DVec2| [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|at| half * DVec2::from(at));
    let stock = Tool::prism(upright(), rounded(&rectangle(half), wall), height, 0.0);
    let mut blank = blank(&stock, Easing::default(), dice.between(0.6, 1.4))?;

    let (bays, floor) = (dice.count(1, 3), (wall * dice.between(0.6, 1.5)).min(0.4 * height));
    let pitch = (2.0 * half.x - wall) / bays as f64;
    let inner = DVec2::new((pitch - wall) / 2.0, half.y - wall);
    let lug = inner.min_element() * dice.between(0.3, 0.45);
    let lugged = rectangle(inner).into_iter().flat_map(|corner| {
        let (by_x, by_y) =
            (corner - DVec2::X * lug.copysign(corner.x), corner - DVec2::Y * lug.copysign(corner.y));
        let ends = if corner.x * corner.y > 0.0 { [by_y, by_x] } else { [by_x, by_y] };
        [ends[0], by_x + by_y - corner, ends[1]]
    });
    let corners: Vec<DVec2> = if dice.chance(0.4) { lugged.collect() } else { rectangle(inner).into() };
    let ease =
        corner.filter(|_| dice.chance(0.4)).map(|radius| EdgeFinish::Round(radius.min(0.4 * height) * 0.6));
    let bay = |place: usize| {
        let origin = DVec3::X * (pitch * (place as f64 + 0.5) + wall / 2.0 - half.x);
        let outlines = vec![rounded(&corners, 0.0)];
        Tool::Prism { frame: Frame { origin, ..upright() }, outlines, top: height + 1.0, bottom: floor, ease }
    };
    blank.job.cut((0..bays).map(|place| (Detail::Pocket.operation(DVec3::Z), bay(place))).collect())?;
    if dice.chance(0.3) {
        let seat = rounded(&rectangle(half - wall / 2.0), wall / 2.0);
        let operation = Operation::new(Work::Vague, DVec3::Z).or(&[Kind::Pocket, Kind::Step]);
        blank.job.cut(vec![(operation, Tool::prism(upright(), seat, height + 1.0, 0.85 * height))]);
    }
    Some(blank)
}
