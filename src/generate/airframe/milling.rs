//! The bays of one side of a part, with their low ribs, lips and windows.

use glam::{DQuat, DVec2, DVec3};

use super::plan::{Grid, Plan};
use super::region::Region;
use crate::generate::built::{Kind, Operation, Work};
use crate::generate::dice::Dice;
use crate::generate::job::Job;
use crate::generate::outline::{EdgeFinish, Outline, Tool};
use crate::generate::workpiece::Maker;
use crate::math::Frame;

/// One way from which bays are cut. Its levels run along that way, from the plane of the plan.
#[derive(Clone, Copy)]
pub(super) struct Setup {
    /// 1 from above, and -1 from below.
    pub sign: f64,
    pub top: f64,
    /// That of the deepest floor.
    pub floor: f64,
}

impl Setup {
    pub fn up(self) -> DVec3 {
        DVec3::Z * self.sign
    }

    pub fn depth(self) -> f64 {
        self.top - self.floor
    }

    /// An outline of the plan, between two levels.
    pub fn prism(self, outline: &Outline, [bottom, top]: [f64; 2], ease: Option<EdgeFinish>) -> Tool {
        // Turning the frame over mirrors the outline, so it is mirrored back.
        let outline = if self.sign > 0.0 { outline.clone() } else { outline.mirrored() };
        Tool::Prism {
            frame: Frame::new(DVec3::ZERO, self.up(), DVec3::X),
            outlines: vec![outline],
            top,
            bottom,
            ease,
        }
    }
}

/// The radii that the cutter leaves in the corners and at the floor; 0 where they are sharp.
#[derive(Clone, Copy)]
pub(super) struct Cutter {
    pub corner: f64,
    pub floor: f64,
}

impl Cutter {
    pub fn random(dice: &mut Dice, room: f64, depth: f64) -> Self {
        let corner = f64::from(dice.chance(0.88)) * dice.scale(2.5, 13.0).min(0.6 * room);
        let floor = f64::from(dice.chance(0.75)) * (corner * dice.between(0.2, 0.85)).min(0.35 * depth);
        Self { corner, floor }
    }

    fn ease(self) -> Option<EdgeFinish> {
        (self.floor > 0.0).then_some(EdgeFinish::Round(self.floor))
    }
}

/// A bay that has been cut.
pub(super) struct Bay {
    pub region: Region,
    pub setup: Setup,
    pub cutter: Cutter,
    /// The level of its own floor.
    pub floor: f64,
    pub maker: Maker,
    /// Whether each side is a flange along the length of the part.
    pub is_on_outline: [bool; 4],
}

/// Cuts the bays of a grid, but for those that `is_left` solid or open.
pub(super) fn mill(
    dice: &mut Dice,
    job: &mut Job,
    (plan, grid): (&Plan, &Grid),
    setup: Setup,
    gauge: f64,
    is_left: impl Fn(usize) -> bool,
) -> Option<Vec<Bay>> {
    let regions = grid.bays(plan);
    let room = regions.iter().map(Region::room).fold(f64::INFINITY, f64::min);
    let cutter = Cutter::random(dice, room, setup.depth());
    let (is_level, leans) = (dice.chance(0.5), plan.is_straight() && dice.chance(0.14));
    // A lip is left by cutting wider below than above.
    let lip = (!leans && grid.flanges[2] && setup.depth() > 5.0 * gauge && dice.chance(0.16))
        .then(|| (dice.between(1.5, 5.0) * gauge).min(0.5 * room));
    let under_lip = setup.top - gauge * dice.between(0.7, 1.4);
    let [columns, rows] = grid.counts();
    let (mut bays, mut tools, mut mouths) = (Vec::new(), Vec::new(), Vec::new());
    for (place, region) in regions.into_iter().enumerate().filter(|(place, _)| !is_left(*place)) {
        let floor =
            setup.floor + if is_level { 0.0 } else { dice.size(0.0, (0.6 * gauge).min(0.1 * setup.depth())) };
        let walled = region.walled();
        let opening = walled
            .iter()
            .position(|&has_wall| !has_wall)
            .map(|side| region.0[side].start.distance(region.0[(side + 1) % walled.len()].start));
        let is_narrow = opening.is_some_and(|width| width < setup.depth() + 2.0 * gauge);
        let maker = job.record(Operation::bay(&walled, is_narrow, setup.up()));
        let lip = lip.filter(|_| grid.is_plain() && place >= columns * (rows - 1));
        let top = if lip.is_some() { under_lip } else { setup.top + 1.0 };
        let mut tool = setup.prism(&region.outline(cutter.corner)?, [floor, top], cutter.ease());
        if let (true, Tool::Prism { frame, .. }) = (leans, &mut tool) {
            let reach = setup.depth().max(plan.size.y / rows as f64);
            let pivot = region.middle().extend(floor * setup.sign);
            *frame = turned_about(*frame, pivot, (0.5 * gauge / reach).min(1.0 / plan.size.y));
        }
        tools.push((maker, tool));
        if let Some(lip) = lip {
            let mouth = region.with_setbacks(|side, setback| if side == 2 { setback + lip } else { setback });
            let operation = Operation::new(Work::Vague, setup.up()).or(&[Kind::Pocket, Kind::Slot]);
            let tool = setup.prism(&mouth.outline(cutter.corner)?, [under_lip - 0.5, setup.top + 1.0], None);
            mouths.push((job.record(operation), tool));
        }
        let is_on_outline =
            [place < columns, false, place >= columns * (rows - 1), false].map(|is| is && grid.is_plain());
        bays.push(Bay { region, setup, cutter, floor, maker, is_on_outline });
    }
    // The mouths come first, as a piece may never have a closed hollow.
    if !mouths.is_empty() {
        job.piece.cut_each(&mouths)?;
    }
    job.piece.cut_each(&tools)?;
    if lip.is_none() && !leans && grid.is_plain() && bays.len() == columns * rows && dice.chance(0.3) {
        lower_ribs(dice, job, (plan, grid), setup, cutter, gauge);
    }
    Some(bays)
}

