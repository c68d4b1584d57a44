//! The arguments of the commands that read parts for a network.

use std::path::{Path, PathBuf};

use crate::{Dataset, Device, Loading, Preset, TrainError};
use clap::Args;

use super::arguments::DeviceName;
use super::{Exit, complain, inputs, progress_bar};

/// How many skipped parts are named one by one.
const SHOWN: usize = 20;

#[derive(Args)]
pub struct Parts {
    /// Folders of STEP files. A folder given twice counts double
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,

    /// A folder in which to keep the prepared graphs [default for train: MODEL.cache]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,

    /// Where the network runs
    #[arg(long, value_enum, default_value_t = DeviceName::Cpu)]
    device: DeviceName,
}

impl Parts {
    pub fn device(&self) -> Result<Device, String> {
        self.device.open()
    }

    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    pub fn loading(&self, preset: &Preset, default_cache: Option<&Path>) -> Loading {
        let mut loading = Loading::default();
        (loading.preset, loading.cache) =
            (preset.clone(), self.cache.as_deref().or(default_cache).map(Path::to_owned));
        loading
    }
}

/// The labelled parts of some folders, and the exit code that says whether all could be used.
pub fn labelled(folders: &[PathBuf], loading: &Loading) -> Result<(Dataset, Exit), String> {
    load(folders, |files, on_file| loading.labelled(files, on_file))
}

pub fn load(
    folders: &[PathBuf],
    read: impl FnOnce(&[PathBuf], &(dyn Fn() + Sync)) -> Result<Dataset, TrainError>,
) -> Result<(Dataset, Exit), String> {
    let (files, problems) = inputs::gather(folders);
    if let Some(problem) = problems.into_iter().next() {
        return Err(problem);
    }
    let progress = progress_bar(files.len() as u64, "parts read");
    let dataset = read(&files, &|| progress.inc(1));
    progress.finish_and_clear();
    let dataset = dataset.map_err(|error| error.to_string())?;
    let skipped = dataset.skipped();
    skipped.iter().take(SHOWN).for_each(|error| complain("error", &format!("{error}; the part is left out")));
    if skipped.len() > SHOWN {
        complain("error", &format!("{} more parts are left out", skipped.len() - SHOWN));
    }
    let exit = if skipped.is_empty() { Exit::Done } else { Exit::Incomplete };
    Ok((dataset, exit))
}
