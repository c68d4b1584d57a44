//! Angles, channels and tees, drawn out from their section.

use glam::{DVec2, DVec3};

use super::Blank;
use super::blanks::{blank, upright};
use super::outlines::Easing;
use crate::generate::built::{Kind, Operation, Work};
use crate::generate::dice::Dice;
use crate::generate::outline::{Outline, Tool};

/// A base of `width` below the `x` axis with walls on it, anticlockwise. Each wall is at its share of
/// the width, and one at an end is a flange.
fn section(dice: &mut Dice, [width, gauge, height]: [f64; 3], walls: &[f64]) -> Vec<DVec2> {
    let mut corners = vec![[0.0, -gauge], [width, -gauge]];
    corners.extend((walls.last() != Some(&1.0)).then_some([width, 0.0]));
    for &share in walls.iter().rev() {
        let thickness = gauge * dice.between(0.7, 1.5);
        let top = if dice.chance(0.6) { height } else { height * dice.between(0.6, 1.0) };
        let left = share * (width - thickness);
        corners.extend((share < 1.0).then_some([left + thickness, 0.0]));
        corners.extend([[left + thickness, top], [left, top]]);
        corners.extend((share > 0.0).then_some([left, 0.0]));
    }
    corners.extend((walls.first() != Some(&0.0)).then_some([0.0, 0.0]));
    corners.into_iter().map(DVec2::from).collect()
}

/// Perhaps with a gusset.
pub(super) fn bracket(dice: &mut Dice) -> Option<Blank> {
    let (width, gauge) = (dice.scale(25.0, 120.0), dice.scale(2.0, 10.0));
    let (height, length) = (width * dice.scale(0.4, 1.3), width * dice.scale(0.25, 2.5));
    let walls = *dice.pick::<&[f64]>(&[&[0.0], &[0.0], &[0.0, 1.0], &[0.5], &[0.25, 0.75]])?;
    let corners = section(dice, [width, gauge.min(width / 8.0), height], walls);
    let easing = Easing::random(dice, 0.4 * gauge);
    let outline = easing.apply(&corners, |_| dice.chance(0.3));
    let mut blank = blank(&Tool::prism(upright(), outline, length, 0.0), easing, dice.between(0.4, 1.2))?;
    if walls == [0.0] && dice.chance(0.5) {
        let sunk = 0.3 * gauge.min(width / 8.0);
        let gusset = Outline::polygon([[sunk, -sunk], [0.8 * width, -sunk], [sunk, 0.55 * height]]);
        let half = (0.4 * gauge).min(0.1 * length);
        let tool = Tool::prism(upright(), gusset, length / 2.0 + half, length / 2.0 - half);
        blank.job.fuse(vec![(Operation::new(Work::Vague, DVec3::Y).or(&[Kind::Step]), tool)]);
    }
    Some(blank)
}