fn turned_about(frame: Frame, pivot: DVec3, angle: f64) -> Frame {
    let turn = DQuat::from_axis_angle(frame.x, angle);
    Frame::new(pivot + turn * (frame.origin - pivot), turn * frame.z, frame.x)
}

/// Takes the tops off all the ribs, or off those across each row, and leaves the flanges.
fn lower_ribs(
    dice: &mut Dice,
    job: &mut Job,
    (plan, grid): (&Plan, &Grid),
    setup: Setup,
    cutter: Cutter,
    gauge: f64,
) -> Option<()> {
    let [columns, rows] = grid.counts();
    let lowest = setup.floor + 0.6 * gauge + (1.2 * gauge).max(cutter.floor + 0.5);
    let level = dice.within(lowest, setup.top - 0.2 * setup.depth())?;
    let level = if dice.chance(0.4) { lowest.midpoint(level) } else { level };
    let spans: Vec<_> = match dice.chance(0.6) {
        _ if plan.is_ring() || columns * rows == 1 => return None,
        false if columns > 1 => (0..rows).map(|row| row..row + 1).collect(),
        _ => std::iter::once(0..rows).collect(),
    };
    let tool = |rows| {
        let outline = grid.bay(plan, 0..columns, rows).outline(cutter.corner)?;
        Some(setup.prism(&outline, [level, setup.top + 1.0], None))
    };
    job.cut_all(Work::Trim, spans.into_iter().map(tool).collect::<Option<_>>()?)
}

/// A pocket from the side of the part, into a bay that was left solid.
pub(super) fn side_pocket(
    dice: &mut Dice,
    job: &mut Job,
    bay: &Region,
    height: f64,
    gauge: f64,
) -> Option<()> {
    let side = bay.0[usize::from(dice.chance(0.5))];
    let (mouth, inwards) = side.foot(side.middle);
    let origin = (mouth - inwards * side.setback).extend(height / 2.0);
    let frame = Frame::new(origin, -inwards.extend(0.0), DVec3::Z);
    let half = DVec2::new(height / 2.0 - gauge, bay.room() * dice.between(0.8, 1.0));
    let depth = bay.room() * dice.between(1.0, 2.0);
    let cutter = Cutter::random(dice, Some(half.min_element()).filter(|&room| room > 3.0)?, depth);
    let outline = Outline::rectangle(-half, half);
    let outlines = vec![if cutter.corner > 0.0 { outline.rounded(cutter.corner)? } else { outline }];
    let tool = Tool::Prism { frame, outlines, top: 8.0, bottom: -depth, ease: cutter.ease() };
    job.cut(vec![(Operation::bay(&[true; 4], false, frame.z), tool)])
}
