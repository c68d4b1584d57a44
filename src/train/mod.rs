//! Training a model on labelled parts, extending or adapting one, and measuring one.

mod adapt;
mod adversary;
mod checkpoint;
mod dataset;
mod exemplars;
mod extend;
mod graphs;
mod kinds;
mod labels;
mod loss;
mod metrics;
mod optimizer;
mod proof;
mod sources;
mod trainer;
mod turn;

use std::path::Path;

pub use adapt::{Adaptation, Adapted};
pub use dataset::{Dataset, Loading};
pub use extend::{Extended, Extension};
pub use metrics::{ClassFigures, Confusion, Evaluation, KindFigures};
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
