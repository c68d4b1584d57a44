//! The outline of each class within its site, and the tool made from it.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use glam::DVec2;

use super::class::{Anchor, Class, Class::*};
use super::labels::{Evidence, Record};
use super::site::Site;
use super::{OVERSHOOT as OUT, Style, holes};
use crate::generate::dice::Dice;
use crate::generate::outline::{EdgeFinish, Outline, Tool};

pub(super) fn tool(dice: &mut Dice, class: Class, site: &Site, style: Style) -> Option<(Tool, Record)> {
    if let ThroughHole | BlindHole | ORing = class {
        return holes::tool(dice, class, site, style);
    }
    let (mut outline, mut record) = match class.anchor() {
        Anchor::Inside => closed(dice, class, site),
        Anchor::Edge => slot(dice, class, site),
        Anchor::Corner | Anchor::Side => step(dice, class, site),
    }?;
    let (frame, mut ease) = (site.frame, None);
    if style == Style::Shop && class.anchor() == Anchor::Inside {
        let mut radius = site.size.min_element() / 2.0;
        if class != CircularEndPocket && dice.chance(0.75) {
            radius *= dice.between(0.08, if outline_is_rectangle(class) { 0.8 } else { 0.3 });
            outline = outline.rounded(radius)?;
            record = record.size("corner_radius", radius, Evidence::Radius(radius));
        }
        if !class.is_through() && record.has("corner_radius") && dice.chance(0.5) {
            ease = Some(EdgeFinish::Round(radius.min(site.depth) * dice.between(0.1, 0.8)));
        }
    }
    // MFInstSeg takes the bottom of these three to be the face opposite the open edge.
    let sideways = matches!(class, RectangularThroughSlot | RectangularThroughStep | RectangularBlindStep);
    record.bottom = Some(if sideways { frame.y } else { frame.z });
    // A block-shaped cut does not show from which of its open sides it was made.
    if !class.is_through() && !sideways && class != RectangularBlindSlot {
        let name = if class == HorizontalCircularEndBlindSlot { "length" } else { "depth" };
        record = record.extent(name, site.depth, frame.z);
    }
    Some((Tool::Prism { frame, outlines: vec![outline], top: OUT, bottom: -site.depth, ease }, record))
}

fn outline_is_rectangle(class: Class) -> bool {
    matches!(class, RectangularPocket | RectangularPassage)
}

fn closed(dice: &mut Dice, class: Class, site: &Site) -> Option<(Outline, Record)> {
    let (size, frame) = (site.size, site.frame);
    let record = Record::new(class, if class.is_through() { "passage" } else { "pocket" });
    let (long, short) = if size.x >= size.y { (DVec2::X, DVec2::Y) } else { (DVec2::Y, DVec2::X) };
    let in_space = |flat: DVec2| frame.lift(flat) - frame.origin;
    let boxed = |record: Record| {
        record.extent("length", size.dot(long), in_space(long)).extent(
            "width",
            size.dot(short),
            in_space(short),
        )
    };
    let (centre, radius) = (size / 2.0, size.min_element() / 2.0);
    let mut angle = dice.between(0.0, TAU);
    let mut around = |sides: u32, jitter: f64| {
        Outline::polygon((0..sides).map(|_| {
            angle += TAU / f64::from(sides) + dice.between(-jitter, jitter);
            centre + DVec2::from_angle(angle) * radius
        }))
    };
    Some(match class {
        TriangularPassage | TriangularPocket => (around(3, TAU / 18.0), record),
        SixSidedPassage | SixSidedPocket => (around(6, 0.0), record),
        CircularEndPocket => {
            let reach = Some(size.dot(long) / 2.0 - radius).filter(|&reach| reach > 0.1)?;
            let end = |direction: DVec2| {
                let (middle, beside) = (centre + direction * reach, direction.perp() * radius);
                [(middle - beside, Some(middle + direction * radius)), (middle + beside, None)]
            };
            (
                Outline::Path([end(long), end(-long)].concat()),
                boxed(record).size("corner_radius", radius, Evidence::Radius(radius)),
            )
        }
        _ => (Outline::rectangle(DVec2::ZERO, size), boxed(record)),
    })
}

/// A corner of a path, with the point that its arc goes through.
fn arc(from: [f64; 2], via: [f64; 2]) -> (DVec2, Option<DVec2>) {
    (from.into(), Some(via.into()))
}

fn line(from: [f64; 2]) -> (DVec2, Option<DVec2>) {
    (from.into(), None)
}

