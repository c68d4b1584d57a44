//! `recognize generate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use rayon::prelude::*;
use recognize::Family;

use super::{Exit, progress_bar};

#[derive(Args)]
pub struct Arguments {
    /// What to make
    #[arg(value_enum)]
    family: FamilyName,

    /// How many parts
    #[arg(long, value_name = "N")]
    count: u64,

    /// The same seed gives the same parts
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// The folder for the parts and their truth files. Parts already there are kept
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum FamilyName {
    /// Blocks and turned stock with the 24 machining features
    Machining,
    /// Frames, beams and brackets
    Aerospace,
    /// Folded sheets with the 24 sheet-metal classes
    #[value(name = "sheet_metal")]
    SheetMetal,
    /// Likewise with only 13 of them, to try `extend` with
    #[value(name = "basic_sheet_metal")]
    BasicSheetMetal,
}

pub fn run(arguments: &Arguments) -> Result<Exit, String> {
    let Arguments { family, count, seed, output } = arguments;
    let (family, prefix) = match family {
        FamilyName::Machining => (Family::Machining, "machining"),
        FamilyName::Aerospace => (Family::Aerospace, "aerospace"),
        FamilyName::SheetMetal => (Family::SheetMetal, "sheet_metal"),
        FamilyName::BasicSheetMetal => (Family::BasicSheetMetal, "basic_sheet_metal"),
    };
    std::fs::create_dir_all(output)
        .map_err(|error| format!("{}: the folder cannot be made: {error}", output.display()))?;
    let progress = progress_bar(*count, "parts");
    // In order, so that a run that is stopped has made the first parts of its series.
    (0..*count).par_bridge().try_for_each(|index| {
        let [step, truth] = ["step", "truth.json"]
            .map(|extension| output.join(format!("{prefix}-{seed}-{index:06}.{extension}")));
        if !(step.exists() && truth.exists()) {
            let part = family
                .generate(*seed, index)
                .ok_or(format!("{}: the kernel could not build this part", step.display()))?;
            for (path, text) in [(step, part.step), (truth, part.truth)] {
                std::fs::write(&path, text)
                    .map_err(|error| format!("{}: cannot be written: {error}", path.display()))?;
            }
        }
        progress.inc(1);
        Ok::<(), String>(())
    })?;
    progress.finish_and_clear();
    Ok(Exit::Done)
}
