//! Labelled synthetic parts: real solids from a modelling kernel, with what is known of them.

mod aerospace;
#[cfg(test)]
mod coupons;
mod dice;
mod machining;
mod outline;
mod sheet_metal;
mod workpiece;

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
    /// Likewise with only 13 of them, for a model that is to be extended by the rest.
    BasicSheetMetal,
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
    /// Part number `index` of the series `seed`. It depends on nothing else.
    /// `None` means that the kernel refused every attempt.
    pub fn generate(self, seed: u64, index: u64) -> Option<GeneratedPart> {
        (0..ATTEMPTS).find_map(|attempt| {
            let dice = &mut Dice::new([seed, index, attempt]);
            let (step, truth) = match self {
                Self::Machining => machining::part(dice),
                Self::Aerospace => aerospace::part(dice),
                Self::SheetMetal => sheet_metal::part(dice, false),
                Self::BasicSheetMetal => sheet_metal::part(dice, true),
            }?;
            Some(GeneratedPart { step, truth: serde_json::to_string(&truth).ok()? })
        })
    }
}
