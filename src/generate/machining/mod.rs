//! Machined parts: a stock, and features cut into it one after another.
//!
//! The order of the features and the test that a tool can reach them follow Hierarchical CADNet,
//! and the labels follow MFInstSeg.

mod class;
mod holes;
mod labels;
mod site;
mod sketches;
mod stock;

use glam::DVec3;

use super::dice::Dice;
use super::outline::EdgeFinish;
use super::workpiece::{Maker, Workpiece};
use super::{Family, built};
use crate::brep;
use crate::graph::Aag;
use crate::truth::Truth;
use class::{Anchor, Class, Stage};
use labels::{Evidence, Record};
use site::{Finder, Site};

/// The least size of a feature, and the least material left beside it, in mm.
const LEAST: f64 = 2.0;
const CLEARANCE: f64 = 1.0;
/// How far a tool stands out of the material, so that it shares no face with the part.
const OVERSHOOT: f64 = 0.02;

/// The kernel's steps for one cut of the crossed style.
const CROSSED_BUDGET: u64 = 100_000;

/// How a part's features are made.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Sharp cuts in a cuboid, as in the public sets.
    Textbook,
    /// Likewise, with the liberties of MFCAD++'s generator: a sketch may overhang its face, and a
    /// through cut is only as deep as the stock is long.
    Crossed,
    /// Any stock, with milled corners, floor fillets, counterbores and drill points.
    Shop,
}

pub(super) fn part(dice: &mut Dice, family: Family) -> Option<(String, Truth)> {
    let by_stock = matches!(family, Family::CuboidMachining | Family::ShapedMachining);
    let style = match family {
        Family::CrossedMachining => Style::Crossed,
        _ if by_stock || dice.chance(0.3) => Style::Shop,
        _ => Style::Textbook,
    };
    let count = if style == Style::Shop && dice.chance(0.1) { dice.count(11, 30) } else { dice.count(3, 10) };
    let mut piece = stock::make(dice, style, family, count)?;
    let mut classes: Vec<Class> = (0..count)
        .map(|_| Class::random(dice, style, family == Family::PlanarMachining))
        .collect::<Option<_>>()?;
    classes.sort_by_key(|class| class.stage());
    let (mut records, mut crowd, crowded) = (Vec::new(), None, dice.chance(0.65) || style == Style::Crossed);
    for class in classes {
        if crowded && crowd.is_none() && class.anchor() == Anchor::Inside {
            crowd = Some(Crowd { before: piece.copy_of_view()?, sites: Vec::new() });
        }
        let maker = Maker::new(records.len() + 1);
        let mut attempt = || match class.stage() {
            Stage::Transition => transition(dice, &mut piece, class, maker),
            _ => cut(dice, &mut piece, class, style, maker, crowd.as_mut()),
        };
        records.extend((0..3).find_map(|_| attempt()));
    }
    let mut truth = labels::truth(&piece, &records);
    // Sharp cuts in a cuboid are told by their classes, as those of the public sets are.
    if style == Style::Shop {
        built::label(&piece, &labels::operations(&records), &mut truth);
    }
    (truth.features.len() >= 3).then_some((piece.finish()?, truth))
}

/// Holes, passages and pockets that are all sketched on the part as it was before the first of
/// them, and often near each other, so that they cut into one another.
struct Crowd {
    before: brep::Body,
    sites: Vec<Site>,
}

fn cut(
    dice: &mut Dice,
    piece: &mut Workpiece,
    class: Class,
    style: Style,
    maker: Maker,
    crowd: Option<&mut Crowd>,
) -> Option<Record> {
    let ((tool, record), site) = {
        let (now, before) = (Aag::new(piece.view()), crowd.as_ref().map(|crowd| Aag::new(&crowd.before)));
        let finder = Finder::new(before.as_ref().unwrap_or(&now), &now);
        let beside = crowd.as_ref().and_then(|crowd| dice.pick(&crowd.sites)).filter(|_| dice.chance(0.45));
        (0..60).find_map(|attempt| {
            let site = finder.site(dice, class, style, beside.filter(|_| attempt < 30))?;
            Some((sketches::tool(dice, class, &site, style)?, site))
        })?
    };
    piece.cut(maker, &[tool])?;
    if let Some(crowd) = crowd {
        crowd.sites.push(site);
    }
    Some(record)
}

/// Any edge may be eased, an inside one too.
fn transition(dice: &mut Dice, piece: &mut Workpiece, class: Class, maker: Maker) -> Option<Record> {
    let edges = piece.edges();
    let (edge, points) = dice.pick(&edges)?;
    let length: f64 = points.windows(2).map(|pair| DVec3::distance(pair[0], pair[1])).sum();
    let most = if class == Class::Round { (length / 10.0).min(5.0) } else { 4.0 };
    let first = dice.within(0.1, most)?;
    [first, (first / 6.0).max(0.1)].into_iter().find_map(|size| {
        let (ease, record) = match class {
            Class::Round => (
                EdgeFinish::Round(size),
                Record::new(class, "fillet").size("radius", size, Evidence::Radius(size)),
            ),
            _ => (
                EdgeFinish::Chamfer(size),
                Record::new(class, "chamfer").size("size", size, Evidence::SquareChamfer(size)),
            ),
        };
        piece.ease(maker, &[*edge], ease).map(|()| record)
    })
}
