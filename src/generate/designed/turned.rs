//! Shafts and rings, with their grooves, tapers, balls, flats and keyways.

use glam::{DVec2, DVec3};

use super::blanks::{blank, upright};
use super::outlines::{Easing, obround, regular};
use super::{Blank, Detail};
use crate::brep::SurfaceKind;
use crate::generate::built::{Kind, Operation, Work};
use crate::generate::dice::Dice;
use crate::generate::outline::{Outline, Tool};
use crate::math::{Frame, Interval};

/// A plain stretch of one radius, between two heights.
#[derive(Clone, Copy)]
struct Journal {
    radius: f64,
    ends: [f64; 2],
}

/// The faces of a turned blank that lie within these radii and heights are one feature.
struct Zone {
    kind: Kind,
    radii: Interval,
    heights: Interval,
}

/// One side of a turned section.
#[derive(Default)]
struct Contour {
    corners: Vec<DVec2>,
    journals: Vec<Journal>,
    zones: Vec<Zone>,
}

/// It runs from height 0 up to `length`. Its radii lie between `radii`, and a groove goes towards the
/// first of them.
fn contour(dice: &mut Dice, radii: [f64; 2], length: f64, steps: usize) -> Contour {
    let shares: Vec<f64> = (0..steps).map(|_| dice.scale(0.15, 1.0)).collect();
    let (peak, total) = (dice.count(0, steps as u32 - 1), shares.iter().sum::<f64>());
    let (span, slope) = (radii[1] - radii[0], dice.between(0.1, 0.7 / steps as f64 + 0.1));
    let (mut contour, mut from) = (Contour::default(), 0.0);
    for (step, share) in shares.into_iter().enumerate() {
        let from_peak = step.abs_diff(peak) as f64;
        let fall = (from_peak * slope + dice.between(0.0, 0.05)).min(0.65 + 0.02 * from_peak);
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
        let is_taper = between.is_empty() && dice.chance(0.12);
        let end = if is_taper { radius - span * dice.between(0.03, 0.09) } else { radius };
        let zone = |kind: Kind, radii: [f64; 2], heights: [f64; 2]| Zone {
            kind,
            radii: Interval::of(radii).grown(1e-4),
            heights: Interval::of(heights).grown(1e-4),
        };
        let kind = match (is_taper, span < 0.0, step == peak) {
            (true, ..) => Kind::Taper,
            (_, true, _) => Kind::Hole,
            (.., true) => Kind::Shaft,
            _ => Kind::Boss,
        };
        contour.zones.push(zone(kind, [radius, end], [from, to]));
        if !between.is_empty() {
            contour.zones.push(zone(Kind::Groove, [sunk, radius], [start, start + width]));
        } else if !is_taper {
            contour.journals.push(Journal { radius, ends: [from, to] });
        }
        let corners = [[radius, from]].into_iter().chain(between).chain([[end, to]]);
        contour.corners.extend(corners.map(DVec2::from));
        from = to;
    }
    contour
}

/// `bore` is the greatest radius of the inside, or 0 for a solid part.
fn turned(
    dice: &mut Dice,
    [bore, radius, length]: [f64; 3],
    steps: usize,
    detail: f64,
) -> Option<(Blank, Vec<Journal>)> {
    let Contour { mut corners, journals, mut zones } = contour(dice, [bore * 1.05, radius], length, steps);
    if bore > 0.0 {
        let (steps, narrowest) = (dice.count(1, 3), bore * dice.between(0.5, 0.9));
        let inside = contour(dice, [bore, narrowest], length, steps);
        corners.extend(inside.corners.into_iter().rev());
        zones.extend(inside.zones);
    } else {
        corners.extend([DVec2::Y * length, DVec2::ZERO]);
    }
    let easing = Easing::random(dice, 0.04 * (radius - bore).min(length));
    let profile = easing.apply(&corners, |corner| corner.x == 0.0 || dice.chance(0.25));
    let mut blank = blank(&Tool::Turned { frame: upright(), profile }, easing, detail)?;
    assign(&mut blank, &zones);
    Some((blank, journals))
}

