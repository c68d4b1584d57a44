//! Parts of one section, drawn out along a line or turned about an axis: brackets and airframe parts.

use glam::{DVec2, DVec3};

use super::blanks::{blank, upright};
use super::outlines::Easing;
use super::{Blank, Operation};
use crate::generate::dice::Dice;
use crate::generate::outline::{EdgeFinish, Outline, Tool};
use crate::math::Frame;

/// One wall that stands on a base, as corners from its right root over its top to its left root.
/// The first three are about its middle, its thickness and its height; it may overhang on `sides`.
fn wall(dice: &mut Dice, [x, thickness, height]: [f64; 3], sides: [bool; 2], is_plain: bool) -> Vec<DVec2> {
    let (half, sort) = (thickness / 2.0, if is_plain { 0 } else { dice.count(0, 6) });
    let (cap, under) = (thickness * dice.between(1.5, 3.5), height - thickness * dice.between(0.7, 1.3));
    let side = |overhangs: bool| match sort {
        1 | 2 if overhangs => vec![[half, 0.0], [half, under], [half + cap, under], [half + cap, height]],
        3 => vec![[half * 1.5, 0.0], [half, height]],
        4 if overhangs => {
            vec![[half * 1.8, 0.0], [half * 1.8, 0.4 * height], [half, 0.4 * height], [half, height]]
        }
        _ => vec![[half, 0.0], [half, height]],
    };
    let lean = if sort == 5 { dice.between(-0.35, 0.35) } else { 0.0 };
    let left = side(sides[0] && (sort != 2 || !sides[1])).into_iter().rev().map(|[x, y]| [-x, y]);
    side(sides[1])
        .into_iter()
        .chain(left)
        .map(|[across, up]| DVec2::new(x + across + lean * up, up))
        .collect()
}

/// A base of `width` below the `x` axis with walls on it, anticlockwise. A wall at an end is a flange.
fn section(dice: &mut Dice, [width, gauge, height]: [f64; 3], walls: &[f64], is_plain: bool) -> Vec<DVec2> {
    let mut corners = vec![DVec2::new(0.0, -gauge), DVec2::new(width, -gauge)];
    let mut top = vec![DVec2::X * width];
    for &share in walls.iter().rev() {
        let thickness = gauge * dice.between(0.7, 1.5);
        let own_height = if dice.chance(0.6) { height } else { height * dice.between(0.6, 1.0) };
        let x = thickness / 2.0 + share * (width - thickness);
        let mut own = wall(dice, [x, thickness, own_height], [share > 0.0, share < 1.0], is_plain);
        // The outside of a flange goes on down past the base.
        let past_base = |root: DVec2, top: DVec2| root - (top - root) * gauge / top.y;
        if share == 1.0 {
            corners[1] = past_base(own[0], own[1]);
            own.remove(0);
            top.clear();
        } else if let (true, [.., tip, root]) = (share == 0.0, &own[..]) {
            corners[0] = past_base(*root, *tip);
            own.pop();
        }
        top.extend(own);
    }
    top.extend((walls.first() != Some(&0.0)).then_some(DVec2::ZERO));
    corners.extend(top);
    corners
}

/// An angle, a channel or a tee, perhaps with a gusset.
pub(super) fn bracket(dice: &mut Dice) -> Option<Blank> {
    let (width, gauge) = (dice.scale(25.0, 120.0), dice.scale(2.0, 10.0));
    let (height, length) = (width * dice.scale(0.4, 1.3), width * dice.scale(0.25, 2.5));
    let walls = *dice.pick::<&[f64]>(&[&[0.0], &[0.0], &[0.0, 1.0], &[0.5], &[0.25, 0.75]])?;
    let corners = section(dice, [width, gauge.min(width / 8.0), height], walls, true);
    let outline = Easing::random(dice, 0.4 * gauge).apply(&corners, |_| dice.chance(0.3));
    let mut blank = blank(&Tool::prism(upright(), outline, length, 0.0), dice.between(0.4, 1.2))?;
    if walls == [0.0] && dice.chance(0.5) {
        let sunk = 0.3 * gauge.min(width / 8.0);
        let gusset = Outline::polygon([[sunk, -sunk], [0.8 * width, -sunk], [sunk, 0.55 * height]]);
        let half = (0.4 * gauge).min(0.1 * length);
        let tool = Tool::prism(upright(), gusset, length / 2.0 + half, length / 2.0 - half);
        blank.piece.fuse(Operation::Blank.maker(), &tool);
    }
    Some(blank)
}

pub(super) fn airframe(dice: &mut Dice) -> Option<Blank> {
    let (gauge, height) = (dice.size(1.2, 4.5), dice.size(15.0, 50.0));
    let (ribs, flanges) = (dice.count(0, 4), [dice.chance(0.6), dice.chance(0.6)]);
    let mut walls: Vec<f64> = (1..=ribs).map(|rib| rib as f64 / (ribs + 1) as f64).collect();
    walls.splice(..0, (flanges[0] || ribs == 0).then_some(0.0));
    walls.extend(flanges[1].then_some(1.0));
    let width = (ribs + 1) as f64 * dice.size(45.0, 110.0);
    let corners = section(dice, [width, gauge, height], &walls, false);
    let easing = Easing {
        inside: dice.chance(0.8).then(|| EdgeFinish::Round(dice.size(1.0, 4.0))),
        outside: dice.chance(0.15).then_some(EdgeFinish::Round(0.25 * gauge)),
    };
    let length = width * dice.scale(0.6, 3.0);
    let turned =
        |corners: Vec<DVec2>| Tool::Turned { frame: upright(), profile: easing.apply(&corners, |_| false) };
    let radius = dice.scale(120.0, 900.0);
    let (stock, is_turned) = match dice.count(0, 4) {
        // A ring frame, whose flanges curve.
        0 => (turned(corners.iter().map(|corner| *corner + DVec2::X * radius).collect()), true),
        // A barrel, whose skin curves.
        1 => (turned(corners.iter().map(|corner| corner.perp() + DVec2::X * radius).collect()), true),
        _ => (Tool::prism(upright(), easing.apply(&corners, |_| false), length, 0.0), false),
    };
    let mut blank = blank(&stock, dice.between(0.2, 0.8))?;
    if is_turned && dice.chance(0.8) {
        let (far, gap) = (4.0 * (radius + width), DVec2::from_angle(dice.between(0.4, 1.4)));
        let rest = Outline::polygon([
            DVec2::ZERO,
            gap * far,
            DVec2::new(-far, far),
            DVec2::splat(-far),
            DVec2::new(far, -far),
            DVec2::new(far, 0.01 * far),
        ]);
        blank.piece.cut(Operation::Blank.maker(), &[Tool::prism(upright(), rest, far, -far)])?;
    } else if !is_turned && dice.chance(0.5) {
        // Cross ribs make a grid of bays.
        let (count, half) = (dice.count(1, 3), gauge * dice.between(0.35, 0.7));
        let rib = Outline::rectangle(
            DVec2::new(0.3 * gauge, -0.5 * gauge),
            DVec2::new(width - 0.3 * gauge, 0.55 * height),
        );
        let at = |place: usize| Frame {
            origin: DVec3::Z * length * (place + 1) as f64 / (count + 1) as f64,
            ..upright()
        };
        let ribs: Vec<Tool> =
            (0..count).map(|place| Tool::prism(at(place), rib.clone(), half, -half)).collect();
        blank.piece.fuse_all(Operation::Blank.maker(), &ribs);
    }
    Some(blank)
}
