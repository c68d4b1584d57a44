//! Shafts and rings, with their grooves, tapers, balls, flats and keyways.

use glam::{DVec2, DVec3};

use super::blanks::{blank, upright};
use super::outlines::{Easing, obround, regular};
use super::{Blank, Operation};
use crate::generate::dice::Dice;
use crate::generate::outline::{Outline, Tool};
use crate::math::Frame;

/// A plain stretch of one radius, between two heights.
#[derive(Clone, Copy)]
struct Journal {
    radius: f64,
    ends: [f64; 2],
}

/// One side of a turned section, from height 0 up to `length`, with its plain stretches. Its radii
/// lie between `radii`, and a groove goes towards the first of them.
fn contour(dice: &mut Dice, radii: [f64; 2], length: f64, steps: usize) -> (Vec<DVec2>, Vec<Journal>) {
    let shares: Vec<f64> = (0..steps).map(|_| dice.scale(0.15, 1.0)).collect();
    let (peak, total) = (dice.count(0, steps as u32 - 1), shares.iter().sum::<f64>());
    let (span, slope) = (radii[1] - radii[0], dice.between(0.1, 0.7 / steps as f64 + 0.1));
    let (mut corners, mut journals, mut from) = (Vec::new(), Vec::new(), 0.0);
    for (step, share) in shares.into_iter().enumerate() {
        let fall =
            (step.abs_diff(peak) as f64 * slope + dice.between(0.0, 0.05)).min(0.7 + 0.01 * step as f64);
        let (radius, long) = (radii[1] - span * fall, length * share / total);
        let (to, sunk) = (from + long, radius - span * dice.between(0.05, 0.2));
        let (start, width) =
            (from + long * dice.between(0.2, 0.6), (0.25 * long).min(span.abs() * dice.between(0.1, 0.4)));
        let between = match dice.count(0, 9) {
            0 | 1 => vec![[radius, start], [sunk, start], [sunk, start + width], [radius, start + width]],
            2 if dice.chance(0.3) => {
                vec![[radius, start], [sunk, start + width / 2.0], [radius, start + width]]
            }
            _ => Vec::new(),
        };
        let is_taper = between.is_empty() && dice.chance(0.1);
        journals.extend((between.is_empty() && !is_taper).then_some(Journal { radius, ends: [from, to] }));
        let end = [if is_taper { radius - 0.07 * span } else { radius }, to];
        corners.extend([[radius, from]].into_iter().chain(between).chain([end]).map(DVec2::from));
        from = to;
    }
    (corners, journals)
}

/// `bore` is the greatest radius of the inside, or 0 for a solid part.
fn turned(dice: &mut Dice, [bore, radius, length]: [f64; 3], steps: usize) -> (Outline, Vec<Journal>) {
    let (mut corners, journals) = contour(dice, [bore * 1.05, radius], length, steps);
    if bore > 0.0 {
        let (steps, narrowest) = (dice.count(1, 3), bore * dice.between(0.5, 0.9));
        corners.extend(contour(dice, [bore, narrowest], length, steps).0.into_iter().rev());
    } else {
        corners.extend([DVec2::Y * length, DVec2::ZERO]);
    }
    let easing = Easing::random(dice, 0.04 * (radius - bore).min(length));
    (easing.apply(&corners, |corner| corner.x == 0.0 || dice.chance(0.25)), journals)
}

pub(super) fn shaft(dice: &mut Dice) -> Option<Blank> {
    let radius = dice.scale(2.5, 30.0);
    let (length, bore) =
        (radius * dice.scale(2.0, 14.0), f64::from(dice.chance(0.3)) * radius * dice.between(0.2, 0.6));
    let steps = dice.count(1, 6);
    let (profile, journals) = turned(dice, [bore, radius, length], steps);
    let mut blank = blank(&Tool::Turned { frame: upright(), profile }, 0.15)?;
    if bore == 0.0 && dice.chance(0.15) {
        let (ball, neck) = (radius * dice.between(0.4, 0.8), 0.2 * radius);
        let (centre, drop) = (length + 1.5 * ball, (ball * ball - neck * neck).sqrt());
        let at = |x: f64, y: f64| DVec2::new(x, y);
        let sunk = 0.98 * length;
        let path = vec![
            (at(0.0, sunk), None),
            (at(neck, sunk), None),
            (at(neck, centre - drop), Some(at(ball, centre))),
            (at(0.0, centre + ball), None),
        ];
        blank
            .piece
            .fuse(Operation::Blank.maker(), &Tool::Turned { frame: upright(), profile: Outline::Path(path) });
    }
    mill(dice, &mut blank, &journals);
    Some(blank)
}

