//! Sheet-metal parts of constant thickness, with the 24 classes of Sheet-metalNet.

mod carrier;
mod class;
mod edges;
mod flanges;
mod openings;
mod panel;
mod profile;
mod skin;
mod solid;
mod space;

use std::collections::VecDeque;

use glam::{DVec2, DVec3};

use super::Family;
use super::dice::Dice;
use super::workpiece::{self, Maker};
use crate::graph::Aag;
use crate::math::Frame;
use crate::truth::{FaceTruth, FeatureTruth, Truth};
use class::{Class, Record};
use panel::Panel;
use skin::Skin;
use space::{Block, Space};

/// The maker of all that is no feature.
const SHEET: Maker = Maker::new(0);

/// A part being made.
struct SheetBuilder<'a> {
    dice: &'a mut Dice,
    family: Family,
    /// How readily a side gets a flange; a flat blank has none.
    folding: f64,
    skin: Skin,
    space: Space,
    /// In the order of their makers.
    records: Vec<Record>,
    /// Panels that have no outline yet.
    waiting: VecDeque<Panel>,
}

impl SheetBuilder<'_> {
    fn gauge(&self) -> f64 {
        self.skin.thickness
    }

    /// A length between two multiples of the thickness, to a hundredth.
    fn random_length(&mut self, least: f64, most: f64) -> f64 {
        (self.dice.scale(least, most) * self.gauge() * 100.0).ceil() / 100.0
    }

    fn sign(&mut self) -> f64 {
        if self.dice.chance(0.5) { 1.0 } else { -1.0 }
    }

    fn allows(&self, class: Class) -> bool {
        self.family != if class.is_basic() { Family::AddedSheetMetal } else { Family::BasicSheetMetal }
    }

    fn class(&mut self, choices: &[Class]) -> Option<Class> {
        let allowed: Vec<Class> = choices.iter().copied().filter(|&class| self.allows(class)).collect();
        self.dice.pick(&allowed).copied()
    }

    fn record(&mut self, class: Class, sizes: &[(&'static str, f64)]) -> Maker {
        self.records.push(Record { class, sizes: sizes.into() });
        Maker::new(self.records.len() - 1)
    }

    /// The first panel, lying any way in space.
    fn base(&mut self) -> Option<Panel> {
        let size = DVec2::new(self.random_length(35.0, 220.0), self.random_length(25.0, 140.0));
        let [origin, z, x] = [0; 3].map(|_| DVec3::from([0; 3].map(|_| self.dice.between(-1.0, 1.0))));
        let frame = Frame::new(origin * 200.0, z.try_normalize()?, x);
        let block = Block {
            frame: Frame { origin: frame.lift(size / 2.0), ..frame },
            half: size.extend(1.2 * self.gauge()) / 2.0,
        };
        let block = self.space.claim(&[block], None)?;
        Some(Panel {
            frame,
            size,
            taper: 0.0,
            generation: 0,
            block,
            root: None,
            loops: Vec::new(),
            taken: Vec::new(),
        })
    }
}

pub(super) fn part(dice: &mut Dice, family: Family) -> Option<(String, Truth)> {
    let (thickness, folding) = (dice.size(0.5, 4.0), if dice.chance(0.06) { 0.0 } else { 1.0 });
    let skin = Skin { thickness, tiles: Vec::new() };
    let records = vec![Record { class: Class::PrincipalPlane, sizes: vec![("thickness", thickness)] }];
    let mut builder = SheetBuilder {
        dice,
        family,
        folding,
        skin,
        space: Space::default(),
        records,
        waiting: VecDeque::new(),
    };
    let (mut next, mut panels) = (builder.base(), Vec::new());
    while let Some(mut panel) = next {
        let outline = builder.outline(&mut panel);
        panel.loops.insert(0, outline);
        panels.push(panel);
        next = builder.waiting.pop_front();
    }
    for mut panel in panels {
        for _ in 0..builder.dice.count(0, if panel.generation == 0 { 9 } else { 3 }) {
            builder.pierce(&mut panel);
        }
        builder.skin.add_flat(panel.loops, SHEET);
    }
    let (step, makers) = solid::write(&builder.skin);
    let body = workpiece::read(&step)
        .filter(|body| body.faces.len() == makers.len() && workpiece::is_sound(body))?;

    // Faces that touch on one surface are one to the network, so a shared one is the sheet's.
    let (graph, mut truth) = (Aag::new(&body), Truth::default());
    let mut members = vec![Vec::new(); builder.records.len()];
    for patch in graph.patch_ids() {
        let maker = graph.faces_of(patch).map(|face| makers[&face.id]).min()?;
        let class = builder.records[maker.index()].class.name();
        for face in graph.faces_of(patch) {
            truth.faces.insert(face.id, FaceTruth { class: Some(class.into()), bottom: None });
            members[maker.index()].extend((maker != SHEET).then_some(face.id));
        }
    }
    let feature = |(record, mut faces): (&Record, Vec<_>)| {
        faces.sort_unstable();
        FeatureTruth {
            class: (!faces.is_empty()).then(|| record.class.name().into()),
            kind: Some(record.class.kind().into()),
            faces,
            sizes: record.sizes.iter().map(|&(name, size)| (name.into(), size.into())).collect(),
        }
    };
    truth.features = builder.records.iter().zip(members).map(feature).collect();
    truth.complete = vec!["sheet".into(), "bend".into()];
    (truth.features.len() > 3).then_some((step, truth))
}
