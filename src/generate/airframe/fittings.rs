//! What is added to a milled frame, or cut through it: pads, ramps, tabs, mouseholes and holes.

use glam::{DVec2, DVec3};

use super::milling::Bay;
use super::plan::Plan;
use super::region::Side;
use crate::generate::built::{Kind, Operation, Work};
use crate::generate::designed::Easing;
use crate::generate::dice::Dice;
use crate::generate::job::Job;
use crate::generate::outline::{Outline, Tool};
use crate::math::Frame;

/// How far an added block sinks into the part, so that they share no face.
const SUNK: f64 = 0.3;

/// A frame on a side, with `z` along it, `x` into its region and `y` towards the top of the part.
fn on_side(side: &Side, near: DVec2) -> Frame {
    let (point, inwards) = side.foot(near);
    Frame::new(point.extend(0.0), inwards.extend(0.0).cross(DVec3::Z), inwards.extend(0.0))
}

/// Islands on some floors, or raised strips across them, which ramps may lead up to.
pub(super) fn add_pads(dice: &mut Dice, job: &mut Job, plan: &Plan, bays: &[Bay], gauge: f64) -> Option<()> {
    let (is_island, is_ramp, mut tools) = (dice.chance(0.35), dice.chance(0.6), Vec::new());
    let chosen = dice.count(0, bays.len().checked_sub(1)? as u32);
    for (place, bay) in bays.iter().enumerate() {
        if place != chosen && dice.chance(0.5) {
            continue;
        }
        let rise = (gauge * dice.between(0.3, 1.2)).min(0.2 * bay.setup.depth());
        if is_island {
            let maker = job.record(Operation::new(Work::Makes(Kind::Boss), bay.setup.up()));
            tools.push((maker, island(dice, bay, rise)));
        } else {
            // It is part of the bay's floor.
            tools.extend(strip(dice, plan, bay, rise, is_ramp).map(|tool| (bay.maker, tool)));
        }
    }
    job.piece.fuse_each(&tools)
}

fn island(dice: &mut Dice, bay: &Bay, rise: f64) -> Tool {
    let (half, middle) =
        ((bay.region.room() - bay.cutter.floor) * dice.between(0.3, 0.68), bay.region.middle());
    let outline = match dice.chance(0.6) {
        true => Outline::Circle(middle, 1.3 * half),
        false => Outline::rectangle(middle - half, middle + half),
    };
    let rise = if dice.chance(0.2) { bay.setup.depth() * dice.between(0.3, 0.9) } else { rise };
    bay.setup.prism(&outline, [bay.floor - SUNK, bay.floor + rise], None)
}

/// Along the wall at one end of a bay, or across its middle.
fn strip(dice: &mut Dice, plan: &Plan, bay: &Bay, rise: f64, is_ramp: bool) -> Option<Tool> {
    let [near, end, far, start] = &bay.region.0[..] else { return None };
    if !plan.is_rectangle() && near.setback.min(far.setback) < 0.0 {
        return None;
    }
    let frame = on_side(end, end.middle);
    let length = frame.local(start.foot(start.middle).0.extend(0.0)).x;
    let width = length * dice.between(0.08, 0.25);
    let ramp = if is_ramp { (rise * dice.between(2.0, 10.0)).min(0.15 * length) } else { 0.0 };
    let (low, top) = (bay.floor - SUNK, bay.floor + rise);
    let section = if end.setback > 0.0 && dice.chance(0.5) {
        let edge = bay.cutter.corner + width;
        [[-SUNK, low], [edge + ramp, low], [edge, top], [-SUNK, top]]
    } else {
        let from = (length - width) * dice.between(0.4, 0.6);
        [[from - ramp, low], [from + width + ramp, low], [from + width, top], [from, top]]
    };
    // It ends within a wall, or flush with an open side.
    let reach = |side: &Side| {
        let outside = Side { setback: (side.setback - SUNK).max(0.0), ..*side };
        frame.local(outside.foot(frame.origin.truncate()).0.extend(0.0)).z
    };
    let section = Outline::polygon(section.map(|[x, level]| [x, level * bay.setup.sign]));
    Some(Tool::prism(frame, section, reach(near).max(reach(far)), reach(near).min(reach(far))))
}