pub(super) fn ring(dice: &mut Dice) -> Option<Blank> {
    let radius = dice.scale(5.0, 80.0);
    let (length, bore) =
        (radius * dice.scale(0.1, 1.5), f64::from(dice.chance(0.85)) * radius * dice.between(0.15, 0.9));
    let steps = dice.count(1, 4);
    let (profile, journals) = turned(dice, [bore, radius, length], steps);
    let mut blank = blank(&Tool::Turned { frame: upright(), profile }, 0.5)?;
    mill(dice, &mut blank, &journals);
    Some(blank)
}

/// Cuts flats, a hexagon, a keyway, flutes or a cross hole into some of the journals.
fn mill(dice: &mut Dice, blank: &mut Blank, journals: &[Journal]) {
    let share = 0.8 / journals.len() as f64;
    for &Journal { radius, ends: [from, to] } in journals {
        let (long, middle) = (to - from, from.midpoint(to));
        let inset = if dice.chance(0.5) { -0.02 } else { long * dice.between(0.1, 0.3) };
        let lengthwise = |outlines: Vec<Outline>| Tool::Prism {
            frame: upright(),
            outlines,
            top: to - inset,
            bottom: from + inset,
            ease: None,
        };
        let side = Frame::new(DVec3::new(radius, 0.0, middle), DVec3::X, DVec3::Z);
        let flat = |spoke: DVec2, offset: f64| {
            let corners = [[offset, -1.0], [1.1, -1.0], [1.1, 1.0], [offset, 1.0]];
            lengthwise(vec![Outline::polygon(corners.map(|corner| spoke.rotate(DVec2::from(corner))))])
        };
        let (operation, tools) = match dice.count(0, 5) {
            _ if !dice.chance(share) => continue,
            0 | 1 => {
                let (count, offset) = ([1, 2, 2, 4][dice.count(0, 3)], dice.between(0.75, 0.92));
                (
                    Operation::Flats,
                    regular(count, radius).into_iter().map(|spoke| flat(spoke, offset)).collect(),
                )
            }
            2 => {
                let hexagon = Outline::polygon(regular(6, radius * dice.between(0.9, 1.08)));
                (
                    Operation::Flats,
                    vec![lengthwise(vec![Outline::Circle(DVec2::ZERO, 1.15 * radius), hexagon])],
                )
            }
            3 => {
                let half = DVec2::new(long * dice.between(0.25, 0.4), radius * dice.between(0.2, 0.33));
                (Operation::Pocket, vec![Tool::prism(side, obround(half), 0.1, -half.y)])
            }
            4 => {
                let (count, depth) = (dice.count(1, 8), dice.between(0.8, 0.9));
                let corners = [[depth, -0.12], [1.05, -0.12], [1.05, 0.12], [depth, 0.12]].map(DVec2::from);
                let flute = |spoke: DVec2| {
                    lengthwise(vec![Outline::polygon(corners.map(|corner| spoke.rotate(corner)))])
                };
                (Operation::Slot, regular(count, radius).into_iter().map(flute).collect())
            }
            _ => {
                let bore = Outline::Circle(DVec2::ZERO, radius.min(long) * dice.between(0.12, 0.35));
                (Operation::ThroughHole, vec![Tool::prism(side, bore, 0.1, -2.1 * radius)])
            }
        };
        blank.piece.cut(operation.maker(), &tools);
    }
}
