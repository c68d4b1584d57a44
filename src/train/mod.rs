//! Training a model on labelled parts, and measuring one.

mod checkpoint;
mod dataset;
mod graphs;
mod labels;
mod loss;
mod metrics;
mod optimizer;
mod trainer;

use std::path::Path;

pub use dataset::Dataset;
pub use metrics::{ClassFigures, Confusion, Evaluation};
pub use trainer::{Progress, Training};

/// Why training or evaluation cannot go on. The message names the file and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct TrainError(String);

impl TrainError {
    fn at(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self(format!("{}: {cause}", path.display()))
    }
}
