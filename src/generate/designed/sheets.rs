//! The blanks of sheet parts: a flat of any outline, or an angle, a channel or a Z of one thickness.

use glam::DVec2;

use super::Blank;
use super::blanks::{self, upright};
use super::outlines::{self, Easing};
use super::spots::MOST_GAUGE;
use crate::generate::dice::Dice;
use crate::generate::outline::{EdgeFinish, Tool};

pub(super) fn blank(dice: &mut Dice) -> Option<Blank> {
    let (t, width) = (dice.scale(0.6, MOST_GAUGE), dice.scale(50.0, 500.0));
    let length = width * dice.scale(0.3, 2.0);
    if dice.chance(0.4) {
        let corners = outlines::polygon(dice, DVec2::new(width, length) / 2.0);
        let outline = Easing::random(dice, 0.04 * width.min(length)).apply(&corners, |_| false);
        return blanks::blank(&Tool::prism(upright(), outline, t, 0.0), Easing::default(), 1.0);
    }
    let (w, [a, b]) = (width, [0; 2].map(|_| (width * dice.scale(0.1, 0.7)).max(10.0 * t)));
    let near_end = [[t, t], [t, a], [0.0, a], [0.0, 0.0]];
    let far_end: &[[f64; 2]] = match dice.count(0, 2) {
        0 => &[[w, 0.0], [w, t]],
        1 => &[[w, 0.0], [w, b], [w - t, b], [w - t, t]],
        _ => &[[w - t, 0.0], [w - t, -b], [w, -b], [w, t]],
    };
    let corners: Vec<DVec2> = near_end.iter().chain(far_end).map(|&corner| corner.into()).collect();
    // The corners at the two ends have no room for the outer radius, and so stay sharp.
    let radius = t * dice.scale(0.3, 2.0);
    let bends =
        Easing { outside: Some(EdgeFinish::Round(radius + t)), inside: Some(EdgeFinish::Round(radius)) };
    blanks::blank(&Tool::prism(upright(), bends.apply(&corners, |_| false), length, 0.0), bends, 1.0)
}