/// Triangular ribs between a flange and the floors, or between the outside of a flange and a brim.
pub(super) fn add_gussets(
    dice: &mut Dice,
    job: &mut Job,
    bays: &[&Bay],
    gauge: f64,
    brim: Option<f64>,
) -> Option<()> {
    let (half, share) = (gauge * dice.between(0.3, 0.6), dice.between(0.5, 0.95));
    let gusset = |bay: &&Bay| {
        let wall = bay.region.0.first().filter(|wall| wall.setback > 0.0)?;
        let (root, reach) = match brim {
            Some(width) => (SUNK - wall.setback, -wall.setback - 0.85 * width),
            None => (-SUNK, (bay.setup.depth() * 1.2).min(0.9 * bay.region.room())),
        };
        let floor = if brim.is_some() { bay.setup.floor } else { bay.floor } - SUNK;
        let top = floor + share * (bay.setup.top - floor);
        let section =
            [[root, floor], [reach, floor], [root, top]].map(|[x, level]| [x, level * bay.setup.sign]);
        let operation =
            Operation::new(Work::Bay(None), bay.setup.up()).or(&[Kind::Pocket, Kind::Slot, Kind::Step]);
        Some((operation, Tool::prism(on_side(wall, wall.middle), Outline::polygon(section), half, -half)))
    };
    job.fuse(bays.iter().filter_map(gusset).collect())
}

/// Lugs on the outside of one or both ends, flush with the underside or above it.
pub(super) fn add_tabs(
    dice: &mut Dice,
    job: &mut Job,
    plan: &Plan,
    sides: &[usize],
    height: f64,
    gauge: f64,
) {
    let whole = plan.whole();
    let thickness = (gauge * dice.between(0.8, 2.5)).min(0.5 * height);
    let bottom = if dice.chance(0.6) { 0.0 } else { (height - thickness) * dice.between(0.2, 0.8) };
    let width = plan.size.min_element() * dice.between(0.12, 0.35).min(25.0 / plan.size.min_element());
    let (reach, is_round, is_drilled) = (width * dice.between(1.2, 2.5), dice.chance(0.3), dice.chance(0.7));
    let tab = |&side: &usize| {
        let (point, inwards) = whole.0[side].foot(whole.0[side].middle);
        let frame = Frame::new(point.extend(0.0), DVec3::Z, -inwards.extend(0.0));
        let corners = [[-0.4 * gauge, -width], [reach, -width], [reach, width], [-0.4 * gauge, width]];
        let easing = if is_round { Easing::all_round(0.5 * width) } else { Easing::default() };
        let mut outlines = vec![easing.apply(&corners.map(DVec2::from), |corner| corner.x < 0.0)];
        outlines.extend(is_drilled.then_some(Outline::Circle(DVec2::X * 0.55 * reach, 0.3 * width)));
        let tool = Tool::Prism { frame, outlines, top: bottom + thickness, bottom, ease: None };
        (Operation::new(Work::Trim, DVec3::Z).or(&[Kind::Boss]), tool)
    };
    job.fuse(sides.iter().map(tab).collect());
}

