//! Saves a run's state, so that it can go on after an interruption.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::TrainError;
use super::optimizer::Optimizer;
use crate::model::archive::{Reader, Writer};

const ARRAYS: [&str; 4] = ["weights", "average", "momenta", "squares"];

#[derive(Serialize, Deserialize)]
struct Description {
    /// A hash of the parts, labels and settings.
    run: u64,
    step: usize,
}

pub(super) fn save(path: &Path, run: u64, state: &Optimizer) -> Result<(), TrainError> {
    let mut writer = Writer::default();
    for (name, values) in
        ARRAYS.into_iter().zip([&state.weights, &state.average, &state.momenta, &state.squares])
    {
        writer.add(name, 1, values);
    }
    let saved = writer.save(&Description { run, step: state.step }, path);
    saved.map_err(|error| TrainError::at(path, format!("the checkpoint cannot be written: {error}")))
}

/// `None` if there is no checkpoint.
pub(super) fn load(path: &Path, run: u64, size: usize) -> Result<Option<Optimizer>, TrainError> {
    let read = || -> Result<Optimizer, Box<dyn std::error::Error>> {
        let bytes = std::fs::read(path)?;
        let reader = Reader::new(&bytes)?;
        let description: Description = serde_json::from_str(&reader.description)?;
        if description.run != run {
            return Err("it is of a run with other parts or settings".into());
        }
        let [weights, average, momenta, squares] = ARRAYS.map(|name| {
            reader.get::<f32>(name, 1).and_then(|values| {
                if values.len() == size { Ok(values) } else { Err("it is of another size".into()) }
            })
        });
        Ok(Optimizer {
            step: description.step,
            weights: weights?,
            average: average?,
            momenta: momenta?,
            squares: squares?,
        })
    };
    let unusable = |error| {
        TrainError::at(path, format!("the checkpoint cannot be used: {error}; delete it to start afresh"))
    };
    path.exists().then(read).transpose().map_err(unusable)
}