/// Gives the faces in each zone to an operation of their own. All the bores are one hole.
fn assign(blank: &mut Blank, zones: &[Zone]) {
    let makes = |kind: Kind| Operation::new(Work::Makes(kind), DVec3::Z);
    let hole = blank.job.record(makes(Kind::Hole));
    let maker = |zone: &Zone| match zone.kind {
        Kind::Hole => hole,
        Kind::Taper => blank.job.record(makes(Kind::Taper).or(&[Kind::Hole])),
        kind => blank.job.record(makes(kind)),
    };
    let makers: Vec<_> = zones.iter().map(maker).collect();
    blank.job.piece.reassign(|body, face| {
        let points = || face.coedges().flat_map(|coedge| body.edge(coedge.edge).corners());
        let holds = |zone: &Zone| {
            let fits = zone.kind == Kind::Groove || face.surface.kind() != SurfaceKind::Plane;
            fits && points()
                .all(|at| zone.radii.contains(at.truncate().length()) && zone.heights.contains(at.z))
        };
        zones.iter().position(holds).map(|place| makers[place])
    });
}

pub(super) fn shaft(dice: &mut Dice) -> Option<Blank> {
    let radius = dice.scale(2.5, 30.0);
    let (length, bore) =
        (radius * dice.scale(2.0, 14.0), f64::from(dice.chance(0.3)) * radius * dice.between(0.2, 0.6));
    let steps = dice.count(1, 6);
    let (mut blank, journals) = turned(dice, [bore, radius, length], steps, 0.15)?;
    if bore == 0.0 && dice.chance(0.2) {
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
        let stem = Operation::new(Work::Vague, DVec3::Z).or(&[Kind::Boss, Kind::Shaft]);
        blank.job.fuse(vec![(stem, Tool::Turned { frame: upright(), profile: Outline::Path(path) })]);
        let maker = blank.job.record(Operation::new(Work::Makes(Kind::Ball), DVec3::Z));
        blank.job.piece.reassign(|_, face| (face.surface.kind() == SurfaceKind::Sphere).then_some(maker));
    }
    mill(dice, &mut blank, &journals);
    Some(blank)
}

pub(super) fn ring(dice: &mut Dice) -> Option<Blank> {
    let radius = dice.scale(5.0, 80.0);
    let (length, bore) =
        (radius * dice.scale(0.1, 1.5), f64::from(dice.chance(0.85)) * radius * dice.between(0.15, 0.9));
    let steps = dice.count(1, 4);
    let (mut blank, journals) = turned(dice, [bore, radius, length], steps, 0.5)?;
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
        let flats =
            Operation::new(Work::Makes(Kind::Flats), DVec3::Z).or(&[Kind::Step, Kind::Slot, Kind::Boss]);
        let (operation, tools): (_, Vec<Tool>) = match dice.count(0, 5) {
            _ if !dice.chance(share) => continue,
            0 | 1 => {
                let (count, offset) = ([1, 2, 2, 4][dice.count(0, 3)], dice.between(0.75, 0.92));
                (flats, regular(count, radius).into_iter().map(|spoke| flat(spoke, offset)).collect())
            }
            2 => {
                let hexagon = Outline::polygon(regular(6, radius * dice.between(0.9, 1.08)));
                (flats, vec![lengthwise(vec![Outline::Circle(DVec2::ZERO, 1.15 * radius), hexagon])])
            }
            3 => {
                let half = DVec2::new(long * dice.between(0.25, 0.4), radius * dice.between(0.2, 0.33));
                (Detail::Pocket.operation(side.z), vec![Tool::prism(side, obround(half), 0.1, -half.y)])
            }
            4 => {
                let (count, depth) = (dice.count(1, 8), dice.between(0.8, 0.9));
                let corners = [[depth, -0.12], [1.05, -0.12], [1.05, 0.12], [depth, 0.12]].map(DVec2::from);
                let flute = |spoke: DVec2| {
                    lengthwise(vec![Outline::polygon(corners.map(|corner| spoke.rotate(corner)))])
                };
                (Detail::Slot.operation(side.z), regular(count, radius).into_iter().map(flute).collect())
            }
            _ => {
                let bore = Outline::Circle(DVec2::ZERO, radius.min(long) * dice.between(0.12, 0.35));
                (Detail::ThroughHole.operation(side.z), vec![Tool::prism(side, bore, 0.1, -2.1 * radius)])
            }
        };
        // Flats are one feature together, and flutes one each.
        if operation.kind() == Some(Kind::Flats) {
            let maker = blank.job.record(operation);
            blank.job.piece.cut(maker, &tools);
        } else {
            blank.job.cut(tools.into_iter().map(|tool| (operation, tool)).collect());
        }
    }
}