/// Notches in the tops of some walls, or right through the flange and into the web.
pub(super) fn mouseholes(dice: &mut Dice, bays: &[Bay], height: f64, gauge: f64) -> Vec<(Operation, Tool)> {
    let (is_round, is_through) = (dice.chance(0.5), dice.chance(0.4));
    let sides = if is_through { vec![0, 2] } else { vec![dice.count(0, 2)] };
    let share = dice.between(0.15, 0.4);
    let places: &[f64] = if is_through && dice.chance(0.5) { &[-0.45, 0.45] } else { &[0.0] };
    let mut notch = |bay: &Bay, side: usize, place: f64| {
        let wall = bay.region.0.get(side).filter(|wall| wall.setback > 0.0 && dice.chance(0.8))?;
        let (point, inwards) = wall.foot(wall.middle.lerp(wall.start, place));
        let half = (bay.region.room() * share / places.len() as f64).min(14.0);
        let (frame, depth, [bottom, top]) = if is_through {
            let outside = (point - inwards * wall.setback).extend(0.0);
            let frame = Frame::new(outside, DVec3::Z, inwards.perp().extend(0.0));
            (frame, wall.setback + bay.cutter.floor + half * dice.between(1.1, 2.0), [-1.0, height + 1.0])
        } else {
            let across = inwards.extend(0.0);
            let origin = point.extend(bay.setup.top * bay.setup.sign);
            let frame = Frame::new(origin, across, bay.setup.up().cross(across));
            let depth = (bay.setup.top - bay.floor - bay.cutter.floor) * dice.between(0.25, 0.75);
            (frame, depth, [-1.5 * gauge - 1.0, 1.0])
        };
        let corners = [[-half, -depth], [half, -depth], [half, 1.0], [-half, 1.0]].map(DVec2::from);
        let easing = if is_round { Easing::all_round(0.45 * half.min(depth)) } else { Easing::default() };
        let outline = easing.apply(&corners, |corner| corner.y > 0.0);
        Some((Operation::new(Work::Makes(Kind::Slot), frame.y), Tool::prism(frame, outline, top, bottom)))
    };
    let walls = bays.iter().flat_map(|bay| sides.iter().map(move |&side| (bay, side)));
    let spots = walls.flat_map(|(bay, side)| places.iter().map(move |&place| (bay, side, place)));
    spots
        .filter(|(bay, side, _)| !is_through || bay.is_on_outline[*side])
        .filter_map(|(bay, side, place)| notch(bay, side, place))
        .collect()
}

/// A lightening hole, a cut-out or a recess in some floors.
pub(super) fn openings(dice: &mut Dice, bays: &[Bay], height: f64, gauge: f64) -> Vec<(Operation, Tool)> {
    let sort = dice.count(0, 5);
    let opening = |bay: &Bay| {
        let (room, middle) = (bay.region.room() - bay.cutter.floor, bay.region.middle());
        let (up, through) = (bay.setup.up(), [-height - 1.0, height + 1.0]);
        let border = bay.cutter.floor + room * dice.between(0.15, 0.5);
        let inner = bay.region.with_setbacks(|_, setback| setback.max(0.0) + border);
        let corner = (0.25 * room).min(dice.size(3.0, 10.0));
        let (operation, outline, levels) = match sort {
            _ if !dice.chance(0.7) => return None,
            0 => (Operation::new(Work::Makes(Kind::Passage), up), inner.outline(corner)?, through),
            1 => {
                let levels = [bay.floor - 0.3 * gauge, bay.floor + 0.1];
                (Operation::bay(&[true; 4], false, up), inner.outline(corner)?, levels)
            }
            _ => {
                let circle = Outline::Circle(middle, room * dice.scale(0.1, 0.6));
                let hole = Operation::new(Work::Makes(Kind::Hole), up);
                (Operation { class: Some("through_hole"), ..hole }, circle, through)
            }
        };
        Some((operation, bay.setup.prism(&outline, levels, None)))
    };
    bays.iter().filter_map(opening).collect()
}

/// A bevel on the outside of one flange, or a slope over the whole top.
pub(super) fn slope(dice: &mut Dice, plan: &Plan, height: f64, depth: f64, gauge: f64) -> Tool {
    let (whole, far) = (plan.whole(), 3.0 * plan.size.length());
    let side = &whole.0[dice.count(0, 3)];
    let (section, frame) = (dice.chance(0.5), on_side(side, side.middle));
    let corners = if section {
        let lean = gauge * dice.between(0.2, 0.5);
        [[-5.0, -1.0], [0.02, -1.0], [lean, height + 1.0], [-5.0, height + 1.0]]
    } else {
        let (fall, run) = (depth * dice.between(0.2, 0.55), plan.size.min_element() * dice.between(0.5, 2.0));
        let over = height + 1.0;
        [[-0.1 * run, over - 1.1 * (fall + 1.0)], [run, over], [run, over + 1.0], [-0.1 * run, over + 1.0]]
    };
    Tool::prism(frame, Outline::polygon(corners), far, -far)
}
