//! Holes and ring grooves.

use glam::DVec2;

use super::class::Class;
use super::labels::{Evidence, Record};
use super::site::Site;
use super::{OVERSHOOT, Style};
use crate::generate::dice::Dice;
use crate::generate::outline::{Outline, Tool};
use crate::math::Frame;

pub(super) fn tool(dice: &mut Dice, class: Class, site: &Site, style: Style) -> Option<(Tool, Record)> {
    let frame = Frame { origin: site.frame.lift(site.size / 2.0), ..site.frame };
    let (radius, depth) = (site.size.min_element() / 2.0, site.depth);
    let straight =
        |outlines: Vec<Outline>| Tool::Prism { frame, outlines, top: OVERSHOOT, bottom: -depth, ease: None };
    let circle = |radius: f64| Outline::Circle(DVec2::ZERO, radius);
    let mut record = Record::new(class, if class == Class::ORing { "groove" } else { "hole" });
    record.bottom = Some(frame.z);
    if class == Class::ORing {
        let inner = dice.within(radius / 3.0, radius - 0.2)?;
        record = record
            .diameter("inner_diameter", inner)
            .diameter("outer_diameter", radius)
            .extent("depth", depth, frame.z);
        return Some((straight(vec![circle(radius), circle(inner)]), record));
    }
    if style == Style::Shop && dice.chance(0.6) {
        return drilled(dice, record, frame, radius, depth);
    }
    if class == Class::BlindHole {
        record = record.extent("depth", depth, frame.z);
    }
    let outline = if style == Style::Shop && dice.chance(0.5) {
        Outline::halves(DVec2::ZERO, radius)
    } else {
        circle(radius)
    };
    Some((straight(vec![outline]), record.diameter("diameter", radius)))
}

/// With a counterbore, a countersink or neither at the mouth, and a drill point if it is blind.
fn drilled(
    dice: &mut Dice,
    mut record: Record,
    frame: Frame,
    widest: f64,
    depth: f64,
) -> Option<(Tool, Record)> {
    let through = record.class.is_through();
    let mut radius = widest * dice.between(0.45, 0.75);
    let mut profile = vec![[0.0, OVERSHOOT]];
    match dice.count(0, if through { 1 } else { 3 }) {
        0 => {
            let sunk = widest.min(depth / 2.0) * dice.between(0.2, 1.0);
            profile.extend([[widest, OVERSHOOT], [widest, -sunk], [radius, -sunk]]);
            record = record.diameter("counterbore_diameter", widest);
        }
        1 => {
            let angle: f64 = *dice.pick(&[60.0, 82.0, 90.0, 90.0, 100.0, 120.0])?;
            let slope = (angle / 2.0).to_radians().tan();
            profile.extend([[widest + OVERSHOOT * slope, OVERSHOOT], [radius, (radius - widest) / slope]]);
            record = record.size("countersink_angle", angle, Evidence::Cone(angle));
        }
        _ => {
            radius = widest;
            profile.push([radius, OVERSHOOT]);
        }
    }
    let mut end = depth;
    if !through && dice.chance(0.85) {
        let angle: f64 = *dice.pick(&[118.0, 118.0, 135.0, 140.0])?;
        end -= radius / (angle / 2.0).to_radians().tan();
        record = record.size("tip_angle", angle, Evidence::Cone(angle));
    }
    let long_enough = profile.last().is_some_and(|last| last[1] + end > 0.3);
    profile.extend([[radius, -end], [0.0, -depth]]);
    long_enough.then(|| {
        (Tool::Turned { frame, profile: Outline::polygon(profile) }, record.diameter("diameter", radius))
    })
}