/// The point of the line from `far` through `near` that is just outside the open edge.
fn past_edge(far: [f64; 2], near: [f64; 2]) -> [f64; 2] {
    let (far, near) = (DVec2::from(far), DVec2::from(near));
    (near + (near - far).normalize() * OUT).into()
}

fn slot(dice: &mut Dice, class: Class, site: &Site) -> Option<(Outline, Record)> {
    let (DVec2 { x: w, y: h }, frame, record) = (site.size, site.frame, Record::new(class, "slot"));
    let middle = w / 2.0;
    let rounded = |record: Record, r: f64| record.size("radius", r, Evidence::Radius(r));
    Some(match class {
        TriangularThroughSlot => {
            let apex = [middle, h];
            (
                Outline::polygon([past_edge(apex, [0.0, 0.0]), past_edge(apex, [w, 0.0]), apex]),
                record.extent("depth", h, frame.y),
            )
        }
        CircularThroughSlot => {
            let (r, dip) = (middle.min(h), OUT / middle.min(h));
            let [right, left] = [1.0, -1.0].map(|side| [middle + side * r * dip.cos(), -r * dip.sin()]);
            (Outline::Path(vec![arc(right, [middle, r]), line(left)]), rounded(record, r))
        }
        VerticalCircularEndBlindSlot => {
            let r = if h - middle > 1.0 { middle } else { dice.within(0.5, (h / 2.0).min(middle))? };
            let path = vec![
                line([middle + r, -OUT]),
                arc([middle + r, h - r], [middle, h]),
                line([middle - r, h - r]),
                line([middle - r, -OUT]),
            ];
            (Outline::Path(path), rounded(record, r).extent("width", 2.0 * r, frame.x))
        }
        HorizontalCircularEndBlindSlot => {
            let r = h.min(middle - 0.5);
            let on = |centre: f64, side: f64, angle: f64| [centre + side * r * angle.cos(), r * angle.sin()];
            let (dip, (right, left)) = (-OUT / r, (w - r, r));
            let path = vec![
                arc(on(right, 1.0, dip), on(right, 1.0, 0.8)),
                line([right, r]),
                arc([left, r], on(left, -1.0, 0.8)),
                line(on(left, -1.0, dip)),
            ];
            (Outline::Path(path), rounded(record, r))
        }
        _ => {
            let record = record.extent("width", w, frame.x);
            let record = if class.is_through() { record.extent("depth", h, frame.y) } else { record };
            (Outline::rectangle(DVec2::Y * -OUT, site.size), record)
        }
    })
}

fn step(dice: &mut Dice, class: Class, site: &Site) -> Option<(Outline, Record)> {
    let (DVec2 { x: w, y: h }, record) = (site.size, Record::new(class, "step"));
    // Beyond both ends of the open edge, along a wall that passes through the given points.
    let across = |wall: &[[f64; 2]]| {
        let (first, last) =
            (past_edge(wall[1], wall[0]), past_edge(wall[wall.len() - 2], wall[wall.len() - 1]));
        let between = wall[1..wall.len() - 1].iter().copied();
        Outline::polygon([[last[0], -OUT], [first[0], -OUT], first].into_iter().chain(between).chain([last]))
    };
    let through = |record: Record| record.extent("length", w, site.frame.x);
    Some(match class {
        RectangularThroughStep => (across(&[[w, h], [0.0, h]]), through(record)),
        TwoSidedThroughStep => {
            let low = h * dice.between(0.4, 0.8);
            (across(&[[w, low], [w / 2.0, h], [0.0, low]]), through(record))
        }
        SlantedThroughStep => {
            let low = h * dice.between(0.4, 0.7);
            let (right, left) = if dice.chance(0.5) { (low, h) } else { (h, low) };
            (across(&[[w, right], [0.0, left]]), through(record))
        }
        TriangularBlindStep => (
            Outline::polygon([[-OUT, -OUT], past_edge([0.0, h], [w, 0.0]), past_edge([w, 0.0], [0.0, h])]),
            record,
        ),
        CircularBlindStep => {
            let r = w.min(h);
            let (end, diagonal) = ((r * r - OUT * OUT).sqrt(), r * FRAC_1_SQRT_2);
            let path = vec![line([-OUT, -OUT]), arc([end, -OUT], [diagonal, diagonal]), line([-OUT, end])];
            (Outline::Path(path), record.size("radius", r, Evidence::Radius(r)))
        }
        RectangularBlindStep => (Outline::rectangle(DVec2::splat(-OUT), site.size), record),
        _ => return None,
    })
}
