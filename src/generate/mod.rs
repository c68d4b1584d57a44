//! Labelled synthetic parts: real solids from a modelling kernel, with what is known of them.

mod aerospace;
mod airframe;
mod built;
#[cfg(test)]
mod coupons;
mod designed;
mod dice;
mod job;
mod machining;
mod outline;
mod sheet_metal;
mod workpiece;

use crate::truth::{Origin, Truth};
#[cfg(feature = "train")]
pub(crate) use built::Kind;
use dice::Dice;

/// How many fresh starts a part gets before it is given up.
const ATTEMPTS: u64 = 40;

/// A family of parts to generate.
///
/// ```
/// let part = recognize::Family::Machining.generate(7, 0).expect("the kernel builds it");
/// assert!(part.step.starts_with("ISO-10303-21;") && part.truth.contains("\"stock\""));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Blocks and turned stock with the 24 machining features.
    Machining,
    /// Frames, beams and brackets with ribs, flanges and webs.
    Aerospace,
    /// Folded sheets with the 24 sheet-metal classes.
    SheetMetal,
    /// Machining parts with only the 16 classes of MFCAD, to try adaptation on.
    PlanarMachining,
    /// Machining parts from cuboids only, likewise.
    CuboidMachining,
    /// Machining parts from any stock but a cuboid, likewise.
    ShapedMachining,
    /// Sheets with only the first 13 classes, to try extension on.
    BasicSheetMetal,
    /// Sheets with only the other 11, besides flats and bends.
    AddedSheetMetal,
    /// Small blocks whose cuts often open one another, as in MFCAD++.
    CrossedMachining,
    /// Plates, housings, brackets, shafts and rings, with details as designers make them.
    Designed,
    /// Frames, beams, fittings and barrel panels, milled from one or more sides.
    Airframe,
    /// Flat and bent sheets with notches, cut-outs and patterns of holes of any size.
    DesignedSheetMetal,
}

/// The two files of one generated part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GeneratedPart {
    /// The text of `NAME.step`.
    pub step: String,
    /// The text of `NAME.truth.json`.
    pub truth: String,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::Machining,
        Self::Aerospace,
        Self::SheetMetal,
        Self::PlanarMachining,
        Self::CuboidMachining,
        Self::ShapedMachining,
        Self::BasicSheetMetal,
        Self::AddedSheetMetal,
        Self::CrossedMachining,
        Self::Designed,
        Self::Airframe,
        Self::DesignedSheetMetal,
    ];

    /// Its name on the command line, and in truth and model files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Machining => "machining",
            Self::Aerospace => "aerospace",
            Self::SheetMetal => "sheet_metal",
            Self::PlanarMachining => "planar_machining",
            Self::CuboidMachining => "cuboid_machining",
            Self::ShapedMachining => "shaped_machining",
            Self::BasicSheetMetal => "basic_sheet_metal",
            Self::AddedSheetMetal => "added_sheet_metal",
            Self::CrossedMachining => "crossed_machining",
            Self::Designed => "designed",
            Self::Airframe => "airframe",
            Self::DesignedSheetMetal => "designed_sheet_metal",
        }
    }

    /// The family of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|family| family.name() == name)
    }

    /// Part number `index` of the series `seed`. It depends on nothing else.
    /// `None` means that the kernel refused every attempt.
    pub fn generate(self, seed: u64, index: u64) -> Option<GeneratedPart> {
        let (step, truth) = self.labelled(seed, index)?;
        Some(GeneratedPart { step, truth: serde_json::to_string(&truth).ok()? })
    }

    pub(crate) fn labelled(self, seed: u64, index: u64) -> Option<(String, Truth)> {
        let (step, truth) = (0..ATTEMPTS).find_map(|attempt| {
            let dice = &mut Dice::new([seed, index, attempt]);
            match self {
                Self::Aerospace => aerospace::part(dice),
                Self::SheetMetal | Self::BasicSheetMetal | Self::AddedSheetMetal => {
                    sheet_metal::part(dice, self)
                }
                Self::Designed => designed::part(dice),
                Self::Airframe => airframe::part(dice),
                Self::DesignedSheetMetal => designed::sheet_part(dice),
                Self::Machining
                | Self::CrossedMachining
                | Self::PlanarMachining
                | Self::CuboidMachining
                | Self::ShapedMachining => machining::part(dice, self),
            }
        })?;
        Some((step, Truth { generated: Some(Origin { family: self.name().into(), seed, index }), ..truth }))
    }
}
