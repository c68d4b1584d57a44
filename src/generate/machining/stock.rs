//! The blank: a cuboid, prism, cylinder, cone or sphere, perhaps with others standing on it.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::class::Class;
use super::site::Finder;
use super::{CROSSED_BUDGET, OVERSHOOT, Style};
use crate::generate::Family;
use crate::generate::dice::Dice;
use crate::generate::outline::{Outline, Tool};
use crate::generate::workpiece::{Maker, Workpiece};
use crate::graph::Aag;
use crate::math::Frame;

#[derive(Clone, Copy)]
enum Primitive {
    Cuboid,
    Prism,
    Cylinder,
    Cone,
    Sphere,
}

/// With how often each is the base, and how often a boss.
const PRIMITIVES: [(Primitive, f64, f64); 5] = [
    (Primitive::Cuboid, 6.0, 1.0),
    (Primitive::Prism, 1.0, 1.0),
    (Primitive::Cylinder, 2.0, 3.0),
    (Primitive::Cone, 0.7, 1.0),
    (Primitive::Sphere, 0.5, 1.0),
];

pub(super) fn make(dice: &mut Dice, style: Style, family: Family, features: usize) -> Option<Workpiece> {
    let frame = Frame::new(DVec3::ZERO, DVec3::Z, DVec3::X);
    if style == Style::Crossed {
        let size = DVec3::from([0; 3].map(|_| dice.between(10.0, 50.0)));
        let block = Workpiece::new(&primitive(dice, Primitive::Cuboid, frame, size))?;
        return Some(block.with_budget(CROSSED_BUDGET));
    }
    if style == Style::Textbook {
        let most = if dice.chance(0.6) { 50.0 } else { 100.0 };
        let size = DVec3::from([0; 3].map(|_| dice.between(10.0, most)));
        return Workpiece::new(&primitive(dice, Primitive::Cuboid, frame, size));
    }
    let least = 15.0 + 2.0 * features as f64;
    let size = DVec3::new(dice.scale(least, 400.0), dice.scale(least, 250.0), dice.scale(5.0, 150.0));
    if family == Family::CuboidMachining {
        return Workpiece::new(&primitive(dice, Primitive::Cuboid, frame, size));
    }
    let base =
        dice.weighted(&PRIMITIVES[usize::from(family == Family::ShapedMachining)..], |entry| entry.1)?.0;
    let mut piece = Workpiece::new(&primitive(dice, base, frame, size))?;
    for _ in 0..2 {
        let graph = Aag::new(piece.view());
        let site = Finder::new(&graph, &graph).site(dice, Class::ThroughHole, style, None);
        if let Some(site) = site.filter(|site| site.size.min_element() > 6.0 && dice.chance(0.3)) {
            let frame =
                Frame { origin: site.frame.lift(site.size / 2.0) - site.frame.z * OVERSHOOT, ..site.frame };
            let size = site.size.extend(site.size.min_element() * dice.scale(0.15, 2.0));
            let boss = dice.weighted(&PRIMITIVES, |entry| entry.2)?.0;
            piece.fuse(Maker::new(0), &primitive(dice, boss, frame, size))?;
        }
    }
    Some(piece)
}

/// Standing on the frame's origin, within a box of `size`.
fn primitive(dice: &mut Dice, primitive: Primitive, frame: Frame, size: DVec3) -> Tool {
    let (half, radius) = (size.truncate() / 2.0, size.x.min(size.y) / 2.0);
    let upright = |outline: Outline| Tool::prism(frame, outline, size.z, 0.0);
    match primitive {
        Primitive::Cuboid => upright(Outline::rectangle(-half, half)),
        Primitive::Cylinder => upright(Outline::Circle(DVec2::ZERO, radius)),
        Primitive::Prism => {
            let sides = [3, 5, 6, 6][dice.count(0, 3)];
            upright(Outline::polygon(
                (0..sides).map(|i| DVec2::from_angle(TAU * f64::from(i) / f64::from(sides)) * radius),
            ))
        }
        Primitive::Cone => {
            let top = radius * dice.between(0.3, 0.9);
            Tool::Turned {
                frame,
                profile: Outline::polygon([[0.0, 0.0], [radius, 0.0], [top, size.z], [0.0, size.z]]),
            }
        }
        // A ball with two flats, so that there is somewhere to sketch.
        Primitive::Sphere => {
            let [low, high] = [dice.between(-0.9, 0.0), dice.between(0.5, 1.2)];
            let at = |angle: f64| (DVec2::from_angle(angle) - DVec2::Y * low.sin()) * radius;
            let corners = [
                (DVec2::ZERO, None),
                (at(low), Some(at(low.midpoint(high)))),
                (at(high), None),
                (at(high).with_x(0.0), None),
            ];
            Tool::Turned { frame, profile: Outline::Path(corners.into()) }
        }
    }
}
