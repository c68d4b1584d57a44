//! Parts built as designers build them: an extruded or turned blank, and then rounds of like details.

mod blanks;
mod brackets;
mod details;
mod drillings;
mod labels;
mod outlines;
mod sheets;
mod spots;
mod turned;

use glam::DVec3;

use super::built::{Kind, Operation, Work};
use super::dice::Dice;
use super::job::Job;
use super::outline::{EdgeFinish, Tool};
use crate::brep::SurfaceKind;
use crate::graph::Aag;
use crate::truth::Truth;
pub(super) use outlines::Easing;
use spots::{Material, Spots};

/// How far a tool stands out of the material, or a boss sinks into it, so that they share no face.
const OVERSHOOT: f64 = 0.05;
/// The kernel's steps for one round. One that needs more is left out.
pub(super) const BUDGET: u64 = 200_000;
const LEAST_FACES: usize = 6;

/// What a designer adds to a blank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Detail {
    Boss,
    Pocket,
    Passage,
    Slot,
    Step,
    Groove,
    ThroughHole,
    BlindHole,
    Lettering,
    /// A drilling that breaks out of an edge.
    OpenBore,
}

impl Detail {
    fn operation(self, up: DVec3) -> Operation {
        let makes = |kind: Kind| Operation::new(Work::Makes(kind), up);
        let classed = |kind: Kind, class: &'static str| Operation { class: Some(class), ..makes(kind) };
        match self {
            Self::Boss => makes(Kind::Boss).or(&[Kind::Flats]),
            Self::Pocket => Operation::new(Work::Bay(Some(Kind::Pocket)), up),
            Self::Passage => makes(Kind::Passage),
            Self::Slot => makes(Kind::Slot).or(&[Kind::Pocket]),
            Self::Step => makes(Kind::Step),
            Self::Groove => classed(Kind::Groove, "o_ring"),
            Self::ThroughHole => classed(Kind::Hole, "through_hole"),
            Self::BlindHole => classed(Kind::Hole, "blind_hole"),
            Self::Lettering => Operation::new(Work::Vague, up).or(&[Kind::Pocket, Kind::Boss, Kind::Groove]),
            Self::OpenBore => makes(Kind::Hole),
        }
    }
}

/// A blank, with how much of each round of details it may get: 0 for none, and 1 for the usual.
pub(super) struct Blank {
    pub job: Job,
    pub detail: f64,
}

pub(super) fn part(dice: &mut Dice) -> Option<(String, Truth)> {
    type Make = fn(&mut Dice) -> Option<Blank>;
    let sorts: [(Make, f64); 6] = [
        (blanks::plate, 3.0),
        (blanks::block, 1.5),
        (blanks::housing, 2.0),
        (brackets::bracket, 1.5),
        (turned::shaft, 2.5),
        (turned::ring, 2.0),
    ];
    let blank = dice.weighted(&sorts, |sort| sort.1)?.0(dice)?;
    finish(dice, blank)
}

/// Flat or bent sheets, with cuts of any size that all go right through.
pub(super) fn sheet_part(dice: &mut Dice) -> Option<(String, Truth)> {
    let mut job = sheets::blank(dice)?.job;
    for (detail, chance) in
        [(Detail::Slot, 0.7), (Detail::Step, 0.3), (Detail::Passage, 0.7), (Detail::ThroughHole, 0.8)]
    {
        if dice.chance(chance) {
            let count = dice.count(1, 4);
            add_round(dice, &mut job, detail, count, Material::Sheet);
        }
    }
    // On a sheet the same cuts have other names, which its rules give.
    let truth = Truth { features: Vec::new(), ..labels::truth(&job) };
    Some((job.piece.finish()?, truth))
}

/// Adds rounds of details to a blank, and labels it.
pub(super) fn finish(dice: &mut Dice, Blank { mut job, detail: share }: Blank) -> Option<(String, Truth)> {
    use Detail::*;
    // With the chance of a round, and the most details in it.
    let rounds = [
        (Step, 0.3, 2),
        (Slot, 0.4, 3),
        (Boss, 0.4, 4),
        (Pocket, 0.55, 4),
        (Pocket, 0.2, 2),
        (Passage, 0.4, 3),
        (Groove, 0.1, 1),
    ];
    for (detail, chance, most) in rounds {
        if dice.chance(chance * share) {
            let count = dice.count(1, most);
            add_round(dice, &mut job, detail, count, Material::Solid);
        }
    }
    for _ in 0..dice.count(0, 3) {
        if dice.chance(4.0 * share) {
            ease(dice, &mut job);
        }
    }
    for (detail, chance) in [(ThroughHole, 0.9), (BlindHole, 0.5)] {
        if dice.chance(chance * share.sqrt()) {
            let count = dice.count(1, 3);
            add_round(dice, &mut job, detail, count, Material::Solid);
        }
    }
    let truth = labels::truth(&job);
    (job.piece.view().faces.len() >= LEAST_FACES).then(|| job.finish(truth))?
}

/// The part is as good without a round that the kernel refuses.
fn add_round(dice: &mut Dice, job: &mut Job, detail: Detail, count: usize, material: Material) {
    let tools: Vec<(Operation, Tool)> = {
        let graph = Aag::new(job.piece.view());
        let mut spots = Spots::new(&graph, material);
        let mut row = || (0..12).find_map(|_| details::tools(dice, &mut spots, detail));
        let with_operations = |(made, tools): (Detail, Vec<Tool>)| {
            tools.into_iter().map(move |tool| (made.operation(tool.frame().z), tool))
        };
        (0..count).filter_map(|_| row()).flat_map(with_operations).collect()
    };
    match detail {
        Detail::Boss => job.fuse(tools),
        _ => job.cut(tools),
    };
}

/// Rounds or chamfers all the edges round one flat, or the edges that are square to it.
fn ease(dice: &mut Dice, job: &mut Job) -> Option<()> {
    let body = job.piece.view();
    let flats: Vec<_> = body.faces.iter().filter(|face| face.surface.kind() == SurfaceKind::Plane).collect();
    let face = *dice.weighted(&flats, |face| face.area.sqrt())?;
    let (normal, size) = (face.normal(Default::default()), face.area.sqrt() * dice.scale(0.005, 0.04));
    let is_on_face =
        |point: DVec3| face.coedges().any(|own| body.edge(own.edge).nearest(point).0.distance(point) < 1e-5);
    let is_upright = |points: &[DVec3; 5]| (points[4] - points[0]).normalize().cross(normal).length() < 1e-6;
    let upright = dice.chance(0.25);
    let is_chosen = |points: &[DVec3; 5]| match upright {
        true => is_upright(points) && (is_on_face(points[0]) || is_on_face(points[4])),
        false => is_on_face(points[2]),
    };
    let edges: Vec<_> =
        job.piece.edges().into_iter().filter(|edge| is_chosen(&edge.1)).map(|edge| edge.0).collect();
    let finish = if dice.chance(0.4) { EdgeFinish::Round(size) } else { EdgeFinish::Chamfer(size) };
    (!edges.is_empty()).then(|| job.ease(&edges, finish))?
}
