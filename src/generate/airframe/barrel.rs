//! Panels of a barrel: a grid of bays in a curved skin, cut from the inside or the outside.

use glam::{DVec2, DVec3};

use crate::generate::built::{Operation, Up};
use crate::generate::designed::Easing;
use crate::generate::dice::Dice;
use crate::generate::job::Job;
use crate::generate::outline::{Outline, Tool};
use crate::math::Frame;

pub(super) fn panel(dice: &mut Dice, gauge: f64) -> Option<Job> {
    let (radius, depth) = (dice.scale(150.0, 1500.0), dice.scale(6.0, 35.0).max(3.0 * gauge));
    let (columns, rows) = (dice.count(1, 3), dice.count(1, 3));
    let pitch = DVec2::new((dice.scale(50.0, 160.0) / radius).min(0.5), dice.scale(45.0, 160.0));
    let sign = if dice.chance(0.7) { -1.0 } else { 1.0 };
    // Levels are from the skin's smooth side.
    let sector = |[from, to]: [f64; 2], profile: Outline| Tool::Sector {
        frame: Frame::new(DVec3::ZERO, DVec3::Z, DVec2::from_angle(from).extend(0.0)),
        profile,
        angle: to - from,
    };
    let section = |levels: [f64; 2], [low, high]: [f64; 2]| {
        let [a, b] = levels.map(|level| radius + sign * level);
        [[a.min(b), low], [a.max(b), low], [a.max(b), high], [a.min(b), high]].map(DVec2::from)
    };
    let stock = Outline::polygon(section([0.0, depth], [0.0, pitch.y * rows as f64]));
    let mut job = Job::new(&sector([0.0, pitch.x * columns as f64], stock), Operation::STOCK)?;
    let root = dice.chance(0.75).then(|| dice.size(1.0, 4.0).min(0.3 * depth));
    let easing = root.map_or(Easing::default(), Easing::all_round);
    let (skin, flange) = (gauge * dice.between(0.6, 1.2), gauge * dice.between(0.8, 1.5));
    let span = |place: usize, count: usize, pitch: f64, scale: f64| {
        let setback = |is_border: bool| scale * if is_border { flange } else { gauge / 2.0 };
        [pitch * place as f64 + setback(place == 0), pitch * (place + 1) as f64 - setback(place + 1 == count)]
    };
    let bay = |place: usize| {
        let corners = section([skin, depth + 1.0], span(place / columns, rows, pitch.y, 1.0));
        let profile = easing.apply(&corners, |corner| (corner.x - radius).abs() > depth);
        let operation = Operation { up: Up::Radial(sign), ..Operation::bay(&[true; 4], false, DVec3::Z) };
        (operation, sector(span(place % columns, columns, pitch.x, 1.0 / radius), profile))
    };
    job.cut((0..columns * rows).map(bay).collect())?;
    Some(job)
}
