//! Parts built as designers build them: an extruded or turned blank, and then rounds of like details.

mod blanks;
mod details;
mod drillings;
mod labels;
mod outlines;
mod sections;
mod sheets;
mod spots;
mod turned;

use glam::DVec3;

use super::dice::Dice;
use super::outline::{EdgeFinish, Tool};
use super::workpiece::{Maker, Workpiece};
use crate::brep::SurfaceKind;
use crate::graph::Aag;
use crate::truth::Truth;
use spots::{Material, Spots};

/// How far a tool stands out of the material, or a boss sinks into it, so that they share no face.
const OVERSHOOT: f64 = 0.05;
/// The kernel's steps for one round. One that needs more is left out.
const BUDGET: u64 = 200_000;
const LEAST_FACES: usize = 6;

/// What made a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operation {
    Blank,
    Boss,
    Pocket,
    Passage,
    Slot,
    Step,
    Flats,
    Groove,
    ThroughHole,
    BlindHole,
    Round,
    Chamfer,
}

impl Operation {
    fn maker(self) -> Maker {
        Maker::new(self as usize)
    }
}

/// A blank, with how much of each round of details it may get: 0 for none, and 1 for the usual.
struct Blank {
    piece: Workpiece,
    detail: f64,
}

pub(super) fn part(dice: &mut Dice) -> Option<(String, Truth)> {
    type Make = fn(&mut Dice) -> Option<Blank>;
    let sorts: [(Make, f64); 6] = [
        (blanks::plate, 3.0),
        (blanks::block, 1.5),
        (blanks::housing, 2.0),
        (sections::bracket, 1.5),
        (turned::shaft, 2.5),
        (turned::ring, 2.0),
    ];
    let blank = dice.weighted(&sorts, |sort| sort.1)?.0(dice)?;
    finish(dice, blank)
}

/// Stiffened panels, beams and ring frames, with caps, lips, bevels, pad-ups and cut-outs.
pub(super) fn airframe_part(dice: &mut Dice) -> Option<(String, Truth)> {
    let blank = sections::airframe(dice)?;
    finish(dice, blank)
}

/// Flat or bent sheets, with cuts of any size that all go right through.
pub(super) fn sheet_part(dice: &mut Dice) -> Option<(String, Truth)> {
    let mut piece = sheets::blank(dice)?.piece;
    for (operation, chance) in [
        (Operation::Slot, 0.7),
        (Operation::Step, 0.3),
        (Operation::Passage, 0.7),
        (Operation::ThroughHole, 0.8),
    ] {
        if dice.chance(chance) {
            let count = dice.count(1, 4);
            add_round(dice, &mut piece, operation, count, Material::Sheet);
        }
    }
    // On a sheet the same cuts have other names, which its rules give.
    let truth = Truth { features: Vec::new(), ..labels::truth(&piece) };
    Some((piece.finish()?, truth))
}

fn finish(dice: &mut Dice, Blank { mut piece, detail }: Blank) -> Option<(String, Truth)> {
    use Operation::*;
    // With the chance of a round, and the most details in it.
    let rounds = [
        (Step, 0.3, 2),
        (Slot, 0.35, 3),
        (Boss, 0.4, 4),
        (Pocket, 0.55, 4),
        (Pocket, 0.2, 2),
        (Passage, 0.4, 3),
        (Groove, 0.1, 1),
    ];
    for (operation, chance, most) in rounds {
        if dice.chance(chance * detail) {
            let count = dice.count(1, most);
            add_round(dice, &mut piece, operation, count, Material::Solid);
        }
    }
    for _ in 0..dice.count(0, 4) {
        ease(dice, &mut piece);
    }
    for (operation, chance) in [(ThroughHole, 0.9), (BlindHole, 0.5)] {
        if dice.chance(chance * detail.sqrt()) {
            let count = dice.count(2, 4);
            add_round(dice, &mut piece, operation, count, Material::Solid);
        }
    }
    let truth = labels::truth(&piece);
    (piece.view().faces.len() >= LEAST_FACES).then_some((piece.finish()?, truth))
}

/// The part is as good without a round that the kernel refuses.
fn add_round(dice: &mut Dice, piece: &mut Workpiece, operation: Operation, count: usize, material: Material) {
    let tools: Vec<Tool> = {
        let graph = Aag::new(piece.view());
        let mut spots = Spots::new(&graph, material);
        let mut detail = || (0..12).find_map(|_| details::tools(dice, &mut spots, operation));
        (0..count).filter_map(|_| detail()).flatten().collect()
    };
    match operation {
        _ if tools.is_empty() => None,
        Operation::Boss => piece.fuse_all(operation.maker(), &tools),
        _ => piece.cut(operation.maker(), &tools),
    };
}

/// Rounds or chamfers all the edges round one flat, or the edges that are square to it.
fn ease(dice: &mut Dice, piece: &mut Workpiece) -> Option<()> {
    let body = piece.view();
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
        piece.edges().into_iter().filter(|edge| is_chosen(&edge.1)).map(|edge| edge.0).collect();
    let (operation, finish) = match dice.chance(0.4) {
        true => (Operation::Round, EdgeFinish::Round(size)),
        false => (Operation::Chamfer, EdgeFinish::Chamfer(size)),
    };
    (!edges.is_empty()).then(|| piece.ease(operation.maker(), &edges, finish))?
}
