//! Airframe parts: a block milled down to thin walls. Frames have flanges all round, beams are
//! open at the ends, and brackets and stiffened plates are open on more sides.

mod labels;
mod layout;

use glam::{DVec2, DVec3};

use super::built::{Kind, Operation, Work};
use super::dice::Dice;
use super::job::Job;
use super::outline::{EdgeFinish, Outline, Tool};
use crate::math::Frame;
use crate::truth::Truth;
use layout::Layout;

const FACES: std::ops::RangeInclusive<usize> = 40..=2500;

pub(super) fn part(dice: &mut Dice) -> Option<(String, Truth)> {
    let layout = Layout::random(dice)?;
    let two_sided = dice.chance(0.2);
    let height = dice.size(14.0, 45.0) + if two_sided { 12.0 } else { 0.0 };
    let up = Frame::new(DVec3::ZERO, DVec3::Z, DVec3::X);
    let mut job = Job::new(&Tool::prism(up, layout.outline.clone(), height, 0.0), Operation::STOCK)?;
    let (tools, floors) = pockets(dice, &layout, height, two_sided)?;
    job.cut(tools)?;
    let lowest_top = floors.iter().map(|floor| floor.1).fold(0.0, f64::max) + 9.0;
    let trims = trims(dice, &layout, height, lowest_top);
    if !trims.is_empty() {
        job.cut_all(Work::Trim, trims)?;
    }
    let share = dice.between(-0.2, 0.9);
    let hole = |(centre, _): &Floor| {
        let (at, radius) = (
            centre + DVec2::new(dice.between(-3.0, 3.0), dice.between(-3.0, 3.0)),
            dice.size(3.0, 12.0) / 2.0,
        );
        let outline =
            if dice.chance(0.3) { Outline::halves(at, radius) } else { Outline::Circle(at, radius) };
        dice.chance(share).then(|| Tool::prism(up, outline, height + 1.0, -1.0))
    };
    let mut holes: Vec<Tool> = floors.iter().filter_map(hole).collect();
    for &(middle, normal) in layout.walls.iter().filter(|_| !two_sided && share > 0.6) {
        let frame = Frame::about(middle.extend(lowest_top - 2.5), normal.extend(0.0));
        let bore = Tool::prism(frame, Outline::Circle(DVec2::ZERO, dice.size(1.0, 2.0)), 6.0, -6.0);
        holes.extend(dice.chance(0.25).then_some(bore));
    }
    if !holes.is_empty() {
        job.cut_all(Work::Makes(Kind::Hole), holes)?;
    }
    if dice.chance(0.12) && layout.cells.len() <= 12 {
        let on_top = |points: &[DVec3; 5]| points.iter().all(|point| (point.z - height).abs() < 1e-6);
        let rim: Vec<_> =
            job.piece.edges().into_iter().filter(|edge| on_top(&edge.1)).map(|edge| edge.0).collect();
        // The kernel cannot round every rim, and the part is as good without.
        job.ease(&rim, EdgeFinish::Round(dice.size(0.2, 0.5)));
    }
    let truth = labels::truth(&job, &layout);
    FACES.contains(&job.piece.view().faces.len()).then(|| job.finish(truth))?
}

/// The middle of a pocket's floor, and its level.
type Floor = (DVec2, f64);

/// A tool, with what it makes.
type Cut = (Operation, Tool);

/// The cuts, and the floors that face up.
fn pockets(dice: &mut Dice, layout: &Layout, height: f64, two_sided: bool) -> Option<(Vec<Cut>, Vec<Floor>)> {
    let (corners, fillets) = (dice.chance(0.9), dice.chance(0.7));
    let (uniform, windows) =
        (dice.chance(if layout.is_closed { 0.3 } else { 0.85 }), layout.is_closed && dice.chance(0.1));
    let sizes = |dice: &mut Dice| (dice.size(1.2, 4.5), dice.size(4.0, 7.0), dice.size(1.0, 3.6));
    let (common, mut tools, mut floors) = (sizes(dice), Vec::new(), Vec::new());
    for cell in &layout.cells {
        let (web, corner, fillet) = if uniform { common } else { sizes(dice) };
        let outline = if corners { cell.outline.rounded(corner)? } else { cell.outline.clone() };
        let ease = (fillets && (corners || !layout.is_closed)).then_some(EdgeFinish::Round(fillet));
        let up = Frame::new(DVec3::ZERO, DVec3::Z, DVec3::X);
        if windows && dice.chance(0.3) {
            let window = Operation::new(Work::Makes(Kind::Passage), DVec3::Z);
            tools.push((window, Tool::prism(up, outline, height + 1.0, -1.0)));
            continue;
        }
        let floor = if two_sided { (height + web) / 2.0 } else { web };
        let bay = |up: DVec3| Operation::bay(&cell.walled, false, up);
        if two_sided {
            // Turning the frame over mirrors the outline, so it is mirrored back.
            let frame = Frame { z: DVec3::NEG_Z, y: DVec3::NEG_Y, ..up };
            let outlines = vec![outline.mirrored()];
            tools.push((bay(frame.z), Tool::Prism { frame, outlines, top: 1.0, bottom: web - floor, ease }));
        }
        let tool = Tool::Prism { frame: up, outlines: vec![outline], top: height + 1.0, bottom: floor, ease };
        tools.push((bay(up.z), tool));
        floors.push((cell.middle, floor));
    }
    Some((tools, floors))
}

/// A slope over the whole top, or each rib of a stiffened plate cut to its own height.
fn trims(dice: &mut Dice, layout: &Layout, height: f64, lowest: f64) -> Vec<Tool> {
    let far = 2.0 * layout.size.length();
    if lowest + 1.0 >= height {
        return Vec::new();
    }
    if layout.ribs_stand_free && dice.chance(0.8) {
        let lower = |&(middle, _): &(DVec2, DVec2)| {
            let frame = Frame::new(middle.extend(0.0), DVec3::Z, DVec3::X);
            let half = DVec2::new(14.0, far);
            Tool::prism(frame, Outline::rectangle(-half, half), height + 1.0, dice.size(lowest, height - 0.5))
        };
        return layout.walls.iter().map(lower).collect();
    }
    let (along, span) = if dice.chance(0.5) { (DVec3::X, layout.size.x) } else { (DVec3::Y, layout.size.y) };
    let fall = dice.between(0.3, 1.0) * (height - lowest) / (1.3 * span);
    let frame = Frame::new(
        DVec3::Z * (height - 0.3) - along * 0.15 * span,
        (DVec3::Z + along * fall).normalize(),
        along,
    );
    let slope = Tool::prism(frame, Outline::rectangle(DVec2::splat(-far), DVec2::splat(far)), far, 0.0);
    dice.chance(if layout.is_closed { 0.15 } else { 0.4 }).then_some(slope).into_iter().collect()
}
