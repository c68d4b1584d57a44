//! Whole airframe parts as they are milled: frames, beams, fittings and panels in all proportions, cut
//! from one, two or three sides.

mod barrel;
mod fittings;
mod milling;
mod plan;
mod region;

use glam::DVec3;

use super::built::{Kind, Operation, Work};
use super::designed::{self, BUDGET, Blank};
use super::dice::Dice;
use super::job::Job;
use super::outline::{EdgeFinish, Tool};
use crate::math::Frame;
use crate::truth::Truth;
use milling::{Bay, Setup};
use plan::{Grid, Plan};

pub(super) fn part(dice: &mut Dice) -> Option<(String, Truth)> {
    let gauge = if dice.chance(0.15) { dice.size(4.0, 8.0) } else { dice.size(1.5, 4.0) };
    let job = if dice.chance(0.06) { barrel::panel(dice, gauge) } else { frame(dice, gauge) }?;
    let detail = if dice.chance(0.5) { 0.0 } else { dice.between(0.0, 0.2) };
    designed::finish(dice, Blank { job: job.with_budget(BUDGET), detail })
}

fn frame(dice: &mut Dice, gauge: f64) -> Option<Job> {
    let plan = Plan::random(dice, gauge);
    let web = gauge * dice.between(0.6, 1.3);
    let depth = dice.scale(7.0, 110.0).max(3.0 * gauge);
    let under = f64::from(dice.chance(0.4)) * (depth * dice.scale(0.3, 1.5)).max(2.5 * gauge);
    let height = under + web + depth;
    let above = Setup { sign: 1.0, top: height, floor: under + web };
    let below = (under > 0.0).then_some(Setup { sign: -1.0, top: 0.0, floor: -under });
    let grid = Grid::random(dice, &plan, gauge, 0);
    let is_closed = grid.flanges == [true; 4];
    let brim = (is_closed && below.is_none() && dice.chance(0.14)).then(|| dice.size(10.0, 30.0));
    let has_brim = brim.is_some();
    let mut job = stock(dice, &plan, above, gauge, brim)?;

    // The last bay of the first row may be cut right through, or from the side.
    let [columns, _] = grid.counts();
    let is_special = is_closed && columns > 1 && grid.is_plain() && !has_brim && dice.chance(0.25);
    let special = is_special.then_some(columns - 1);
    let is_left = |place: usize| Some(place) == special;
    let bays = milling::mill(dice, &mut job, (&plan, &grid), above, gauge, is_left)?;
    let mut lower_bays = Vec::new();
    if let Some(below) = below {
        let mut lower =
            if !is_special && dice.chance(0.15) { Grid::random(dice, &plan, gauge, 1) } else { grid.clone() };
        if lower.is_plain() && !is_special && dice.chance(0.3) {
            lower.flanges = Grid::flanges(dice, &plan);
        }
        lower_bays = milling::mill(dice, &mut job, (&plan, &lower), below, gauge, is_left)?;
    }
    if let Some(region) = special.map(|column| grid.bay(&plan, column..column + 1, 0..1)) {
        if dice.chance(0.5) {
            milling::side_pocket(dice, &mut job, &region, height, gauge);
        } else {
            let outline = region.outline(bays.first()?.cutter.corner)?;
            job.cut_all(Work::Makes(Kind::Passage), vec![above.prism(&outline, [-1.0, height + 1.0], None)]);
        }
    }

    let mut job = job.with_budget(BUDGET);
    if dice.chance(if has_brim { 0.6 } else { 0.08 }) {
        let on_outline: Vec<&Bay> = bays.iter().filter(|bay| !has_brim || bay.is_on_outline[0]).collect();
        fittings::add_gussets(dice, &mut job, &on_outline, gauge, brim);
    } else if dice.chance(0.4) {
        let padded = if lower_bays.is_empty() || dice.chance(0.7) { &bays } else { &lower_bays };
        fittings::add_pads(dice, &mut job, &plan, padded, gauge);
    }
    let ends: Vec<usize> = [1, 3].into_iter().filter(|&side| grid.flanges[side] || below.is_none()).collect();
    if !plan.is_ring() && !has_brim && dice.chance(0.3) {
        fittings::add_tabs(dice, &mut job, &plan, &ends, height, gauge);
    }
    cut_openings(dice, &mut job, &bays, height, gauge);
    if !plan.is_ring() && dice.chance(0.15) {
        job.cut_all(Work::Trim, vec![fittings::slope(dice, &plan, height, depth, gauge)]);
    }
    Some(job)
}

/// With a brim, the flanges stand on a skin that goes on past them.
fn stock(dice: &mut Dice, plan: &Plan, setup: Setup, gauge: f64, brim: Option<f64>) -> Option<Job> {
    let (has_brim, margin) = (brim.is_some(), brim.unwrap_or(0.0));
    let frame = Frame::new(DVec3::ZERO, DVec3::Z, DVec3::X);
    let corner = f64::from(has_brim || dice.chance(0.15)) * gauge * dice.between(1.0, 2.5);
    let outlines = plan.outlines(margin, corner)?;
    let mut job = Job::new(
        &Tool::Prism { frame, outlines, top: setup.top, bottom: 0.0, ease: None },
        Operation::STOCK,
    )?;
    if has_brim {
        let outlines =
            vec![plan.outlines(margin + 5.0, corner)?.remove(0), plan.outlines(0.0, corner)?.remove(0)];
        let ease = dice.chance(0.6).then_some(EdgeFinish::Round(0.8 * gauge));
        let tool = Tool::Prism { frame, outlines, top: setup.top + 1.0, bottom: setup.floor, ease };
        job.cut(vec![(Operation::new(Work::Bay(None), DVec3::Z).or(&[Kind::Boss, Kind::Step]), tool)])?;
    }
    Some(job)
}

fn cut_openings(dice: &mut Dice, job: &mut Job, bays: &[Bay], height: f64, gauge: f64) {
    let mut tools = Vec::new();
    if dice.chance(0.3) {
        tools.extend(fittings::mouseholes(dice, bays, height, gauge));
    }
    if dice.chance(0.4) {
        tools.extend(fittings::openings(dice, bays, height, gauge));
    }
    job.cut(tools);
}
