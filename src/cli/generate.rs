//! `recognize generate`.

use std::path::{Path, PathBuf};

use crate::Family;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rayon::prelude::*;

use super::{Exit, progress_bar};

#[derive(Args)]
pub struct Arguments {
    /// What to make
    #[arg(value_parser = PossibleValuesParser::new(Family::ALL.iter().map(|family| family.name()))
        .try_map(|name| Family::named(&name).ok_or("no such family")))]
    family: Family,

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

pub fn run(arguments: &Arguments) -> Result<Exit, String> {
    let Arguments { family, count, seed, output } = arguments;
    write(*family, *seed, *count, output).map(|_| Exit::Done)
}

/// Makes those of the first parts of a series that are not in the folder, and gives the STEP files of all.
pub fn write(family: Family, seed: u64, count: u64, output: &Path) -> Result<Vec<PathBuf>, String> {
    let path =
        |index: u64, extension: &str| output.join(format!("{}-{seed}-{index:06}.{extension}", family.name()));
    std::fs::create_dir_all(output)
        .map_err(|error| format!("{}: the folder cannot be made: {error}", output.display()))?;
    let progress = progress_bar(count, "parts");
    // In order, so that a run that is stopped has made the first parts of its series.
    (0..count).par_bridge().try_for_each(|index| {
        let [step, truth] = ["step", "truth.json"].map(|extension| path(index, extension));
        if !(step.exists() && truth.exists()) {
            let part = family
                .generate(seed, index)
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
    Ok((0..count).map(|index| path(index, "step")).collect())
}
